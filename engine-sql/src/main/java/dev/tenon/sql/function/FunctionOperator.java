package dev.tenon.sql.function;

import static java.util.Objects.requireNonNull;

import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.OperandTypes;
import org.jspecify.annotations.Nullable;

/**
 * Calcite's operator for a call of a {@link ScalarFunction}, which carries the definition along.
 */
public class FunctionOperator extends SqlFunction {
  private final ScalarFunction function;
  private final ScalarFunction.@Nullable Form form;

  /** Takes no form for a call that is yet to be typed. */
  protected FunctionOperator(ScalarFunction function, ScalarFunction.@Nullable Form form) {
    super(
        function.name(),
        SqlKind.OTHER_FUNCTION,
        null,
        null,
        OperandTypes.VARIADIC,
        SqlFunctionCategory.SYSTEM);
    this.function = function;
    this.form = form;
  }

  public ScalarFunction function() {
    return function;
  }

  public ScalarFunction.Form form() {
    return requireNonNull(form, "the call has not been typed");
  }

  @Override
  public boolean isDeterministic() {
    return function.volatility() != Volatility.VOLATILE;
  }

  @Override
  public boolean isDynamicFunction() {
    return function.volatility() == Volatility.STABLE;
  }
}
