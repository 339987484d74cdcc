package dev.tenon.storage.table;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailBatch;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.page.RowCodec;
import dev.tenon.storage.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads chosen columns of a table's rows for one worker: by their ids, or all that are live. */
public final class RowReader {
  private static final int WINDOW_PAGES = 8;

  /** So few rows of one page are copied, to make one batch with those of other pages. */
  private static final int MAX_COPIED_ROWS = 24;

  private final Store store;
  private final PageFile file;
  private final Table table;
  private final IoCounters io;
  private final boolean cached;
  private final int[] columns;
  private final List<DataType> types;
  private final PageView view;

  // A look-up of a few cached rows needs few of these, so each is made at its first use.
  private @Nullable PageAccess access;
  private @Nullable PageList pages;
  private @Nullable PageBatch page;
  private @Nullable Selection selection;
  private @Nullable TailBatch tail;
  private @Nullable RowBuffer copies;

  private @Nullable Worker reading;
  private int[] rows = Scratch.NO_INTS;

  /** The id of the first row of the page in view, or -1. */
  private long openRowId = -1;

  /** Receives the rows of some of the ids that were asked for. */
  public interface Visitor {
    /** Takes the place of the first row's id among those. */
    void visit(Batch rows, int first);
  }

  /** Takes the numbers of the columns to show, among which may be {@link PageBatch#ROW_ID}. */
  public RowReader(Store store, Table table, int[] columns, IoCounters io, boolean cached) {
    this(store, table, columns, table.types(columns), io, cached);
  }

  /** The same for a caller that knows those columns' types. */
  public RowReader(
      Store store,
      Table table,
      int[] columns,
      List<DataType> types,
      IoCounters io,
      boolean cached) {
    this.store = store;
    this.file = store.file();
    this.table = table;
    this.io = io;
    this.cached = cached;
    this.columns = columns;
    this.types = types;
    this.view = new PageView(table.contents().added(), this::readLongString);
  }

  /** A reader of all columns, and then of the row's id if that is wanted. */
  public static RowReader ofAll(Store store, Table table, boolean withId, IoCounters io) {
    int count = table.columns().size();
    int[] columns = new int[withId ? count + 1 : count];
    Arrays.setAll(columns, column -> column < count ? column : PageBatch.ROW_ID);
    return new RowReader(store, table, columns, io, true);
  }

  public List<DataType> types() {
    return types;
  }

  /** Visits the rows of some ids, in the order given. Ascending ids read each page once. */
  public void fetch(Worker worker, long[] ids, int count, Visitor visitor) {
    reading = worker;
    int copied = 0;
    long copiedBytes = 0;
    for (int from = 0, taken; from < count; from += taken) {
      boolean stored = ids[from] < table.contents().rows();
      long first = stored ? open(worker, ids[from]) : table.contents().rows();
      long end = first + (stored ? view.rows() : table.tail().size());
      checkState(ids[from] < end, "there is no row %s", ids[from]);
      taken = 1;
      while (taken < Batch.CAPACITY
          && from + taken < count
          && ids[from + taken] >= first
          && ids[from + taken] < end) {
        taken++;
      }
      worker.charge(Work.READ_VALUE, (long) taken * columns.length);
      boolean copy = taken <= MAX_COPIED_ROWS && !(stored && hasOverflow());
      if (copied > 0
          && (!copy
              || copied + taken > Batch.CAPACITY
              || copiedBytes > TextPieces.MAX_TEXT_BYTES)) {
        visitor.visit(requireNonNull(copies), from - copied);
        copied = 0;
      }
      if (copy) {
        RowBuffer into = copied == 0 ? emptyCopies(count - from) : requireNonNull(copies);
        for (int row = from; row < from + taken; row++) {
          copy(ids[row], (int) (ids[row] - first), stored, into);
        }
        copied += taken;
        copiedBytes = from + taken < count ? into.memoryBytes() : 0;
      } else {
        rows = Scratch.fit(rows, taken);
        for (int row = 0; row < taken; row++) {
          rows[row] = (int) (ids[from + row] - first);
        }
        visitor.visit(
            stored
                ? selection().of(page(first, 0, view.rows()), rows, taken)
                : tail().show(table.tail(), rows, taken),
            from);
      }
    }
    if (copied > 0) {
      visitor.visit(requireNonNull(copies), count - copied);
    }
  }

  private boolean hasOverflow() {
    for (int i = 0; i < columns.length; i++) {
      if (view.hasOverflow(columns[i], types.get(i))) {
        return true;
      }
    }
    return false;
  }

  private RowBuffer emptyCopies(int expectedRows) {
    if (copies == null || copies.memoryBytes() > TextPieces.MAX_TEXT_BYTES) {
      copies = new RowBuffer(types);
    }
    copies.clear(Math.min(expectedRows, Batch.CAPACITY));
    return copies;
  }

