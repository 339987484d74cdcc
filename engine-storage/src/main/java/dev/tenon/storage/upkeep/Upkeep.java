package dev.tenon.storage.upkeep;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TableContents;
import dev.tenon.storage.catalog.Tail;
import dev.tenon.storage.catalog.TailBatch;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.index.IndexWriter;
import dev.tenon.storage.store.Reserve;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.TableLoader;
import dev.tenon.storage.table.TableSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Keeps a transaction's memory and its tables' dead rows within bounds, and commits it. */
public final class Upkeep {
  /** Fewer deleted rows are not worth a rewrite, unless they fill pages. */
  private static final int MIN_DEAD_ROWS = 2048;

  private static final int MIN_DEAD_PAGES = 16;

  private static final int AFFORDABLE_STEPS = 2;
  private static final int AFFORDABLE_SHARES = 8;

  private Upkeep() {}

  /**
   * Commits through the log if the changes are small, and otherwise by a checkpoint. With {@code
   * sync}, a commit in the log stays hidden from readers until {@link Store#sync}.
   */
  public static void commit(Worker worker, WriteTransaction transaction, boolean sync) {
    transaction.storeSequences(false);
    if (!transaction.hasChanges()) {
      return;
    }
    worker.checkCancelled();
    boolean small = transaction.changedOnlyRecentRows() && tailsFitOneStep(transaction);
    if (!small || !transaction.tryCommitToLog(sync)) {
      checkpoint(
          worker, transaction, small ? WriteTransaction.Log.CREATE : WriteTransaction.Log.KEEP);
    }
  }

  /** Commits with every change in pages. */
  public static void checkpoint(
      Worker worker, WriteTransaction transaction, WriteTransaction.Log log) {
    storeAll(worker, transaction);
    transaction.commit(worker, log);
  }

  /** Stores the changes that wait in memory, if they have outgrown their share. Ids are kept. */
  public static void boundMemory(Worker worker, WriteTransaction transaction) {
    long pendingBytes = transaction.catalog().pendingBytes();
    long limitBytes = transaction.store().pendingLimitBytes();
    // A draft that has added little leaves the changes of others to its commit.
    if (pendingBytes > limitBytes
        && (transaction.ownsStore()
            || pendingBytes - transaction.base().catalog().pendingBytes() > limitBytes / 4)) {
      storeAll(worker, transaction);
    }
  }

  /**
   * Rewrites a table once a third of it is dead, which renumbers its rows. So each deleted row
   * costs at most two more to be written. On a full disk the table stays as it is, and a draft
   * leaves it to its commit. A large table that has lost few rows to this transaction is left to
   * the {@link Compactor}.
   *
   * @return the new ids, if there are any
   */
  public static Optional<Renumbering> compactIfWasteful(
      Worker worker, WriteTransaction transaction, String name) {
    Table table = transaction.table(name);
    if (!transaction.ownsStore() || !isWasteful(table) || !isAffordable(transaction, table)) {
      return Optional.empty();
    }
    int mark = transaction.mark();
    try {
      TableRewriter.replace(worker, transaction, table, table.emptied(), UnaryOperator.identity());
      transaction.checkRoomToCommit();
      transaction.release(mark);
      return Optional.of(
          new Renumbering(table.deleted(transaction.store().file()), table.rowIds()));
    } catch (TenonException failure) {
      if (!Reserve.isExhausted(failure)) {
        throw failure;
      }
      transaction.rollBack(mark);
      return Optional.empty();
    }
  }

  /** Whether a rewrite would be small, or in proportion to what the transaction has done itself. */
  private static boolean isAffordable(WriteTransaction transaction, Table table) {
    Store store = transaction.store();
    Table before = transaction.base().catalog().tables().get(table.name());
    return before == null
        || !canRewriteInSteps(store, table)
        || storedBytes(store, table) <= AFFORDABLE_STEPS * store.upkeepStepBytes()
        || transaction.replacedTables().contains(table.name())
        || (table.deletions().count() - before.deletions().count()) * AFFORDABLE_SHARES
            >= table.rows();
  }

