package dev.tenon.operators.join.table;

import com.google.common.math.IntMath;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.RoundingMode;

/** Finds the build rows that have a given key. Rows with one key form a chain. */
abstract sealed class KeyIndex permits RankIndex, HashIndex {
  static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);

  /** Workers take rows to insert in shares of this many. */
  private static final int MORSEL_ROWS = 16 * Batch.CAPACITY;

  private static final int SAMPLED_ROWS = 256;

  /** A row lies halfway along its chain on average, so this is a chain of twice as many. */
  private static final int LONG_CHAIN_LINKS = 32;

  /** For each row, the next with the same key plus one, or 0. */
  final int[] next;

  /** Whether any chain has a second row. Workers only ever set it, and it is read after them. */
  boolean hasDuplicates;

  KeyIndex(int rows) {
    next = new int[rows];
  }

  /** Inserts some rows. Workers call it at once. */
  abstract void insert(int from, int to);

  /** Writes the probe rows that have a match, ascending, with the first row of each one's chain. */
  abstract int find(Batch probe, int[] probeRows, int[] heads, long[] scratch);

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

  /** Whether a row typically shares its key with many others, judged from rows spread evenly. */
  final boolean hasLongChains() {
    int links = 0;
    for (int i = 0; hasDuplicates && i < SAMPLED_ROWS; i++) {
      int row = (int) ((long) next.length * i / SAMPLED_ROWS);
      for (; next[row] != 0 && links < SAMPLED_ROWS * LONG_CHAIN_LINKS; row = next[row] - 1) {
        links++;
      }
    }
    return links >= SAMPLED_ROWS * LONG_CHAIN_LINKS;
  }

  final void link(int row, int previousHead) {
    if (previousHead != 0) {
      next[row] = previousHead;
      if (!hasDuplicates) {
        hasDuplicates = true;
      }
    }
  }
}
