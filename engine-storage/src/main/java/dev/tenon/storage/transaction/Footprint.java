package dev.tenon.storage.transaction;

import com.google.common.collect.Lists;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailBatch;
import dev.tenon.storage.page.RowCodec;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.table.RowReader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one statement changed, in the terms by which it can clash with another transaction. */
final class Footprint {
  /** A resource, its lock and its entry in the history. */
  static final int CLAIM_BYTES = 250;

  private static final int ROW_OVERHEAD_BYTES = 24;

  /** The rows that were added to or deleted from each table, as {@link RowCodec} writes them. */
  final Map<String, List<byte[]>> rows = new HashMap<>();

  final Map<Resource, Use> claims = new LinkedHashMap<>();
  private long bytes;

  /** What was done with a row or a key. */
  enum Use {
    ADDED,
    REMOVED,
    /** A foreign key relies on it. */
    REFERENCED;

    LockMode mode() {
      return this == REFERENCED ? LockMode.SHARED : LockMode.EXCLUSIVE;
    }
  }

  /** The difference between two states of a draft, or null if it would take more than a limit. */
  static @Nullable Footprint between(
      Store store, Caller caller, Catalog before, Catalog after, long limitBytes) {
    Footprint footprint = new Footprint();
    for (Table table : after.tables().changedSince(before.tables())) {
      if (!footprint.addTable(store, caller, before.table(table.name()), table, limitBytes)) {
        return null;
      }
    }
    return footprint;
  }

  private boolean addTable(Store store, Caller caller, Table before, Table after, long limitBytes) {
    List<byte[]> added = new ArrayList<>();
    for (int row = before.tail().size(); row < after.tail().size(); row++) {
      added.add(counted(after.tail().row(row)));
    }
    long deleted = after.deletions().count() - before.deletions().count();
    if (bytes + (deleted + added.size()) * CLAIM_BYTES > limitBytes) {
      return false;
    }
    List<byte[]> removed = new ArrayList<>();
    if (deleted > 0) {
      RowReader reader = RowReader.ofAll(store, after, false, caller.io());
      after
          .deleted(store.file())
          .forEachSince(
              before.deleted(store.file()),
              after.rowIds(),
              id -> {
                if (bytes <= limitBytes) {
                  reader.fetch(
                      caller.worker(),
                      new long[] {id},
                      1,
                      (row, first) -> {
                        removed.add(counted(RowCodec.encode(row, 0)));
                        claim(rowOf(after, row, 0), Use.REMOVED);
                      });
                }
              });
    }
    claimKeys(after, added, removed);
    added.addAll(removed);
    rows.put(after.name(), added);
    return bytes <= limitBytes;
  }

  /** A key that an update leaves as it was is not claimed, so rows may go on referring to it. */
  private void claimKeys(Table table, List<byte[]> added, List<byte[]> removed) {
    for (Index index : table.indexes()) {
      if (index.isUnique()) {
        balances(table, index.columns(), added, removed)
            .forEach(
                (key, balance) -> {
                  if (balance != 0) {
                    claim(
                        new Resource(Resource.Kind.KEY, table.name(), index.name(), key),
                        balance > 0 ? Use.ADDED : Use.REMOVED);
                  }
                });
      }
    }
    for (ForeignKey reference : table.rules().foreignKeys()) {
      balances(table, table.positions(reference.columns()), added, removed)
          .forEach(
              (key, balance) -> {
                if (balance > 0) {
                  claim(
                      new Resource(
                          Resource.Kind.KEY, reference.parent(), reference.parentIndex(), key),
                      Use.REFERENCED);
                }
              });
    }
  }

  /** For each key without a NULL, how many more rows have it than before. */
  private static Map<ByteBuffer, Integer> balances(
      Table table, List<Integer> columns, List<byte[]> added, List<byte[]> removed) {
    Map<ByteBuffer, Integer> balances = new LinkedHashMap<>();
    count(table, columns, added, 1, balances);
    count(table, columns, removed, -1, balances);
    return balances;
  }

  private static void count(
      Table table,
      List<Integer> columns,
      List<byte[]> rows,
      int each,
      Map<ByteBuffer, Integer> balances) {
    for (List<byte[]> part : Lists.partition(rows, Batch.CAPACITY)) {
      KeyBytes keys = KeyBytes.ofFirst(columns.size());
      Batch batch = TailBatch.of(table, columns, part);
      for (int row = 0; row < batch.size(); row++) {
        if (!keys.hasNull(batch, row)) {
          balances.merge(ByteBuffer.wrap(keys.of(batch, row)), each, Integer::sum);
        }
      }
    }
  }

  /** Names a whole row by its first unique key that has no NULL, or else by all of its values. */
  static Resource rowOf(Table table, Batch rows, int row) {
    for (Index index : table.indexes()) {
      KeyBytes keys = index.keysOfRows();
      if (index.isUnique() && !keys.hasNull(rows, row)) {
        return new Resource(
            Resource.Kind.ROW, table.name(), index.name(), ByteBuffer.wrap(keys.of(rows, row)));
      }
    }
    return new Resource(
        Resource.Kind.ROW, table.name(), "", ByteBuffer.wrap(RowCodec.encode(rows, row)));
  }

  private byte[] counted(byte[] row) {
    bytes += ROW_OVERHEAD_BYTES + row.length;
    return row;
  }

  private void claim(Resource resource, Use use) {
    bytes += CLAIM_BYTES + resource.value().capacity();
    claims.merge(resource, use, (earlier, later) -> later == Use.REFERENCED ? earlier : later);
  }

  long bytes() {
    return bytes;
  }
}
