package dev.tenon.storage.catalog;

import com.google.common.collect.ImmutableRangeSet;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.page.AddedColumn;
import dev.tenon.storage.page.RowCodec;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Where a table's stored rows are, and what is known of them.
 *
 * @param rows how many the pages hold, deleted ones included
 * @param pages how many row pages there are
 * @param directory the pages that list the row pages, in order
 * @param data the row pages and their overflow pages, all on the table's device
 * @param sample pages of rows picked evenly from the table, kept with the directory
 * @param sampledChanges how many rows had been added or deleted when they were picked
 * @param settledOverflowPages how many overflow pages there were when last no row was deleted
 * @param added the last columns, which older pages lack
 * @param overflowPages kept, since every commit asks and counting them grows with the table
 */
public record TableContents(
    long rows,
    int pages,
    List<Integer> directory,
    ImmutableRangeSet<Integer> data,
    List<ColumnStatistics> statistics,
    List<Integer> sample,
    long sampledChanges,
    int settledOverflowPages,
    List<AddedColumn> added,
    int overflowPages) {
  public TableContents(
      long rows,
      int pages,
      List<Integer> directory,
      ImmutableRangeSet<Integer> data,
      List<ColumnStatistics> statistics,
      List<Integer> sample,
      long sampledChanges,
      int settledOverflowPages,
      List<AddedColumn> added) {
    this(
        rows,
        pages,
        directory,
        data,
        statistics,
        sample,
        sampledChanges,
        settledOverflowPages,
        added,
        FreeSpace.count(data) - pages);
  }

  static TableContents empty(int columns) {
    return new TableContents(
        0,
        0,
        List.of(),
        ImmutableRangeSet.of(),
        Collections.nCopies(columns, ColumnStatistics.empty()),
        List.of(),
        0,
        0,
        List.of());
  }

  public TableContents withSample(List<Integer> samplePages, long changes) {
    return new TableContents(
        rows,
        pages,
        directory,
        data,
        statistics,
        samplePages,
        changes,
        settledOverflowPages,
        added);
  }

  /** These contents with one more column, which has the first value of a vector in every row. */
  public TableContents widened(Vector value) {
    List<AddedColumn> more = new ArrayList<>(added);
    more.add(new AddedColumn(statistics.size(), rows, RowCodec.encode(value)));
    List<ColumnStatistics> wider = new ArrayList<>(statistics);
    wider.add(ColumnStatistics.ofRepeated(value, rows));
    return new TableContents(
        rows,
        pages,
        directory,
        data,
        List.copyOf(wider),
        sample,
        sampledChanges,
        settledOverflowPages,
        List.copyOf(more));
  }

  /** These contents, noted as having no deleted row. */
  public TableContents settled() {
    return new TableContents(
        rows, pages, directory, data, statistics, sample, sampledChanges, overflowPages(), added);
  }
}
