package dev.tenon.operators.join.table;

import com.google.common.math.IntMath;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.RoundingMode;

/** An index that is an array of slots, into which workers insert rows side by side. */
abstract sealed class SlotIndex extends KeyIndex permits RankIndex, HashIndex {
  static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);

  /** Workers take rows to insert in shares of this many. */
  private static final int MORSEL_ROWS = 16 * Batch.CAPACITY;

  SlotIndex(int rows) {
    super(rows);
  }

  /** Inserts some rows. Workers call it at once. */
  abstract void insert(int from, int to);

  final void insertAll(Worker worker, int workers) {
    worker.forEach(
        workers,
        IntMath.divide(next.length, MORSEL_ROWS, RoundingMode.CEILING),
        (lane, morsel) -> {
          int from = morsel * MORSEL_ROWS;
          int count = Math.min(MORSEL_ROWS, next.length - from);
          lane.charge(Work.INSERT_ROW, count);
          insert(from, from + count);
        });
  }
}
