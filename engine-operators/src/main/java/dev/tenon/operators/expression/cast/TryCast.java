package dev.tenon.operators.expression.cast;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.util.List;

/** A cast that gives NULL for a value which it cannot convert. The operand's own errors stand. */
public record TryCast(Expression operand, DataType type) implements Expression {
  @Override
  public List<Expression> operands() {
    return List.of(operand);
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Evaluator input = operand.evaluator(parameters);
    Evaluator cast = Casts.cast(new ColumnReference(0, operand.type()), type).evaluator(parameters);
    ComposedBatch values = new ComposedBatch(List.of(operand.type()));
    Selection single = new Selection(values.types());
    Vector result = new Vector(type);
    return batch -> {
      values.set(0, input.evaluate(batch));
      values.setSize(batch.size());
      try {
        return cast.evaluate(values);
      } catch (TenonException inSomeRow) {
        result.reset(batch.size());
        for (int row = 0; row < batch.size(); row++) {
          try {
            result.set(row, cast.evaluate(single.of(values, new int[] {row}, 1)), 0);
          } catch (TenonException inThisRow) {
            // Being cancelled is not a failure to convert.
            Cancellation.poll();
            result.setNull(row);
          }
        }
        return result;
      }
    };
  }

  @Override
  public boolean canFail() {
    return anyOperandCanFail();
  }
}
