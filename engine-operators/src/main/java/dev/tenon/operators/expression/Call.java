package dev.tenon.operators.expression;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Vector;
import java.util.List;

/**
 * A function that is NULL exactly where one of its operands is.
 *
 * @param total whether the kernel succeeds for all values
 */
public record Call(DataType type, List<Expression> operands, boolean total, Kernel kernel)
    implements Expression {

  /** A call that some values make fail, or its value if the operands are constants. */
  public static Expression partial(DataType type, Kernel kernel, Expression... operands) {
    return of(type, false, kernel, operands);
  }

  /** A call that cannot fail, or its value if the operands are constants. */
  public static Expression total(DataType type, Kernel kernel, Expression... operands) {
    return of(type, true, kernel, operands);
  }

  public static Expression of(DataType type, boolean total, Kernel kernel, Expression... operands) {
    return Constant.fold(new Call(type, List.of(operands), total, kernel));
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Operands inputs = new Operands(operands, parameters);
    Vector result = new Vector(type);
    return batch -> {
      int count = batch.size();
      Vector[] vectors = inputs.evaluate(batch);

      result.reset(count);
      inputs.markNulls(count, result);
      kernel.apply(vectors, count, result);
      return result;
    };
  }

  @Override
  public boolean canFail() {
    return !total || anyOperandCanFail();
  }
}
