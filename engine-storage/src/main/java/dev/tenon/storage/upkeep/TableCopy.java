package dev.tenon.storage.upkeep;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.Portions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TableContents;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.index.IndexWriter;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.RowReader;
import dev.tenon.storage.table.TableLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a table's live rows into an empty one, and then its indexes, in as many steps as wanted.
 */
final class TableCopy {
  private final Store source;
  private final Table table;
  private final String name;
  private final UnaryOperator<Batch> reshape;
  private final Renumbering ids;
  private long nextRowId;
  private int nextIndex;
  private @Nullable Portions entries;

  /** Takes a table that stays readable, and the name of the one to fill. */
  TableCopy(Store source, Table table, String name, UnaryOperator<Batch> reshape) {
    this.source = source;
    this.table = table;
    this.name = name;
    this.reshape = reshape;
    this.ids = new Renumbering(table.deleted(source.file()), table.rowIds());
  }

  Renumbering ids() {
    return ids;
  }

  /** Reads about so many more bytes, and returns whether all has been copied. */
  boolean advance(Worker worker, WriteTransaction transaction, long bytes) {
    long left = table.rows() == 0 ? 0 : bytes - copyRows(worker, transaction, bytes);
    int indexes = transaction.table(name).indexes().size();
    while (left > 0 && nextRowId == table.rowIds() && nextIndex < indexes) {
      left -= copyEntries(worker, transaction, left);
    }
    return table.rows() == 0 || (nextRowId == table.rowIds() && nextIndex == indexes);
  }

  private long copyRows(Worker worker, WriteTransaction transaction, long bytes) {
    if (nextRowId == table.rowIds()) {
      return 0;
    }
    TableContents contents = table.contents();
    // Each page of rows stands for its share of the long strings.
    long pageBytes =
        source.file().pageBytes() * (1L + contents.overflowPages() / Math.max(1, contents.pages()));
    int pages = (int) Math.max(1, Math.min(contents.pages(), bytes / pageBytes));
    TableLoader loader = new TableLoader(worker, transaction, transaction.table(name));
    nextRowId =
        RowReader.ofAll(source, table, false, transaction.io())
            .forEachLive(worker, nextRowId, pages, rows -> loader.add(worker, reshape.apply(rows)));
    loader.finish(worker);
    return pages * pageBytes;
  }

  private long copyEntries(Worker worker, WriteTransaction transaction, long bytes) {
    Table target = transaction.table(name);
    List<Index> indexes = new ArrayList<>(target.indexes());
    Index index = indexes.get(nextIndex);
    Portions portions =
        entries != null
            ? entries
            : new Portions(
                new IndexReader(source, table, table.index(index.name()), transaction.io(), false)
                    .allEntries(worker),
                table.deleted(source.file())::contains);
    long before = portions.nodeBytes();
    Entries portion = portions.until(() -> portions.nodeBytes() - before >= bytes);
    indexes.set(
        nextIndex, IndexWriter.add(worker, transaction, target, index, ids.applyTo(portion)));
    transaction.setTable(target.withIndexes(indexes));
    entries = portions.hasEnded() ? null : portions;
    nextIndex += portions.hasEnded() ? 1 : 0;
    return portions.nodeBytes() - before;
  }
}
