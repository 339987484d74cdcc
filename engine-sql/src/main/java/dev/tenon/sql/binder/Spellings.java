package dev.tenon.sql.binder;

import com.google.common.base.Ascii;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.syntax.FunctionNames;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.builtin.CastFunctions;
import dev.tenon.sql.function.builtin.RegexFamily;
import dev.tenon.sql.function.builtin.TextFamily;
import dev.tenon.sql.function.json.JsonFamily;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Literals;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.fun.SqlLikeOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.fun.SqlTrimFunction;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Writes each function and operator as a plain call of its definition. */
final class Spellings {
  private static final Pattern IS_JSON = Pattern.compile("IS (NOT )?JSON (\\w+)");

  private final SqlCall call;
  private final CallSyntax syntax;

  private Spellings(SqlCall call, FunctionRegistry functions) {
    List<SqlNode> operands = new ArrayList<>(call.getOperandList());
    this.call = call;
    this.syntax = new CallSyntax(operands, call.getParserPosition(), functions);
  }

  /** Takes a call whose operands are in that form already. */
  static SqlNode rewrite(SqlCall call, FunctionRegistry functions) {
    SqlOperator operator = call.getOperator();
    boolean function =
        (operator instanceof SqlFunction && call.getKind() != SqlKind.CAST)
            || (operator instanceof SqlBinaryOperator && call.getKind() == SqlKind.OTHER);
    Spellings spellings = new Spellings(call, functions);
    return function ? spellings.function() : spellings.operator();
  }

  /**
   * The type of the statement's time under a keyword such as CURRENT_DATE, or null for any other
   * word.
   */
  static @Nullable DataType clockType(String word) {
    return switch (Ascii.toUpperCase(word)) {
      case "CURRENT_TIMESTAMP" -> DataType.TIMESTAMPTZ;
      case "LOCALTIMESTAMP" -> DataType.TIMESTAMP;
      case "CURRENT_DATE" -> DataType.DATE;
      case "CURRENT_TIME", "LOCALTIME" -> DataType.TIME;
      default -> null;
    };
  }

  /** The statement's time, as a value of a type. */
  static SqlNode now(DataType type, SqlParserPos at, FunctionRegistry functions) {
    CallSyntax syntax = new CallSyntax(List.of(), at, functions);
    SqlNode now = syntax.call("now");
    return type.equals(DataType.TIMESTAMPTZ) ? now : syntax.cast(now, type);
  }

  private SqlNode operator() {
    Matcher json = IS_JSON.matcher(call.getOperator().getName());
    if (json.matches()) {
      return syntax.not(
          json.group(1) != null,
          syntax.call(JsonFamily.IS_JSON, call.operand(0), syntax.text(json.group(2))));
    }
    if (call.getOperator() instanceof SqlLikeOperator like) {
      return syntax.not(like.isNegated(), pattern(like));
    }
    return switch (call.getKind()) {
      case IN, NOT_IN ->
          call.operand(1) instanceof SqlNodeList items
              ? syntax.not(
                  call.getKind() == SqlKind.NOT_IN,
                  InList.call(call.operand(0), items, syntax.at()))
              : call;
      case JSON_VALUE_EXPRESSION -> syntax.cast(call.operand(0), DataType.JSON);
      case INTERVAL ->
          syntax.call(
              SqlStdOperatorTable.MULTIPLY,
              call.operand(0),
              Literals.normalize(SqlLiteral.createInterval(1, "1", call.operand(1), syntax.at())));
      default -> call;
    };
  }

  private SqlNode pattern(SqlLikeOperator like) {
    SqlNode[] operands = syntax.operands().toArray(SqlNode[]::new);
    return switch (like.getKind()) {
      case SIMILAR ->
          syntax.call(
              "regexp_full_match",
              operands[0],
              syntax.call(
                  RegexFamily.FROM_SIMILAR, Arrays.copyOfRange(operands, 1, operands.length)));
      case RLIKE -> syntax.call("regexp_like", operands[0], operands[1]);
      default ->
          syntax.call(
              like.isCaseSensitive() ? SqlStdOperatorTable.LIKE : TextFamily.ILIKE.operator(),
              operands);
    };
  }

  private SqlNode function() {
    String name = call.getOperator().getName();
    if (call.getKind() == SqlKind.TRIM) {
      return trim();
    } else if (name.contains("~~") && call.getOperator() instanceof SqlBinaryOperator) {
      // PostgreSQL's dumps spell LIKE so.
      return syntax.not(
          name.startsWith("!"),
          pattern(
              (SqlLikeOperator)
                  (name.endsWith("*") ? SqlLibraryOperators.ILIKE : SqlStdOperatorTable.LIKE)));
    }
    DataType clock = clockType(call.getOperator().getName());
    if (clock != null
        && clock.hasSeconds()
        && syntax.size() == 1
        && syntax.operand(0) instanceof SqlNumericLiteral digits
        && digits.isInteger()
        && digits.getValueAs(BigDecimal.class).signum() >= 0) {
      int kept =
          digits
              .getValueAs(BigDecimal.class)
              .min(BigDecimal.valueOf(Column.ALL_SECOND_DIGITS))
              .intValue();
      return syntax.call(
          CastFunctions.ROUND_SECONDS,
          now(clock, syntax.at(), syntax.functions()),
          SqlLiteral.createExactNumeric(Integer.toString(kept), syntax.at()));
    }
    ScalarFunction function = FunctionNames.resolve(call, syntax.functions());
    if (call.getFunctionQuantifier() != null) {
      throw Errors.at(call, SqlState.WRONG_OBJECT_TYPE, function.name() + " is not an aggregate");
    }
    for (SqlNode operand : syntax.operands()) {
      if (Labels.isStar(operand)
          || (operand.getKind() == SqlKind.ARGUMENT_ASSIGNMENT
              && !function.has(ScalarFunction.Trait.NAMED_ARGUMENTS))) {
        throw Errors.unsupported(call, "a star or a named argument in " + function.name());
      }
    }
    syntax
        .operands()
        .replaceAll(
            operand -> operand instanceof SqlIntervalQualifier unit ? unitName(unit) : operand);
    return Errors.locate(call, () -> function.call(syntax));
  }

  private SqlNode unitName(SqlIntervalQualifier unit) {
    return syntax.text(
        (unit.timeFrameName != null ? unit.timeFrameName : unit.getStartUnit().name())
            .toLowerCase(Locale.ROOT));
  }

  private SqlNode trim() {
    String name =
        switch (call.<SqlLiteral>operand(0).getValueAs(SqlTrimFunction.Flag.class)) {
          case BOTH -> "BTRIM";
          case LEADING -> "LTRIM";
          case TRAILING -> "RTRIM";
        };
    return syntax.call(name, call.operand(2), call.operand(1));
  }
}
