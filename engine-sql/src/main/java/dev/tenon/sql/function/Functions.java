package dev.tenon.sql.function;

import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Questions about the calls in row expressions. */
public final class Functions {
  private Functions() {}

  public static boolean isSeries(SqlOperator operator) {
    return operator instanceof FunctionOperator own
        && own.function().has(ScalarFunction.Trait.RETURNS_SET);
  }

  public static boolean is(SqlOperator operator, ScalarFunction function) {
    return operator instanceof FunctionOperator own && own.function().equals(function);
  }

  /** Whether an expression calls a function of some kind, outside its subqueries. */
  public static boolean calls(RexNode expression, Predicate<SqlOperator> kind) {
    return expression instanceof RexCall call
        && (kind.test(call.getOperator())
            || call.getOperands().stream().anyMatch(operand -> calls(operand, kind)));
  }

  /** The value where the condition is TRUE, else NULL. */
  public static RexNode onlyIf(RexBuilder rex, RexNode condition, RexNode value) {
    RelDataType type = rex.getTypeFactory().createTypeWithNullability(value.getType(), true);
    return rex.makeCall(
        type, SqlStdOperatorTable.CASE, List.of(condition, value, rex.makeNullLiteral(type)));
  }
}
