package dev.tenon.operators.window;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Carries a program's own aggregate to the window operator, as the second argument of {@link
 * WindowCall.Kind#REDUCE}. As an expression it is TRUE.
 *
 * @param reduce from objects of {@link Values}, none of them null, to another
 */
public record Reduction(Function<Iterator<Object>, @Nullable Object> reduce) implements Expression {
  @Override
  public DataType type() {
    return DataType.BOOLEAN;
  }

  @Override
  public List<Expression> operands() {
    return List.of();
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    return new Constant(DataType.BOOLEAN, true).evaluator(parameters);
  }
}
