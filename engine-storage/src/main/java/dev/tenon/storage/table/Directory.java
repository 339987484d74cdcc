package dev.tenon.storage.table;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.page.AddedColumn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table's list of row pages. It is itself stored as row pages, with one entry for each page: its
 * number, its row count, then the least and greatest value of each column that has a range.
 */
public final class Directory {

  private static final int NUMBER = 0;
  private static final int ROWS = 1;
  private static final int RANGES = 2;

  private final PageFile file;
  private final Table table;
  private final int[] ranged;

  public Directory(PageFile file, Table table) {
    this.file = file;
    this.table = table;
    List<DataType> types = table.types();
    this.ranged =
        IntStream.range(0, types.size())
            .filter(column -> types.get(column).comparesAsLong())
            .limit(Table.RANGED_COLUMNS)
            .toArray();
  }

  /** The pages that may hold a row within all of the ranges. */
  public PageList pages(List<ValueRange> ranges) {
    return ranges.isEmpty() ? allPages(file, table) : select(ranges);
  }

  /**
   * The greatest value that each of some pages has in one of the first {@link Table#RANGED_COLUMNS}
   * columns.
   */
  public long[] greatest(int column, PageList among) {
    int at = RANGES + 2 * Arrays.binarySearch(ranged, column) + 1;
    long[] greatest = new long[among.size()];
    int found = 0;
    for (int directoryPage : table.contents().directory()) {
      Batch entries = metadata().read(directoryPage);
      long[] numbers = numbers(entries);
      long[] most = entries.column(at).values();
      for (int entry = 0; entry < entries.size() && found < greatest.length; entry++) {
        if (numbers[entry] == among.numbers()[found]) {
          greatest[found++] = most[entry];
        }
      }
    }
    return greatest;
  }

  private PageList select(List<ValueRange> ranges) {
    int[] numbers = new int[table.contents().pages()];
    long[] firstRowIds = new long[numbers.length];
    int kept = 0;
    long rowId = 0;
    MetadataPages pages = metadata();
    for (int directoryPage : table.contents().directory()) {
      Batch entries = pages.read(directoryPage);
      boolean[] skipped = new boolean[entries.size()];
      ranges.forEach(range -> skip(entries, range, skipped));
      long[] entryNumbers = entries.column(NUMBER).values();
      long[] entryRows = entries.column(ROWS).values();
      for (int entry = 0; entry < skipped.length; entry++) {
        if (!skipped[entry]) {
          numbers[kept] = (int) entryNumbers[entry];
          firstRowIds[kept++] = rowId;
        }
        rowId += entryRows[entry];
      }
    }
    return new PageList(Arrays.copyOf(numbers, kept), Arrays.copyOf(firstRowIds, kept));
  }

  private void skip(Batch entries, ValueRange range, boolean[] skipped) {
    int index = Arrays.binarySearch(ranged, range.column());
    if (index >= 0) {
      Vector least = entries.column(RANGES + 2 * index);
      Vector most = entries.column(RANGES + 2 * index + 1);
      for (int entry = 0; entry < skipped.length; entry++) {
        skipped[entry] =
            skipped[entry]
                || least.isNull(entry)
                || range.excludes(least.values()[entry], most.values()[entry]);
      }
    }
  }

  MetadataPages metadata() {
    // In a page that lacks a column, its one value is both the least and the greatest.
    List<AddedColumn> bounds = new ArrayList<>();
    for (AddedColumn added : table.contents().added()) {
      int index = Arrays.binarySearch(ranged, added.column());
      for (int bound = 0; index >= 0 && bound < 2; bound++) {
        bounds.add(new AddedColumn(RANGES + 2 * index + bound, added.rows(), added.value()));
      }
    }
    return new MetadataPages(file, table.label(), entryTypes(), bounds);
  }

  List<DataType> entryTypes() {
    return Collections.nCopies(RANGES + 2 * ranged.length, DataType.BIGINT);
  }

  /** Adds the entry of a page that holds the given rows; its number is set when it has one. */
  void describe(Batch rows, int from, int count, RowBuffer entries) {
    int entry = entries.extend(1);
    entries.column(ROWS).values()[entry] = count;
    for (int index = 0; index < ranged.length; index++) {
      Vector vector = rows.column(ranged[index]);
      long[] values = vector.values();
      long min = Long.MAX_VALUE;
      long max = Long.MIN_VALUE;
      for (int row = from; row < from + count; row++) {
        if (!vector.isNull(row)) {
          min = Math.min(min, values[row]);
          max = Math.max(max, values[row]);
        }
      }
      Values.set(entries.column(RANGES + 2 * index), entry, min > max ? null : min);
      Values.set(entries.column(RANGES + 2 * index + 1), entry, min > max ? null : max);
    }
  }

  static long[] numbers(Batch entries) {
    return entries.column(NUMBER).values();
  }

  /** A way to a table's pages on which a device that cares knows their order. */
  public static PageAccess reading(PageFile file, Table table, PageAccess access) {
    return new PageAccess(
        access.owner(),
        access.device().inOrder(() -> allPages(file, table).numbers(), file.pageBytes()),
        access.io());
  }

  public static PageList allPages(PageFile file, Table table) {
    return file.pageList(
        table.contents().directory(), () -> new Directory(file, table).select(List.of()));
  }
}
