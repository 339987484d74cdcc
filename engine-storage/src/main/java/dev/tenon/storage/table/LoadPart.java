package dev.tenon.storage.table;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageEncoder;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.statistics.ColumnObserver;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Consecutive rows on their way into a table, which one worker packs into pages. */
public final class LoadPart {
  /** Rows are packed once they hold this many pages' worth of text, however few they are. */
  private static final int PENDING_TEXT_PAGES = 8;

  private final Table table;
  private final Directory directory;
  private final PageEncoder encoder;
  private final int pageBytes;
  private final Slice slice;
  private final List<byte[]> pages = new ArrayList<>();
  private final RowBuffer entries;
  private final ColumnObserver[] observers;
  private RowBuffer pending;
  private RowBuffer spare;
  private long[] hashes = {};
  private long pendingTextBytes;
  private long rows;
  private Worker packer;

  LoadPart(
      Table table,
      Directory directory,
      int pageBytes,
      Worker first,
      Function<Worker, Overflow.Writer> overflow) {
    this.packer = first;
    List<DataType> types = table.types();
    this.table = table;
    this.directory = directory;
    this.pageBytes = pageBytes;
    this.encoder =
        new PageEncoder(
            types,
            table.layout(),
            pageBytes,
            (bytes, offset, length) -> overflow.apply(packer).write(bytes, offset, length));
    this.slice = new Slice(types);
    this.entries = new RowBuffer(directory.entryTypes());
    this.pending = new RowBuffer(types);
    this.spare = new RowBuffer(types);
    this.observers = new ColumnObserver[types.size()];
    Arrays.setAll(observers, column -> new ColumnObserver());
  }

  /** Adds rows of exactly the table's types. A NULL in a NOT NULL column is an error. */
  public void add(Worker worker, Batch batch) {
    table.checkNotNull(batch);
    int count = batch.size();
    if (hashes.length < count) {
      hashes = new long[count];
    }
    for (int column = 0; column < observers.length; column++) {

      observers[column].observe(batch.column(column), count, hashes);
    }
    worker.charge(Work.ENCODE_VALUE, (long) count * observers.length);
    rows += count;
    TextPieces.forEach(batch, piece -> repack(worker, piece));
  }

  /** Adds rows that the table already has, and whose statistics it therefore knows. */
  void repack(Worker worker, Batch batch) {
    pending.append(batch);
    for (int column = 0; column < observers.length; column++) {
      pendingTextBytes += batch.column(column).textBytes(batch.size());
    }
    if (pending.size() >= 2 * encoder.expectedRows()
        || pendingTextBytes >= (long) PENDING_TEXT_PAGES * pageBytes) {
      pack(worker, false);
    }
  }

  /** Packs pending rows; unless {@code last}, those that would leave a page part empty wait. */
  void pack(Worker worker, boolean last) {
    packer = worker;
    int from = 0;
    while (from < pending.size()) {
      int left = pending.size() - from;
      if (!last && from > 0 && left < encoder.expectedRows()) {
        break;
      }
      int count = encoder.fit(pending, from);
      if (!last && count == left && count < PageFormat.MAX_ROWS) {
        break;
      }
      pages.add(encoder.encode(pending, from, count));
      directory.describe(pending, from, count, entries);
      from += count;
    }
    pendingTextBytes = 0;
    if (from > 0) {
      RowBuffer packed = pending;
      spare.append(slice.of(packed, from, packed.size() - from));
      packed.clear();
      pending = spare;
      spare = packed;
    }
  }

  /** The packed pages that the loader has not yet taken. */
  List<byte[]> pages() {
    return pages;
  }

  /** Their directory entries. */
  RowBuffer entries() {
    return entries;
  }

  long rows() {
    return rows;
  }

  ColumnStatistics statistics(int column) {
    return observers[column].finish();
  }
}
