package dev.tenon.sql.write;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.index.IndexWriter;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.RowReader;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Adds many rows to an index at once: their keys are sorted within the budget, then merged in. */
public final class IndexBuilder {
  /** A key's bytes, then its row's id doubled, plus one if the key has a NULL. */
  private static final List<DataType> ENTRY_TYPES = List.of(DataType.VARCHAR, DataType.BIGINT);

  private final WriteScope scope;
  private final Table table;
  private final Index index;
  private final long fromRowId;

  private IndexBuilder(WriteScope scope, Table table, Index index, long fromRowId) {
    this.scope = scope;
    this.table = table;
    this.index = index;
    this.fromRowId = fromRowId;
  }

  /** Indexes the live rows from an id on, of a table that has no tail, and refuses duplicates. */
  public static void extend(
      WriteScope scope,
      WriteTransaction transaction,
      String name,
      String indexName,
      long fromRowId) {
    Table table = transaction.table(name);
    Index old = table.index(indexName);
    IndexBuilder builder = new IndexBuilder(scope, table, old, fromRowId);
    builder.withSorted(
        entries -> {
          Index built =
              IndexWriter.add(
                  scope.worker(), transaction, table, old, builder.new Checked(entries));
          transaction.setTable(
              table.withIndexes(
                  Lists.transform(
                      table.indexes(), index -> index.name().equals(indexName) ? built : index)));
        });
  }

  /** Rows that were loaded in key order need no sort, and so write nothing but their index. */
  private void withSorted(Consumer<BatchCursor> use) {
    if (ascends()) {
      use.accept(unsorted());
      return;
    }
    scope
        .resources()
        .accept(
            execution -> {
              try (ExternalSort sort =
                  new ExternalSort(
                      ENTRY_TYPES,
                      SortKey.leading(2),
                      execution.memory().reserveWork("building index " + index.name(), 1),
                      1,
                      blockBytes ->
                          new SpillRun(
                              execution.spills(), execution.io(), ENTRY_TYPES, blockBytes, true))) {
                unsorted().drainTo(scope.worker(), sort::add);
                use.accept(sort.finish(scope.worker()));
              }
            });
  }

  private boolean ascends() {
    BatchCursor cursor = unsorted();
    byte[] last = {};
    for (Batch entries; (entries = cursor.next(scope.worker())) != null; ) {
      Vector keys = entries.column(0);
      byte[] bytes = last;
      long previous = Text.reference(0, last.length);
      for (int row = 0; row < entries.size(); row++) {
        if (Text.compare(bytes, previous, keys.bytes(), keys.values()[row]) > 0) {
          return false;
        }
        bytes = keys.bytes();
        previous = keys.values()[row];
      }
      last =
          Arrays.copyOfRange(
              bytes, Text.offset(previous), Text.offset(previous) + Text.length(previous));
    }
    return true;
  }

  private BatchCursor unsorted() {
    RowReader reader = scope.readKeys(table, index.columns());
    KeyBytes keys = index.keysOfColumns();
    Deletions.Cursor deleted = table.deleted(scope.store().file());
    RowBuffer entries = new RowBuffer(ENTRY_TYPES);
    long[] ids = new long[Batch.CAPACITY];
    long[] next = {fromRowId};
    return worker -> {
      int count = 0;
      for (; count < ids.length && next[0] < table.rowIds(); next[0]++) {
        ids[count] = next[0];
        count += deleted.contains(next[0]) ? 0 : 1;
      }
      entries.clear();
      reader.fetch(
          worker,
          ids,
          count,
          (rows, first) -> {
            Vector encoded = keys.encode(worker, rows);
            entries.extend(rows.size());
            for (int row = 0; row < rows.size(); row++) {
              index.checkKeyFits(
                  Text.length(encoded.values()[row]), scope.store().file().pageBytes());
              entries.column(0).set(first + row, encoded, row);
              entries.column(1).values()[first + row] =
                  2 * ids[first + row] + (keys.hasNull(rows, row) ? 1 : 0);
            }
          });
      return count == 0 ? null : entries;
    };
  }

  /** Sorted entries, each of which is first compared with the one before and with the old tree. */
  private final class Checked implements Entries {
    private final BatchCursor cursor;
    private final IndexReader old = scope.search(table, index);
    private Batch entries = new RowBuffer(ENTRY_TYPES);
    private Vector keys = entries.column(0);
    private long[] tagged = {};
    private int row;
    private byte[] previous = {};

    Checked(BatchCursor cursor) {
      this.cursor = cursor;
    }

    @Override
    public boolean next(Worker worker) {
      if (++row >= entries.size()) {
        Batch more = cursor.next(worker);
        if (more == null) {
          return false;
        }
        entries = more;
        keys = more.column(0);
        tagged = more.column(1).values();
        row = 0;
      }
      if (index.isUnique() && tagged[row] % 2 == 0) {
        byte[] key = copyKey();
        if (Arrays.equals(key, previous) || old.find(worker, key) != IndexReader.ABSENT) {
          throw Violations.duplicate(scope, table, index, value());
        }
        previous = key;
      }
      return true;
    }

    @Override
    public byte[] bytes() {
      return keys.bytes();
    }

    @Override
    public long key() {
      return keys.values()[row];
    }

    @Override
    public long value() {
      return tagged[row] / 2;
    }
  }
}