  /** Takes the row's place in the page in view, or in the tail. */
  private void copy(long id, int place, boolean stored, RowBuffer into) {
    int at = into.extend(1);
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] == PageBatch.ROW_ID) {
        into.column(i).values()[at] = id;
      } else if (stored) {
        view.copy(columns[i], place, into.column(i), at);
      } else {
        RowCodec.read(table.tail().row(place), columns[i], into.column(i), at);
      }
    }
  }

  /** A copy of one row. */
  public RowBuffer fetch(Worker worker, long id) {
    RowBuffer row = new RowBuffer(types());
    fetch(worker, new long[] {id}, 1, (found, first) -> row.append(found));
    return row;
  }

  /** One row as {@link RowCodec} writes it, for a reader of all columns and no id. */
  public byte[] encoded(Worker worker, long id) {
    if (id >= table.contents().rows()) {
      return table.tail().row((int) (id - table.contents().rows()));
    }
    byte[][] row = new byte[1][];
    fetch(worker, new long[] {id}, 1, (found, first) -> row[0] = RowCodec.encode(found, 0));
    return row[0];
  }

  /** Opens the page of a row, and returns the id of its first. */
  private long open(Worker worker, long rowId) {
    if (openRowId < 0 || rowId < openRowId || rowId >= openRowId + view.rows()) {
      int position = pages().positionOf(rowId);
      int number = pages().numbers()[position];
      worker.awaitTurn();
      byte[] bytes = cached ? file.cached(number) : null;
      view.open(bytes != null ? bytes : file.read(worker, access(), number, cached));
      openRowId = pages().firstRowId(position);
    }
    return openRowId;
  }

  private void readLongString(int firstPage, byte[] target, int offset, int length) {
    file.blobReader(() -> requireNonNull(reading), access())
        .read(firstPage, target, offset, length);
  }

  private PageAccess access() {
    if (access == null) {
      access = Directory.reading(file, table, store.access(table, io));
    }
    return access;
  }

  private PageList pages() {
    if (pages == null) {
      pages = Directory.allPages(file, table);
    }
    return pages;
  }

  /** Some rows of the page in view. */
  private PageBatch page(long firstRowId, int firstRow, int count) {
    if (page == null) {
      page = new PageBatch(view, table.types(), columns);
    }
    page.show(firstRowId, firstRow, count);
    return page;
  }

  private Selection selection() {
    if (selection == null) {
      selection = new Selection(types);
    }
    return selection;
  }

  private TailBatch tail() {
    if (tail == null) {
      tail = new TailBatch(table, columns);
    }
    return tail;
  }

  /** Visits, in order, the live rows whose ids are at least {@code fromRowId}. */
  public void forEachLive(Worker worker, long fromRowId, Consumer<Batch> visitor) {
    forEachLive(worker, fromRowId, Integer.MAX_VALUE, visitor);
  }

  /** The same for at most so many pages. Returns the id from which to go on. */
  public long forEachLive(Worker worker, long fromRowId, int mostPages, Consumer<Batch> visitor) {
    reading = worker;
    openRowId = -1;
    if (fromRowId < table.contents().rows()) {
      Deletions.Cursor deleted = table.deleted(file);
      int[] live = new int[Batch.CAPACITY];
      PageList pages = pages();
      AtomicInteger next = new AtomicInteger(pages.positionOf(fromRowId));
      int end = next.get() + Math.min(mostPages, pages.size() - next.get());
      new PageStream(
              file,
              access(),
              CacheUse.BYPASS,
              pages.numbers(),
              Math.min(end - next.get(), WINDOW_PAGES))
          .forEach(
              worker,
              () -> next.get() < end ? next.getAndIncrement() : -1,
              (position, bytes) -> {
                view.open(bytes);
                long firstId = pages.firstRowId(position);
                for (int first = (int) Math.max(0, fromRowId - firstId);
                    first < view.rows();
                    first += Batch.CAPACITY) {
                  Batch shown = page(firstId, first, Math.min(Batch.CAPACITY, view.rows() - first));
                  int count = deleted.selectLive(firstId + first, shown.size(), live);
                  if (count > 0) {
                    visitor.accept(selection().subset(shown, live, count));
                  }
                }
              });
      if (end < pages.size()) {
        return pages.firstRowId(end);
      }
    }
    forEachInTail(worker, fromRowId, visitor);
    return table.rowIds();
  }

  /** The same for the rows of the tail alone. */
  public void forEachInTail(Worker worker, long fromRowId, Consumer<Batch> visitor) {
    Deletions.Cursor deleted = table.deleted(file);
    int size = table.tail().size();
    int from = (int) Math.max(0, fromRowId - table.contents().rows());
    int[] live = new int[Math.max(0, Math.min(Batch.CAPACITY, size - from))];
    for (int first = from; first < size; first += Batch.CAPACITY) {
      worker.awaitTurn();
      int count =
          deleted.selectLive(
              table.contents().rows() + first, Math.min(Batch.CAPACITY, size - first), live);
      for (int i = 0; i < count; i++) {
        live[i] += first;
      }
      if (count > 0) {
        visitor.accept(tail().show(table.tail(), live, count));
      }
    }
  }
}
