package dev.tenon.operators.join.table;

import dev.tenon.core.vector.Batch;

/** Finds the build rows that have a given key. Rows with one key form a chain. */
public abstract class KeyIndex {
  private static final int SAMPLED_ROWS = 256;

  /** A row lies halfway along its chain on average, so this is a chain of twice as many. */
  private static final int LONG_CHAIN_LINKS = 32;

  /** For each row, the next with the same key plus one, or 0. */
  final int[] next;

  /** Whether any chain has a second row. Workers only ever set it, and it is read after them. */
  boolean hasDuplicates;

  protected KeyIndex(int rows) {
    next = new int[rows];
  }

  /** Writes the probe rows that have a match, ascending, with the first row of each one's chain. */
  protected abstract int find(Batch probe, int[] probeRows, int[] heads, long[] scratch);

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

  /** Puts a row at the head of a chain, given the row that was there plus one, or 0. */
  protected final void link(int row, int previousHead) {
    if (previousHead != 0) {
      next[row] = previousHead;
      if (!hasDuplicates) {
        hasDuplicates = true;
      }
    }
  }
}
