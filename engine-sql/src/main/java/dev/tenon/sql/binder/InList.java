package dev.tenon.sql.binder;

import com.google.common.collect.Iterables;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.logic.ValueList;
import dev.tenon.sql.function.builtin.InValues;
import dev.tenon.sql.parser.LiteralRun;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Signature;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.OperandTypes;
import org.jspecify.annotations.Nullable;

/**
 * IN with a list. The tested value and the ordinary items are its operands; long runs of literals
 * stay in the operator, and become a few {@link InValues} tests.
 */
final class InList extends SqlFunction {
  private final List<LiteralRun> runs;
  private final String digest;
  private @Nullable List<Argument> samples;
  private boolean hasNull;

  private InList(List<LiteralRun> runs, String digest) {
    super(
        "IN" + digest,
        SqlKind.OTHER_FUNCTION,
        null,
        null,
        OperandTypes.VARIADIC,
        SqlFunctionCategory.SYSTEM);
    this.runs = runs;
    this.digest = digest;
  }

  static SqlNode call(SqlNode tested, List<SqlNode> items, SqlParserPos at) {
    List<SqlNode> operands = new ArrayList<>(List.of(tested));
    List<LiteralRun> runs = new ArrayList<>();
    for (SqlNode item : items) {
      if (item instanceof LiteralRun run) {
        runs.add(run);
      } else {
        operands.add(item);
      }
    }
    return new InList(runs, runs.isEmpty() ? "" : digest(runs)).createCall(at, operands);
  }

  private static String digest(List<LiteralRun> runs) {
    Hasher hasher = Hashing.sha256().newHasher();
    runs.forEach(run -> hasher.putUnencodedChars(run.text()).putChar(','));
    return hasher.hash().toString();
  }

  /** The operands' types, then the type that a string in a run takes. */
  Signature resolve(List<Argument> operands) {
    List<Argument> all = new ArrayList<>(operands);
    all.addAll(samples());
    all.add(new Argument(null, null, false));
    return new CallTypes("=", all).compared();
  }

  boolean hasRuns() {
    return !runs.isEmpty();
  }

  /** Whether a run holds a NULL, once the call is resolved. */
  boolean hasNull() {
    return hasNull;
  }

  /** An argument for each type of literal in the runs. */
  private List<Argument> samples() {
    if (samples == null) {
      Set<DataType> types = new LinkedHashSet<>();
      forEachLiteral(
          literal -> {
            if (!Literals.isValue(literal)) {
              hasNull = true;
            } else if (!(literal instanceof SqlCharStringLiteral)) {
              types.add(Literals.toConstant(literal).type());
            }
          });
      samples = types.stream().map(type -> new Argument(type, null, false)).toList();
    }
    return samples;
  }

  private void forEachLiteral(Consumer<SqlLiteral> action) {
    for (LiteralRun run : runs) {
      run.forEach(
          literal ->
              Errors.locate(
                  literal,
                  () -> {
                    action.accept(literal);
                    return literal;
                  }));
    }
  }

  /** Takes the coerced operands, and the signature that {@link #resolve} gave. */
  RexNode build(List<RexNode> operands, Signature signature, ExactRexBuilder builder) {
    RexNode tested = operands.get(0);
    Members members =
        new Members(Types.toDataType(tested.getType()), Iterables.getLast(signature.operands()));
    forEachLiteral(members::add);
    List<RexNode> tests = new ArrayList<>();
    RelDataType truth =
        Types.toRelType(builder.getTypeFactory(), DataType.BOOLEAN, tested.getType().isNullable());
    members.lists.forEach(
        (type, list) ->
            tests.add(
                builder.makeCall(
                    truth,
                    InValues.of(list, type + " " + members.ofStrings + " " + digest),
                    List.of(
                        DataType.areHeldAlike(members.tested, list.comparedAs())
                            ? tested
                            : builder.convert(tested, list.comparedAs())))));
    for (RexNode item : operands.subList(1, operands.size())) {
      tests.add(builder.makeCall(SqlStdOperatorTable.EQUALS, tested, item));
    }
    if (hasNull) {
      tests.add(builder.literal(Constant.UNKNOWN));
    } else if (tests.isEmpty() && !runs.isEmpty()) {
      // No literal can equal the value, but the test is still NULL for a NULL.
      tests.add(
          builder.makeCall(
              SqlStdOperatorTable.AND,
              builder.makeCall(SqlStdOperatorTable.IS_NULL, tested),
              builder.literal(Constant.UNKNOWN)));
    }
    return RexUtil.composeDisjunction(builder, tests);
  }

  /** The literals of the runs, each in the type in which an equality would compare it. */
  private static final class Members {
    final Map<DataType, ValueList> lists = new LinkedHashMap<>();
    final DataType tested;
    private final DataType ofStrings;

    Members(DataType tested, DataType ofStrings) {
      this.tested = tested;
      this.ofStrings = ofStrings;
    }

    void add(SqlLiteral literal) {
      if (!Literals.isValue(literal)) {
        return;
      }
      String text =
          literal instanceof SqlCharStringLiteral ? literal.getValueAs(String.class) : null;
      Constant item =
          text == null
              ? Literals.toConstant(literal)
              : Literals.parse(text, new Argument(null, text, false).typeBeside(ofStrings));
      DataType common = Casts.commonType(tested, item.type());
      if (item.type().equals(DataType.TIMESTAMPTZ)) {
        // Its spelling may lack the zone that only a running statement knows.
        keep(
            new Constant(
                DataType.VARCHAR, text != null ? text : ((SqlUnknownLiteral) literal).getValue()),
            common);
      } else if (common.equals(DataType.TIMESTAMPTZ)) {
        keep(item, common);
      } else if (ExactNumbers.isExact(common)) {
        keepIfExact(item);
      } else {
        DataType type = tested.kind() == TypeKind.CHAR ? DataType.of(TypeKind.CHAR) : common;
        keep((Constant) Casts.cast(item, type), type);
      }
    }

    /** A number that the tested type cannot hold equals none of its values. */
    private void keepIfExact(Constant item) {
      if (Casts.cast(item, tested) instanceof Constant held
          && (tested.scale() >= item.type().scale()
              || Casts.cast(held, item.type()).equals(item))) {
        keep(held, tested);
      }
    }

    private void keep(Constant item, DataType comparedAs) {
      lists.computeIfAbsent(item.type(), type -> new ValueList(type, comparedAs)).add(item);
    }
  }
}
