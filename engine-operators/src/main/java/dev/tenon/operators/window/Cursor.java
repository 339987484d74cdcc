package dev.tenon.operators.window;

import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.util.function.LongFunction;

/** Reads an expression for rows given by their numbers. It is quick while they are neighbours. */
final class Cursor {
  private final LongFunction<Vector> loader;
  private final long span;
  private Vector vector;
  private long base;

  Cursor(SortedRows rows, Expression expression, Parameters parameters) {
    Evaluator evaluator = expression.evaluator(parameters);
    loader = row -> evaluator.evaluate(rows.chunkOf(row));
    span = rows.chunkRows();
    vector = new Vector(expression.type());
    base = -span;
  }

  /** Over the rows of one vector. */
  Cursor(Vector all) {
    loader = row -> all;
    span = Integer.MAX_VALUE;
    vector = all;
  }

  /** Moves to a row, and returns its place in {@link #vector}. */
  int seek(long row) {
    if (row < base || row - base >= span) {
      vector = loader.apply(row);
      base = row - row % span;
    }
    return (int) (row - base);
  }

  Vector vector() {
    return vector;
  }

  long get(long row) {
    int at = seek(row);
    return vector.values()[at];
  }

  boolean isNull(long row) {
    int at = seek(row);
    return vector.isNull(at);
  }

  /** Whether some rows may have a NULL. It looks only at whole chunks. */
  boolean mayHaveNull(long from, long to) {
    for (long row = from; row < to; row = base + span) {
      seek(row);
      if (vector.nulls() != null) {
        return true;
      }
    }
    return false;
  }

  void copy(long row, Vector target, int targetRow) {
    int at = seek(row);
    target.set(targetRow, vector, at);
  }
}
