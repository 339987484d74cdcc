package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.operators.expression.logic.ValueList;
import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.ScalarFunction;

/**
 * The operator of a long list of IN. Its one operand is the tested value, and it holds the
 * constants itself. None of them is NULL, so the test is NULL only where the value is.
 */
public final class InValues extends FunctionOperator {
  private final ValueList values;

  private InValues(ScalarFunction function, ValueList values) {
    super(function, function.onlyForm());
    this.values = values;
  }

  /** Calcite tells operators apart by name, so it takes a digest that only equal lists share. */
  public static InValues of(ValueList values, String digest) {
    return new InValues(
        scalar("in " + values.comparedAs() + " " + digest)
            .form(takes(values.comparedAs()).gives(BOOLEAN), call -> values.contains(call.at(0))),
        values);
  }

  public ValueList values() {
    return values;
  }
}
