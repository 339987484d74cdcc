package dev.tenon.storage.file;

import java.util.Arrays;

/** Some of a table's row pages, in the table's order. */
public final class PageList {
  private final int[] numbers;
  private final long[] firstRowIds;

  public PageList(int[] numbers, long[] firstRowIds) {
    this.numbers = numbers;
    this.firstRowIds = firstRowIds;
  }

  public int size() {
    return numbers.length;
  }

  /** The page number at each position. The caller must not change it. */
  public int[] numbers() {
    return numbers;
  }

  public long firstRowId(int position) {
    return firstRowIds[position];
  }

  /** In a list of all pages, the position of the one that holds a row. */
  public int positionOf(long rowId) {
    int found = Arrays.binarySearch(firstRowIds, rowId);
    return found >= 0 ? found : -found - 2;
  }

  /** Those that begin before a row. */
  public PageList before(long rowId) {
    int count = positionOf(rowId - 1) + 1;
    return new PageList(Arrays.copyOf(numbers, count), Arrays.copyOf(firstRowIds, count));
  }
}
