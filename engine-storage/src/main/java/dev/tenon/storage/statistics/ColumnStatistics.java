package dev.tenon.storage.statistics;

import dev.tenon.core.vector.Vector;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * What is known of one column over some consecutive rows.
 *
 * @param values the rows that are not NULL
 * @param min the least value, for types that compare as a long; above {@code max} if unknown
 * @param ascendingRows how many of the first rows, at the least, have values that compare as a long
 *     and never fall. The rows after them are stragglers.
 * @param textBytes the total length of the strings
 */
public record ColumnStatistics(
    long values,
    long nulls,
    long min,
    long max,
    long ascendingRows,
    long textBytes,
    DistinctSketch sketch) {

  /**
   * Counts within this factor of the rows are taken for a key: that is twice the sketch's error.
   */
  private static final double KEY_TOLERANCE = 0.95;

  /** A scan in order pays for each straggler about what it does for so many other rows. */
  private static final int ROWS_PER_STRAGGLER = 32;

  /** Bounds the memory in which a scan sorts them. */
  private static final int MAX_STRAGGLERS = 1 << 14;

  // How the order is stored.
  private static final int UNORDERED = 0;
  private static final int ALL_ASCEND = 1;
  private static final int SOME_ASCEND = 2;

  public static ColumnStatistics empty() {
    return new ColumnStatistics(0, 0, Long.MAX_VALUE, Long.MIN_VALUE, 0, 0, new DistinctSketch());
  }

  /** Of so many rows that all have the first value of a vector. */
  public static ColumnStatistics ofRepeated(Vector value, long rows) {
    ColumnObserver observer = new ColumnObserver();
    observer.observe(value, 1, new long[1]);
    ColumnStatistics one = observer.finish();
    return new ColumnStatistics(
        rows * one.values,
        rows * one.nulls,
        one.min,
        one.max,
        rows * one.ascendingRows,
        rows * one.textBytes,
        one.sketch);
  }

  /** Whether a scan can give the rows in this column's order for about the price of any scan. */
  public boolean ascending() {
    return wouldAscendWith(0);
  }

  /** Whether that would hold after so many more stragglers, none of them NULL. */
  public boolean wouldAscendWith(long more) {
    return nulls == 0
        && values + more - ascendingRows
            <= Math.min(MAX_STRAGGLERS, ascendingRows / ROWS_PER_STRAGGLER);
  }

  public boolean hasFewStragglers() {
    return ascending() && ascendingRows < values;
  }

  public boolean hasRange() {
    return min <= max;
  }

  /** An estimate of the distinct values other than NULL. */
  public double distinct() {
    double estimate = sketch.estimate();
    if (hasRange()) {
      double span = (double) max - min + 1;
      estimate = estimate >= span * KEY_TOLERANCE ? span : estimate;
    }
    return estimate >= values * KEY_TOLERANCE ? values : estimate;
  }

  /** These rows followed by others. */
  public ColumnStatistics then(ColumnStatistics next) {
    return new ColumnStatistics(
        values + next.values,
        nulls + next.nulls,
        Math.min(min, next.min),
        Math.max(max, next.max),
        ascendingRows
            + (ascendingRows == values + nulls && max <= next.min ? next.ascendingRows : 0),
        textBytes + next.textBytes,
        sketch.union(next.sketch));
  }

  /** The same values, of which only so many of the first are known to ascend. */
  public ColumnStatistics withAscendingRows(long rows) {
    return new ColumnStatistics(values, nulls, min, max, rows, textBytes, sketch);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(values);
    out.writeLong(nulls);
    out.writeLong(min);
    out.writeLong(max);
    if (hasFewStragglers()) {
      out.writeByte(SOME_ASCEND);
      out.writeLong(ascendingRows);
    } else {
      out.writeByte(ascending() ? ALL_ASCEND : UNORDERED);
    }
    out.writeLong(textBytes);
    sketch.write(out);
  }

  public static ColumnStatistics read(DataInput in) throws IOException {
    long values = in.readLong();
    return new ColumnStatistics(
        values,
        in.readLong(),
        in.readLong(),
        in.readLong(),
        switch (in.readByte()) {
          case ALL_ASCEND -> values;
          case SOME_ASCEND -> in.readLong();
          default -> 0;
        },
        in.readLong(),
        DistinctSketch.read(in));
  }
}
