package dev.tenon.storage.upkeep;

import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.Tail;
import dev.tenon.storage.catalog.TailEditor;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.RowReader;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Rewrites one table without its dead rows, a step at a time, while commits go on changing it. It
 * copies a snapshot into pages that no commit knows, so a crash merely frees them. It then adds the
 * rows that have come since, and at last takes the table's place.
 */
final class Compaction implements AutoCloseable {
  private static final int ROWS_AT_ONCE = 64;

  private final Store store;
  private final Snapshot snapshot;
  private final Table frozen;
  private final TableCopy copy;

  /** The new table so far, while it is set aside. */
  private Table fresh;

  /** The first id, in the old table, of the rows that the new one lacks. */
  private long nextRowId;

  Compaction(Store store, String name) {
    this.store = store;
    this.snapshot = store.headSnapshot();
    this.frozen = snapshot.catalog().table(name);
    this.copy = new TableCopy(store, frozen, name, UnaryOperator.identity());
    this.fresh = frozen.emptied();
    this.nextRowId = frozen.rowIds();
  }

  String table() {
    return frozen.name();
  }

  /** Whether the table still has the definition under which it is being copied. */
  boolean suits(Table current) {
    return current.isDefinedAs(frozen);
  }

  /** Does a step in a transaction that has no changes, and returns whether it has caught up. */
  boolean advance(Worker worker, WriteTransaction transaction, long bytes) {
    Table current = transaction.table(table());
    transaction.setTable(fresh);
    boolean copied = copy.advance(worker, transaction, bytes);
    if (copied) {
      addLaterRows(worker, transaction, current, bytes);
    }
    fresh = transaction.table(table());
    transaction.setAside();
    return copied && nextRowId == current.rowIds();
  }

  /** Those that have been deleted come too, so that all keep their distance. */
  private void addLaterRows(
      Worker worker, WriteTransaction transaction, Table current, long bytes) {
    RowReader reader = RowReader.ofAll(store, current, false, transaction.io());
    Table grown = transaction.table(table());
    while (nextRowId < current.rowIds()
        && grown.tailBytes() < Math.min(bytes, store.pendingLimitBytes())) {
      long[] ids = LongStream.range(nextRowId, current.rowIds()).limit(ROWS_AT_ONCE).toArray();
      TailEditor editor = new TailEditor(store.file(), grown);
      reader.fetch(
          worker,
          ids,
          ids.length,
          (rows, first) -> IntStream.range(0, rows.size()).forEach(row -> editor.add(rows, row)));
      grown = editor.finish();
      nextRowId += ids.length;
    }
    transaction.setTable(grown);
    Upkeep.storeTail(worker, transaction, table());
  }

  /** Once it has caught up: commits the new table, having announced its ids. */
  void finish(Worker worker, WriteTransaction transaction, Consumer<Renumbering> announce) {
    Table current = transaction.table(table());
    TailEditor editor = new TailEditor(store.file(), fresh);
    current
        .deleted(store.file())
        .forEachSince(
            frozen.deleted(store.file()), current.rowIds(), id -> editor.delete(copy.ids().of(id)));
    transaction.dropTable(current);
    transaction.setTable(
        current
            .withContents(fresh.contents())
            .withTail(Tail.EMPTY, fresh.indexes())
            .withDeletions(editor.finish().deletions()));
    announce.accept(copy.ids());
    Upkeep.checkpoint(worker, transaction, WriteTransaction.Log.KEEP);
    fresh = frozen.emptied();
  }

  /** Frees the new table's pages, unless it has been committed. */
  @Override
  public void close() {
    store.discard(fresh);
    snapshot.close();
  }
}
