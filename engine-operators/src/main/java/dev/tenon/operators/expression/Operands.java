package dev.tenon.operators.expression;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import java.util.List;

/** One worker's evaluators of some operands, and their values for the latest batch. */
public final class Operands {
  private final Evaluator[] evaluators;
  private final Vector[] vectors;

  public Operands(List<Expression> operands, Parameters parameters) {
    evaluators = new Evaluator[operands.size()];
    for (int i = 0; i < evaluators.length; i++) {
      evaluators[i] = operands.get(i).evaluator(parameters);
    }
    vectors = new Vector[evaluators.length];
  }

  public Vector[] evaluate(Batch batch) {
    Cancellation.poll();
    for (int i = 0; i < evaluators.length; i++) {
      vectors[i] = evaluators[i].evaluate(batch);
    }
    return vectors;
  }

  /** Flags the rows of a result in which any operand is NULL. */
  void markNulls(int count, Vector result) {
    for (Vector vector : vectors) {
      boolean[] nulls = vector.nulls();
      if (nulls != null) {
        boolean[] merged = result.writableNulls();
        for (int i = 0; i < count; i++) {
          merged[i] |= nulls[i];
        }
      }
    }
  }

  /** Removes the rows in which any operand is NULL, and returns how many are left. */
  int dropNulls(int[] rows, int count) {
    int left = count;
    for (Vector vector : vectors) {
      boolean[] nulls = vector.nulls();
      if (nulls != null) {
        int kept = 0;
        for (int i = 0; i < left; i++) {
          int row = rows[i];
          rows[kept] = row;
          kept += nulls[row] ? 0 : 1;
        }
        left = kept;
      }
    }
    return left;
  }
}
