package dev.tenon.operators.expression;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A fixed value, as one of the Java objects of {@link Values}. */
public record Constant(DataType type, @Nullable Object value) implements Expression {
  public static final Constant TRUE = new Constant(DataType.BOOLEAN, true);
  public static final Constant FALSE = new Constant(DataType.BOOLEAN, false);
  public static final Constant UNKNOWN = new Constant(DataType.BOOLEAN, null);

  /** The value of an expression whose operands are all constants; else the expression. */
  public static Expression fold(Expression expression) {
    List<Expression> operands = expression.operands();
    return !operands.isEmpty() && Iterables.all(operands, Constant.class::isInstance)
        ? valueOf(expression, Parameters.NONE)
        : expression;
  }

  /**
   * The value of an expression that reads no column. One that fails is returned as it is, so that
   * it fails only if a row reaches it.
   */
  public static Expression valueOf(Expression expression, Parameters parameters) {

    try {
      Vector value = expression.evaluateAlone(parameters);
      return new Constant(expression.type(), Values.get(value, 0));
    } catch (TenonException e) {
      Cancellation.poll();
      return expression;
    }
  }

  /** A vector whose first row is the value. */
  public Vector toVector() {
    Vector vector = new Vector(type);
    vector.reset(1);
    Values.set(vector, 0, value);
    return vector;
  }

  @Override
  public List<Expression> operands() {
    return List.of();
  }

  @Override
  public Vector evaluateAlone(Parameters parameters) {
    return toVector();
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Vector single = toVector();
    Vector repeated = new Vector(type);
    return batch -> {
      if (batch.size() == 1) {
        return single;
      }
      if (repeated.values().length < batch.size()) {
        int rows = Math.max(batch.size(), Math.min(2 * batch.size(), Batch.CAPACITY));
        repeated.gather(single, new int[rows], rows);
      }
      return repeated;
    };
  }

  @Override
  public boolean canFail() {
    return false;
  }
}
