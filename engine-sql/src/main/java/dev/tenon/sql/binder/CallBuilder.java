package dev.tenon.sql.binder;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.RoundingWarning;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.builtin.StandardOperators;
import dev.tenon.sql.function.json.JsonFamily;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Limits;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Signature;
import dev.tenon.sql.typing.Types;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Makes the row expression of a scalar call from those of its operands. */
record CallBuilder(ScalarCalls calls, ExactRexBuilder builder, Limits limits) {
  /** Coerces the operands in place. */
  RexNode build(SqlCall call, List<RexNode> operands) {
    Cancellation.poll();
    RexNode built = Errors.locate(call, () -> typed(call, operands));
    ScalarFunction function = StandardOperators.definition(call.getOperator());
    limits.checkSize(
        built, function != null && function.has(ScalarFunction.Trait.REPEATS_OPERANDS));
    return built;
  }

  private RexNode typed(SqlCall call, List<RexNode> operands) {
    ScalarCalls.Typed typed = calls.resolve(call, RexUtil.types(operands));
    Signature signature = typed.signature();
    RelDataType type =
        typed.resultType(builder.getTypeFactory(), List.copyOf(RexUtil.types(operands)));
    List<SqlNode> nodes = ScalarCalls.operands(call);
    for (int i = 0; i < operands.size(); i++) {
      DataType wanted = signature.operands().get(i);
      operands.set(
          i,
          nodes.get(i) instanceof SqlCharStringLiteral && operands.get(i) instanceof RexLiteral
              ? builder.assign(operands.get(i), wanted)
              : builder.convert(operands.get(i), wanted));
    }
    SqlOperator operator = typed.operator();
    if ((operator instanceof InList
            || call.isA(SqlKind.BINARY_COMPARISON)
            || call.getKind() == SqlKind.BETWEEN)
        && isJson(operands.get(0))) {
      return compareJson(call, operator, operands, type);
    }
    if (call.getOperator() instanceof Assignment) {
      return builder.assign(operands.get(0), signature.result());
    } else if (ScalarCalls.isCast(call)) {
      RexNode cast =
          operator.getKind() == SqlKind.CAST
              ? cast(operands.get(0), call.operand(1), type)
              : builder.makeCall(type, operator, operands);
      return builder.roundSeconds(cast, Types.secondDigits(call.operand(1)));
    } else if (operator instanceof SqlBetweenOperator between) {
      return between(between, operands);

    } else if (operator instanceof InList list) {
      return list.build(operands, signature, builder);
    }
    return switch (operator.getKind()) {
      case PLUS_PREFIX -> operands.get(0);
      case AND, OR -> builder.makeCall(type, operator, RexUtil.flatten(operands, operator));
      default -> builder.makeCall(type, operator, operands);
    };
  }

  static boolean isJson(RexNode value) {
    return DataType.JSON.equals(Types.find(value.getType()));
  }

  /** Documents are equal if they say the same, however they are written. They have no order. */
  private RexNode compareJson(
      SqlCall call, SqlOperator operator, List<RexNode> operands, RelDataType type) {
    List<RexNode> texts =
        operands.stream()
            .map(
                value ->
                    builder.makeCall(
                        Types.toRelType(
                            builder.getTypeFactory(),
                            DataType.VARCHAR,
                            value.getType().isNullable()),
                        JsonFamily.CANONICAL.operator(),
                        List.of(value)))
            .toList();
    if (operator instanceof InList list && !list.hasRuns()) {
      return RexUtil.composeDisjunction(
          builder,
          texts.stream()
              .skip(1)
              .map(item -> builder.makeCall(SqlStdOperatorTable.EQUALS, texts.get(0), item))
              .toList());
    } else if (call.isA(
        Set.of(
            SqlKind.EQUALS,
            SqlKind.NOT_EQUALS,
            SqlKind.IS_DISTINCT_FROM,
            SqlKind.IS_NOT_DISTINCT_FROM))) {
      return builder.makeCall(type, operator, texts);
    }
    throw TenonException.unsupported(
        "a comparison of JSON, other than for equality with a few values (take a value out with ->>),");
  }

  private RexNode cast(RexNode value, SqlDataTypeSpec spec, RelDataType type) {
    DataType target = Types.toDataType(type);
    Expression source =
        value instanceof RexLiteral literal
            ? Literals.toConstant(literal)
            : new ColumnReference(0, Types.toDataType(value.getType()));
    if (Types.precision(spec) < 0 && RoundingWarning.isPossible(source, target)) {
      return builder.assign(value, target);
    }
    return value instanceof RexDynamicParam
        ? builder.makeAbstractCast(type, value, false)
        : builder.convert(value, target);
  }

  private RexNode between(SqlBetweenOperator operator, List<RexNode> operands) {
    RexNode within = within(operands.get(0), operands.get(1), operands.get(2));
    if (operator.flag == SqlBetweenOperator.Flag.SYMMETRIC) {
      RexNode reversed = within(operands.get(0), operands.get(2), operands.get(1));
      within = builder.makeCall(SqlStdOperatorTable.OR, within, reversed);
    }
    return operator.isNegated() ? not(within) : within;
  }

  private RexNode within(RexNode value, RexNode low, RexNode high) {
    return builder.makeCall(
        SqlStdOperatorTable.AND,
        builder.makeCall(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, value, low),
        builder.makeCall(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, value, high));
  }

  private RexNode not(RexNode operand) {
    return builder.makeCall(SqlStdOperatorTable.NOT, operand);
  }
}
