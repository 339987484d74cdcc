package dev.tenon.storage.page;

import dev.tenon.core.vector.Vector;
import java.util.Arrays;

/**
 * A column that was added to a table without rewriting it. The pages of that time lack the column,
 * and all their rows have one value in it.
 *
 * @param column its position in the table
 * @param rows how many rows were stored then, deleted ones included
 * @param value as {@link RowCodec} writes a row of one column
 */
@SuppressWarnings("ArrayRecordComponent")
public record AddedColumn(int column, long rows, byte[] value) {
  /** A longer value is stored in the rows, so that a page's rows stay small once they are read. */
  public static final int MAX_VALUE_BYTES = 1024;

  /** Writes the value to a row that has not been written yet. */
  public void copy(Vector target, int row) {
    RowCodec.read(value, 0, target, row);
  }

  /** Resets {@code target} to so many rows of the value. */
  public void fill(Vector target, int count) {
    if (count == 0 || RowCodec.isNull(value, 0)) {
      target.fillNulls(count);
      return;
    }
    long[] values = target.reset(count);
    copy(target, 0);
    Arrays.fill(values, 1, count, values[0]);
    if (target.excessAt(0) != 0) {
      Arrays.fill(target.writableExcess(), 1, count, target.excessAt(0));
    }
  }
}
