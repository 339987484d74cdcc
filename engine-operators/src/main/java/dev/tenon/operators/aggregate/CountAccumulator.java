package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;

/** Counts rows, or the values of a column. */
final class CountAccumulator extends Accumulator {
  private final int column;
  private final boolean ofCounts;

  /** Takes -1 to count rows, and whether the column holds counts that are to be added up. */
  CountAccumulator(int column, boolean ofCounts) {
    super(DataType.BIGINT);
    this.ofCounts = ofCounts;
    this.column = column;
  }

  @Override
  void add(Batch batch, int[] groups, int known, int total) {
    state.ensureCapacity(total);
    long[] counts = state.values();
    int count = batch.size();
    boolean[] nulls = column < 0 ? null : batch.column(column).nulls();
    if (ofCounts) {
      long[] parts = batch.column(column).values();
      for (int row = 0; row < count; row++) {
        counts[groups[row]] += nulls != null && nulls[row] ? 0 : parts[row];
      }
    } else if (nulls != null) {
      for (int row = 0; row < count; row++) {
        counts[groups[row]] += nulls[row] ? 0 : 1;
      }
    } else if (total == 1) {
      counts[0] += count;
    } else {
      for (int row = 0; row < count; row++) {
        counts[groups[row]]++;
      }
    }
  }
}
