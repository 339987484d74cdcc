package dev.tenon.storage.transaction;

import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.table.RowReader;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows that one transaction's statements delete. It keeps its reader from one to the
 * next.
 */
final class RemovedRows {
  private final Store store;
  private @Nullable Table stored;
  private @Nullable RowReader reader;

  RemovedRows(Store store) {
    this.store = store;
  }

  /**
   * Visits, as {@link RowCodec} writes them, the rows that only the earlier state of a table has.
   */
  void forEach(
      Caller caller, Table before, Table after, BooleanSupplier wanted, Consumer<byte[]> visitor) {
    after
        .deleted(store.file())
        .forEachSince(
            before.deleted(store.file()),
            after.rowIds(),
            id -> {
              if (wanted.getAsBoolean()) {
                long position = id - after.contents().rows();
                visitor.accept(
                    position >= 0
                        ? after.tail().row((int) position)
                        : readerOf(caller, after).encoded(caller.worker(), id));
              }
            });
  }

  @SuppressWarnings("ReferenceEquality") // Pages that have not changed are the same object.
  private RowReader readerOf(Caller caller, Table table) {
    if (reader == null
        || stored == null
        || stored.contents() != table.contents()
        || stored.columns() != table.columns()) {
      stored = table;
      reader = RowReader.ofAll(store, table, false, caller.io());
    }
    return reader;
  }
}
