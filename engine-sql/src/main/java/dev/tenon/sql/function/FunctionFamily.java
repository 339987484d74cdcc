package dev.tenon.sql.function;

import java.util.List;

/**
 * Some functions that belong together. A family is found through {@link java.util.ServiceLoader},
 * and is not made until a statement names a function that the families listed before it lack.
 */
public interface FunctionFamily {
  List<ScalarFunction> functions();

  /** Its aggregates and window functions. */
  default List<AggregateFunction> aggregates() {
    return List.of();
  }
}
