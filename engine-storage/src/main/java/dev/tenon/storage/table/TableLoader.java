package dev.tenon.storage.table;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TableContents;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.MiniPages;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.statistics.ColumnStatistics;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Appends rows to a table within a transaction, from many workers at once.
 *
 * <p>A source that has an order, such as a file, cuts it into numbered parts: {@link #startPart},
 * then {@link #finishPart}. Parts are written in their order whichever ends first, so the table and
 * its place in the file do not depend on timing. Any other source calls {@link #add}. One loader
 * takes one or the other.
 */
public final class TableLoader {
  /** {@link #add} writes a worker's pages in runs of this many. */
  private static final int RUN_PAGES = 16;

  private final WriteTransaction transaction;
  private final Table table;
  private final PageFile file;
  private final PageAccess access;
  private final Directory directory;
  private final RangeSet<Integer> data;
  private final List<Integer> directoryPages;
  private final RowBuffer entries;
  private final List<ColumnStatistics> statistics;
  private final Map<Long, LoadPart> waiting = new HashMap<>();
  private final NavigableMap<Integer, LoadPart> streams = new TreeMap<>();
  private final RowBuffer lastPageRows;
  private long nextSequence;
  private long rows;
  private int pages;

  /** A loader for parts, or for one worker's rows, which fill up the table's last page. */
  public TableLoader(Worker worker, WriteTransaction transaction, Table table) {
    this(worker, transaction, table, true);
  }

  /**
   * A loader to which many workers add at once. It leaves the last page, whose rows must not move.
   */
  public static TableLoader forWorkers(Worker worker, WriteTransaction transaction, Table table) {
    return new TableLoader(worker, transaction, table, false);
  }

  private TableLoader(Worker worker, WriteTransaction transaction, Table table, boolean refill) {
    checkState(table.tail().size() == 0, "the tail is not stored");
    this.transaction = transaction;
    this.table = table;
    this.file = transaction.store().file();
    this.access = transaction.store().access(table, transaction.io());
    this.directory = new Directory(file, table);
    TableContents contents = table.contents();
    this.data = TreeRangeSet.create(contents.data());
    this.directoryPages = new ArrayList<>(contents.directory());
    this.entries = new RowBuffer(directory.entryTypes());
    this.statistics = new ArrayList<>(contents.statistics());
    this.lastPageRows = new RowBuffer(table.types());
    this.rows = contents.rows();
    this.pages = contents.pages();
    if (pages > 0) {
      reopenEnd(worker, refill);
    }
  }

  /** Takes back the last directory page and the last row page, so that small inserts fill them. */
  private void reopenEnd(Worker worker, boolean refill) {
    int directoryPage = directoryPages.remove(directoryPages.size() - 1);
    transaction.dropMetadata(directoryPage);
    Batch old = directory.metadata().read(directoryPage);
    if (!refill) {
      // Nothing here waits, so a caller may hold a lock.
      entries.append(old);
      return;
    }
    int lastPage = (int) Directory.numbers(old)[old.size() - 1];
    PageView view = new PageView(table.contents().added(), file.blobReader(() -> worker, access));
    PageBatch batch =
        new PageBatch(view, table.types(), IntStream.range(0, statistics.size()).toArray());
    new PageStream(file, access, CacheUse.BYPASS, new int[] {lastPage}, 1)
        .forEach(
            worker,
            PageStream.first(1),
            (position, page) -> {
              view.open(page);
              if (!view.hasOverflow(table.types())) {
                batch.show(0, 0, view.rows());
                lastPageRows.append(batch);
              }
            });
    boolean reopened = lastPageRows.size() > 0;
    entries.append(new Slice(old.types()).of(old, 0, old.size() - (reopened ? 1 : 0)));
    if (reopened) {
      transaction.drop(access.device(), lastPage, 1);
      data.remove(Range.closedOpen(lastPage, lastPage + 1));
      pages--;
    }
  }

  /** Starts a part. Parts are numbered from 0, and none may be left out. */
  public LoadPart startPart(Worker worker, long sequence) {
    LoadPart part = new LoadPart(table, directory, file.pageBytes(), worker, this::overflowWriter);
    if (sequence == 0 && lastPageRows.size() > 0) {
      part.repack(worker, lastPageRows);
      lastPageRows.clear();
    }
    return part;
  }

  private Overflow.Writer overflowWriter(Worker worker) {
    return (bytes, offset, length) -> {
      int first = allocate(file.blobPages(length));
      file.writeBlob(worker, access, first, bytes, offset, length);
      return first;
    };
  }

  public void finishPart(Worker worker, long sequence, LoadPart part) {
    part.pack(worker, true);
    worker.awaitTurn();
    List<Transfer> transfers = new ArrayList<>();
    synchronized (this) {
      waiting.put(sequence, part);
      for (LoadPart next; (next = waiting.remove(nextSequence)) != null; nextSequence++) {
        transfers.add(writePages(worker, next));
        count(next, true);
      }
    }
    transfers.forEach(transfer -> transfer.await(worker));
  }

  /** Adds rows in no particular order, unless only one worker calls it. */
  public void add(Worker worker, Batch batch) {
    LoadPart part;
    synchronized (this) {
      part = streams.computeIfAbsent(worker.index(), index -> startPart(worker, streams.size()));
    }
    part.add(worker, batch);
    if (part.pages().size() >= RUN_PAGES) {
      worker.awaitTurn();
      writePages(worker, part).await(worker);
    }
  }

  /** Completes the table in the transaction's catalog, and returns how many rows were added. */
  public long finish(Worker worker) {
    if (lastPageRows.size() > 0) {
      streams.put(0, startPart(worker, 0));
    }
    for (LoadPart part : streams.values()) {
      part.pack(worker, true);
      writePages(worker, part).await(worker);
      count(part, streams.size() == 1);
    }
    checkState(waiting.isEmpty(), "a part is missing");
    directoryPages.addAll(directory.metadata().write(worker, transaction, entries));
    TableContents old = table.contents();
    TableContents contents =
        new TableContents(
            rows,
            pages,
            List.copyOf(directoryPages),
            ImmutableRangeSet.copyOf(data),
            List.copyOf(statistics),
            old.sample(),
            old.sampledChanges(),
            old.settledOverflowPages(),
            old.added());
    Table current = transaction.table(table.name());
    Table loaded =
        current.withContents(current.deletions().count() == 0 ? contents.settled() : contents);
    transaction.setTable(TableSample.refresh(worker, transaction, loaded));
    return rows - old.rows();
  }

  private synchronized Transfer writePages(Worker worker, LoadPart part) {
    List<byte[]> run = List.copyOf(part.pages());
    if (run.isEmpty()) {
      return Transfer.DONE;
    }
    int first = allocate(run.size());
    for (int i = 0; i < run.size(); i++) {
      Directory.numbers(part.entries())[i] = (long) first + i;
      if (table.layout() == Layout.PAX) {
        MiniPages.seal(run.get(i), first + i);
      }
    }
    entries.append(part.entries());
    pages += run.size();
    part.pages().clear();
    part.entries().clear();
    return file.write(worker, access, first, run);
  }

  private void count(LoadPart part, boolean inOrder) {
    rows += part.rows();
    for (int column = 0; column < statistics.size(); column++) {
      ColumnStatistics joined = statistics.get(column).then(part.statistics(column));
      statistics.set(
          column,
          inOrder
              ? joined
              : joined.withAscendingRows(
                  table.contents().statistics().get(column).ascendingRows()));
    }
  }

  private synchronized int allocate(int count) {
    int first = transaction.allocate(access.device(), count);
    data.add(Range.closedOpen(first, first + count));
    return first;
  }
}
