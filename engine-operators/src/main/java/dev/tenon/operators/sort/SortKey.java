package dev.tenon.operators.sort;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Vector;
import java.util.List;
import java.util.stream.IntStream;

/** One column of an order. */
public record SortKey(int column, boolean descending, boolean nullsFirst) {
  /** The first {@code columns} ascending, NULLs last. */
  public static List<SortKey> leading(int columns) {
    return IntStream.range(0, columns)
        .mapToObj(column -> new SortKey(column, false, false))
        .toList();
  }

  /** The same direction, for another column. */
  public SortKey on(int other) {
    return new SortKey(other, descending, nullsFirst);
  }

  public SortKey reversed() {
    return new SortKey(column, !descending, !nullsFirst);
  }

  /** Compares two rows by a list of keys. */
  public static int compare(
      List<SortKey> keys, Batch left, int leftRow, Batch right, int rightRow) {
    for (int i = 0; i < keys.size(); i++) {
      SortKey key = keys.get(i);
      int order = key.compare(left.column(key.column), leftRow, right.column(key.column), rightRow);
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  /** In sorted rows, the first from {@code from} on that comes after a given row. */
  public static int firstAfter(
      List<SortKey> keys, Batch sorted, int from, Batch bound, int boundRow) {
    return search(keys, sorted, from, bound, boundRow, 1);
  }

  /** In sorted rows, the first from {@code from} on that does not come before a given row. */
  public static int firstNotBefore(
      List<SortKey> keys, Batch sorted, int from, Batch bound, int boundRow) {
    return search(keys, sorted, from, bound, boundRow, 0);
  }

  /** Strides double before they halve, so a row that is near costs few comparisons. */
  private static int search(
      List<SortKey> keys, Batch sorted, int from, Batch bound, int boundRow, int least) {
    int low = from;
    boolean widening = true;
    for (int step = 1; step > 0; step = widening ? 2 * step : step / 2) {
      boolean before =
          step <= sorted.size() - low
              && compare(keys, sorted, low + step - 1, bound, boundRow) < least;
      low += before ? step : 0;
      widening &= before;
    }
    return low;
  }

  /** Compares two values in the direction of this key. */
  public int compare(Vector left, int leftRow, Vector right, int rightRow) {
    if (left.isNull(leftRow) || right.isNull(rightRow)) {
      int order = Boolean.compare(left.isNull(leftRow), right.isNull(rightRow));
      return nullsFirst ? -order : order;
    }
    return descending
        ? Ordering.compare(right, rightRow, left, leftRow)
        : Ordering.compare(left, leftRow, right, rightRow);
  }
}
