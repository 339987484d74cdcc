package dev.tenon.operators.expression;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.vector.Vector;

/**
 * The loop of a {@link Call}. All workers share it. One that can take long over a row polls for
 * {@link Cancellation}.
 */
public interface Kernel {
  /**
   * Fills {@code count} rows of a result that is reset and already has its NULL flags. Operands
   * hold arbitrary values in those rows, which must cause no failure.
   */
  void apply(Vector[] operands, int count, Vector result);

  /** Computes one row in which no operand is NULL. */
  interface Row {
    void apply(Vector[] operands, int row, Vector result);
  }

  /** A kernel for functions too rare or too slow to gain from a loop of their own. */
  static Kernel byRow(Row function) {
    return (operands, count, result) -> {
      Cancellation cancellation = Cancellation.current();
      for (int row = 0; row < count; row++) {
        if (result.isNull(row)) {
          result.values()[row] = 0;
        } else {
          cancellation.check();
          function.apply(operands, row, result);
        }
      }
    };
  }
}
