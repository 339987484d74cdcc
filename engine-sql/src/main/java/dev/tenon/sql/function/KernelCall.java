package dev.tenon.sql.function;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import java.util.List;

/** What a kernel is built from: the type of a call's result, and its coerced operands. */
public record KernelCall(DataType type, List<Expression> operands) {
  public int size() {
    return operands.size();
  }

  public Expression at(int operand) {
    return operands.get(operand);
  }

  public Expression atOr(int operand, Expression absent) {
    return operand < size() ? at(operand) : absent;
  }

  public Expression[] toArray() {
    return operands.toArray(Expression[]::new);
  }
}