  /** An emulated device works only for the statements that name its tables. */
  static boolean canRewriteInSteps(Store store, Table table) {
    return table.device().equals(Table.MAIN_DEVICE)
        && !store.device(Table.MAIN_DEVICE).isEmulated();
  }

  static long storedBytes(Store store, Table table) {
    long pages =
        (long) FreeSpace.count(table.contents().data()) + FreeSpace.count(table.metadataPages());
    return pages * store.file().pageBytes();
  }

  static boolean isWasteful(Table table) {
    long dead = table.deletions().count();
    if (dead == 0) {
      return false;
    }
    TableContents contents = table.contents();
    int overflow = contents.overflowPages();
    // How large the dead values are is not known, so these count as dead once they have doubled.
    return overflow >= 2L * contents.settledOverflowPages() + MIN_DEAD_PAGES
        || (dead > table.rows() / 2
            && (dead >= MIN_DEAD_ROWS || contents.pages() + overflow >= MIN_DEAD_PAGES));
  }

  private static boolean tailsFitOneStep(WriteTransaction transaction) {
    Store store = transaction.store();
    for (String name : transaction.changedTables()) {
      Table table = transaction.table(name);
      if (table.tailBytes() > store.upkeepStepBytes(table)) {
        return false;
      }
    }
    return transaction.catalog().tailBytes() <= store.upkeepStepBytes();
  }

  private static void storeAll(Worker worker, WriteTransaction transaction) {
    for (String name : transaction.catalog().tables().keySet()) {
      store(worker, transaction, name);
    }
  }

  /** Stores one table's changes in pages. Ids are kept. */
  public static void store(Worker worker, WriteTransaction transaction, String name) {
    storeTail(worker, transaction, name);
    Table table = transaction.table(name);
    Deletions deletions = table.deletions();
    if (deletions.isStored()) {
      return;
    }
    PageFile file = transaction.store().file();
    List<Integer> pages = new ArrayList<>(deletions.pages());
    table
        .deleted(file)
        .changedChunks()
        .forEach(
            (chunk, bits) -> {
              pages.addAll(Collections.nCopies(Math.max(0, chunk + 1 - pages.size()), 0));
              int number = transaction.allocateMetadata(1);
              int old = pages.set(chunk, number);
              if (old != 0) {
                transaction.dropMetadata(old);
              }
              file.write(
                      worker,
                      transaction.metadataAccess(table.label()),
                      number,
                      List.of(Arrays.copyOf(bits, file.pageBytes())))
                  .await(worker);
            });
    transaction.setTable(
        TableSample.refresh(
            worker, transaction, table.withDeletions(Deletions.stored(pages, deletions.count()))));
  }

  /** Stores a table's tail, and its entries in the indexes. */
  public static void storeTail(Worker worker, WriteTransaction transaction, String name) {
    Table table = transaction.table(name);
    Tail tail = table.tail();
    if (tail.size() == 0) {
      return;
    }
    List<Index> indexes = new ArrayList<>();
    for (Index index : table.indexes()) {
      indexes.add(
          IndexWriter.add(worker, transaction, table, index, index.recent().from(new byte[0])));
    }
    transaction.setTable(table.withTail(Tail.EMPTY, indexes));
    TableLoader loader = new TableLoader(worker, transaction, transaction.table(name));
    TailBatch rows = new TailBatch(table, IntStream.range(0, table.columns().size()).toArray());
    for (int first = 0; first < tail.size(); first += Batch.CAPACITY) {
      int[] positions =
          IntStream.range(first, Math.min(tail.size(), first + Batch.CAPACITY)).toArray();
      loader.add(worker, rows.show(tail, positions, positions.length));
    }
    loader.finish(worker);
  }
}
