package dev.tenon.operators.join.dac;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Vector;
import java.util.List;

/** One input's rows that have one value of both hashes, while they are in memory. */
final class SubTable {
  /** In tight memory it grows by this share, since all sub-tables fill in step. */
  static final int GROWTH_SHARES = 8;

  private static final int MIN_GROWTH_ROWS = 4;

  private final int rowOverheadBytes;
  private final long roomyBytes;
  private RowBuffer rows;
  private int capacity;
  private boolean changed;
  private long countedBytes;

  /**
   * Takes what each row will need beyond its values, and the size up to which it may grow in large
   * steps.
   */
  SubTable(List<DataType> types, int rowOverheadBytes, long roomyBytes) {
    this.rows = new RowBuffer(types);
    this.rowOverheadBytes = rowOverheadBytes;
    this.roomyBytes = roomyBytes;
  }

  /** Copies in a row of some columns. */
  void add(Vector[] columns, int row) {
    if (countedBytes >= roomyBytes && rows.size() >= capacity) {
      grow();
    }
    changed = true;
    int at = rows.extend(1);
    for (int column = 0; column < columns.length; column++) {
      rows.column(column).set(at, columns[column], row);
    }
  }

  private void grow() {
    int size = rows.size();
    capacity = size + Math.max(MIN_GROWTH_ROWS, size / GROWTH_SHARES);
    RowBuffer larger = new RowBuffer(rows.types());
    for (int column = 0; column < rows.types().size(); column++) {
      larger.column(column).ensureCapacity(capacity);
      larger
          .column(column)
          .reserveText(rows.column(column).textBytes(size) * (capacity + 1) / Math.max(1, size));
    }
    larger.append(rows);
    rows = larger;
  }

  /** How much its memory has grown since the last call. */
  long count() {
    if (!changed) {
      return 0;
    }
    changed = false;
    long before = countedBytes;
    countedBytes = rows.memoryBytes() + (long) rows.size() * rowOverheadBytes;
    return countedBytes - before;
  }

  long countedBytes() {
    return countedBytes;
  }

  RowBuffer rows() {
    return rows;
  }
}
