package dev.tenon.storage.statistics;

import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;

/** Gathers the statistics of one column from batches, in the order of their rows. */
public final class ColumnObserver {
  private final DistinctSketch sketch = new DistinctSketch();
  private long values;
  private long nulls;
  private long min = Long.MAX_VALUE;
  private long max = Long.MIN_VALUE;
  private long ascendingRows;
  private long textBytes;

  /** Takes scratch space for {@code count} hashes. */
  public void observe(Vector vector, int count, long[] hashes) {
    Arrays.fill(hashes, 0, count, 0);
    Hashing.combine(vector, count, hashes);
    int present = 0;
    for (int row = 0; row < count; row++) {
      if (!vector.isNull(row)) {
        sketch.add(hashes[row]);
        present++;
      }
    }
    if (ascendingRows == values + nulls && vector.type().comparesAsLong()) {
      ascendingRows += countAscending(vector, count);
    }
    values += present;
    nulls += count - present;
    textBytes += vector.textBytes(count);

    if (vector.type().comparesAsLong()) {
      observeRange(vector, count);
    }
  }

  /** How many of the first rows go on from the greatest value so far without a fall or a NULL. */
  private int countAscending(Vector vector, int count) {
    long[] numbers = vector.values();
    int row = 0;
    for (long last = max; row < count && !vector.isNull(row) && numbers[row] >= last; row++) {
      last = numbers[row];
    }
    return row;
  }

  private void observeRange(Vector vector, int count) {
    long[] numbers = vector.values();
    long least = min;
    long most = max;

    for (int row = 0; row < count; row++) {
      if (!vector.isNull(row)) {

        least = Math.min(least, numbers[row]);
        most = Math.max(most, numbers[row]);
      }
    }
    min = least;
    max = most;
  }

  /** Ends the observation. */
  public ColumnStatistics finish() {
    return new ColumnStatistics(values, nulls, min, max, ascendingRows, textBytes, sketch);
  }
}
