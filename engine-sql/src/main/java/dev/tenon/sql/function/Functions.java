package dev.tenon.sql.function;

import java.util.function.Predicate;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperator;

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
}
