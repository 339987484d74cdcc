package dev.tenon.storage.table;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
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
import dev.tenon.storage.store.Store;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads chosen columns of a table's rows for one worker: by their ids, or all that are live. */
public final class RowReader {
  private static final int WINDOW_PAGES = 8;

  private final PageFile file;
  private final Table table;
  private final PageAccess access;
  private final boolean cached;
  private final int[] columns;
  private final PageView view;
  private final PageBatch page;
  private final Selection selection;
  private @Nullable TailBatch tail;
  private @Nullable Worker reading;
  private int[] rows = {};
  private int openPosition = -1;

  /** Receives the rows of some of the ids that were asked for. */
  public interface Visitor {
    /** Takes the place of the first row's id among those. */
    void visit(Batch rows, int first);
  }

  /** Takes the numbers of the columns to show, among which may be {@link PageBatch#ROW_ID}. */
  public RowReader(Store store, Table table, int[] columns, IoCounters io, boolean cached) {
    this.file = store.file();
    this.table = table;
    this.access = Directory.reading(file, table, store.access(table, io));
    this.cached = cached;
    this.columns = columns;
    this.view = new PageView(file.blobReader(() -> requireNonNull(reading), access));
    this.page = new PageBatch(view, table.types(), columns);
    this.selection = new Selection(page.types());
  }

  /** A reader of all columns, and then of the row's id if that is wanted. */
  public static RowReader ofAll(Store store, Table table, boolean withId, IoCounters io) {
    int count = table.columns().size();
    int[] columns =
        IntStream.range(0, withId ? count + 1 : count)
            .map(column -> column < count ? column : PageBatch.ROW_ID)
            .toArray();
    return new RowReader(store, table, columns, io, true);
  }

  public List<DataType> types() {
    return page.types();
  }

  /** Visits the rows of some ids, in the order given. Ascending ids read each page once. */
  public void fetch(Worker worker, long[] ids, int count, Visitor visitor) {
    reading = worker;
    if (rows.length < Math.min(count, Batch.CAPACITY)) {
      rows = new int[Math.min(count, Batch.CAPACITY)];
    }
    for (int from = 0, taken; from < count; from += taken) {
      boolean stored = ids[from] < table.contents().rows();
      long first = stored ? open(worker, ids[from]) : table.contents().rows();
      long end = first + (stored ? view.rows() : table.tail().size());
      checkState(ids[from] < end, "there is no row %s", ids[from]);
      for (taken = 0;
          taken < rows.length
              && from + taken < count
              && ids[from + taken] >= first
              && ids[from + taken] < end;
          taken++) {
        rows[taken] = (int) (ids[from + taken] - first);
      }
      worker.charge(Work.READ_VALUE, (long) taken * columns.length);
      visitor.visit(
          stored ? selection.of(page, rows, taken) : tail().show(table.tail(), rows, taken), from);
    }
  }

  /** A copy of one row. */
  public RowBuffer fetch(Worker worker, long id) {
    RowBuffer row = new RowBuffer(types());
    fetch(worker, new long[] {id}, 1, (found, first) -> row.append(found));
    return row;
  }

  /** Opens the page of a row, and returns the id of its first. */
  private long open(Worker worker, long rowId) {
    if (openPosition < 0 || rowId < page.pageRowId() || rowId >= page.pageRowId() + view.rows()) {
      PageList pages = Directory.allPages(file, table);
      openPosition = pages.positionOf(rowId);
      worker.awaitTurn();
      view.open(file.read(worker, access, pages.numbers()[openPosition], cached));
      page.show(pages.firstRowId(openPosition), 0, view.rows());
    }
    return page.pageRowId();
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
    openPosition = -1;
    if (fromRowId < table.contents().rows()) {
      Deletions.Cursor deleted = table.deleted(file);
      int[] live = new int[Batch.CAPACITY];
      PageList pages = Directory.allPages(file, table);
      AtomicInteger next = new AtomicInteger(pages.positionOf(fromRowId));
      int end = next.get() + Math.min(mostPages, pages.size() - next.get());
      new PageStream(
              file,
              access,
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
                  page.show(firstId, first, Math.min(Batch.CAPACITY, view.rows() - first));
                  int count = deleted.selectLive(firstId + first, page.size(), live);
                  if (count > 0) {
                    visitor.accept(selection.subset(page, live, count));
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
