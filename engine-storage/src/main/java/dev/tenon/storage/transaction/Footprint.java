package dev.tenon.storage.transaction;

import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.RowCodec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** What one statement changed, in the terms by which it can clash with another transaction. */
final class Footprint {
  /** A resource, its lock and its entry in the history. */
  static final int CLAIM_BYTES = 250;

  private static final int ROW_OVERHEAD_BYTES = 24;
  private static final List<KeyOrder> ASCENDING = KeyOrder.ascending(Integer.MAX_VALUE);

  /** The rows that were added to or deleted from each table, as {@link RowCodec} writes them. */
  final Map<String, List<byte[]>> rows = new HashMap<>(2);

  final Map<Resource, Use> claims = new LinkedHashMap<>(4);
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
      RemovedRows removed, Caller caller, Catalog before, Catalog after, long limitBytes) {
    Footprint footprint = new Footprint();
    for (Table table : after.tables().changedSince(before.tables())) {
      if (!footprint.addTable(removed, caller, before.table(table.name()), table, limitBytes)) {
        return null;
      }
    }
    return footprint;
  }

  private boolean addTable(
      RemovedRows removed, Caller caller, Table before, Table after, long limitBytes) {
    int added = after.tail().size() - before.tail().size();
    long deleted = after.deletions().count() - before.deletions().count();
    if (bytes + (deleted + added) * CLAIM_BYTES > limitBytes) {
      return false;
    }
    List<byte[]> changed = new ArrayList<>(Math.max(0, added + (int) deleted));
    for (int row = before.tail().size(); row < after.tail().size(); row++) {
      changed.add(counted(after.tail().row(row)));
    }
    added = changed.size();
    KeyBytes keys = new KeyBytes();
    if (deleted > 0) {
      removed.forEach(
          caller,
          before,
          after,
          () -> bytes <= limitBytes,
          row -> {
            changed.add(counted(row));
            claim(rowOf(keys, after, row), Use.REMOVED);
          });
    }
    claimKeys(keys, after, changed, added);
    rows.put(after.name(), changed);
    return bytes <= limitBytes;
  }

  /**
   * Takes the rows that were added, and then those removed. A key that an update leaves as it was
   * is not claimed, so rows may go on referring to it.
   */
  private void claimKeys(KeyBytes keys, Table table, List<byte[]> changed, int added) {
    for (Index index : table.indexes()) {
      if (index.isUnique()) {
        forEachBalance(
            row -> keyOf(keys, table, index.columns(), row),
            changed,
            added,
            (key, balance) ->
                claim(
                    new Resource(Resource.Kind.KEY, table.name(), index.name(), key),
                    balance > 0 ? Use.ADDED : Use.REMOVED));
      }
    }
    for (ForeignKey reference : table.rules().foreignKeys()) {
      List<Integer> columns = table.positions(reference.columns());
      forEachBalance(
          row -> keyOf(keys, table, columns, row),
          changed,
          added,
          (key, balance) -> {
            if (balance > 0) {
              claim(
                  new Resource(Resource.Kind.KEY, reference.parent(), reference.parentIndex(), key),
                  Use.REFERENCED);
            }
          });
    }
  }

  /** Visits each key that more or fewer rows have than before, with how many more. */
  @SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole key.
  private static void forEachBalance(
      Function<byte[], byte @Nullable []> keyOf,
      List<byte[]> changed,
      int added,
      ObjIntConsumer<byte[]> visitor) {
    if (changed.size() <= 2 && added <= 1 && changed.size() - added <= 1) {
      byte[] gained = added == 0 ? null : keyOf.apply(changed.get(0));
      byte[] lost = added == changed.size() ? null : keyOf.apply(changed.get(added));
      if (gained != null && !Arrays.equals(gained, lost)) {
        visitor.accept(gained, 1);
      }
      if (lost != null && !Arrays.equals(gained, lost)) {
        visitor.accept(lost, -1);
      }
      return;
    }
    Map<ByteBuffer, Integer> balances = new LinkedHashMap<>();
    for (int row = 0; row < changed.size(); row++) {
      byte[] key = keyOf.apply(changed.get(row));
      if (key != null) {
        balances.merge(ByteBuffer.wrap(key), row < added ? 1 : -1, Integer::sum);
      }
    }
    balances.forEach(
        (key, balance) -> {
          if (balance != 0) {
            visitor.accept(key.array(), balance);
          }
        });
  }

  /** Null if the key has a NULL, and so equals no other. */
  private static byte @Nullable [] keyOf(
      KeyBytes keys, Table table, List<Integer> columns, byte[] row) {
    for (int i = 0; i < columns.size(); i++) {
      if (RowCodec.isNull(row, RowCodec.find(row, columns.get(i)))) {
        return null;
      }
    }
    return keys.ofRow(row, table.columns(), columns, ASCENDING);
  }

  /** Names a row by its first unique key that has no NULL, or else by all of its values. */
  static Resource rowOf(KeyBytes keys, Table table, byte[] row) {
    for (Index index : table.indexes()) {
      byte[] key = index.isUnique() ? keyOf(keys, table, index.columns(), row) : null;
      if (key != null) {
        return new Resource(Resource.Kind.ROW, table.name(), index.name(), key);
      }
    }
    return new Resource(Resource.Kind.ROW, table.name(), "", row);
  }

  private byte[] counted(byte[] row) {
    bytes += ROW_OVERHEAD_BYTES + row.length;
    return row;
  }

  private void claim(Resource resource, Use use) {
    bytes += CLAIM_BYTES + resource.valueBytes();
    claims.merge(resource, use, (earlier, later) -> later == Use.REFERENCED ? earlier : later);
  }

  long bytes() {
    return bytes;
  }
}
