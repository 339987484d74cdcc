package dev.tenon.storage.transaction;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailBatch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a transaction has read, as conditions on rows. A commit clashes with it if a row that the
 * commit added or deleted meets one, so rows that were looked for and not found count too.
 */
public final class ReadSet {
  /** For work whose reads need not be known. It stays empty. */
  public static final ReadSet IGNORED = new ReadSet();

  /** A table that is read in more ways than this counts as read whole. */
  private static final int MAX_READS_OF_A_TABLE = 4096;

  private final Map<String, List<Read>> reads = new HashMap<>();
  private final Set<String> wholeTables = new HashSet<>();

  private record Read(List<Integer> columns, Predicate<Batch> anyRowMeets) {}

  public boolean isKept() {
    return this != IGNORED;
  }

  /** Takes a test of whether any of some rows, with those columns of the table, would be read. */
  public void add(String table, List<Integer> columns, Predicate<Batch> anyRowMeets) {
    if (isKept()) {
      add(table, new Read(columns, anyRowMeets));
    }
  }

  private synchronized void add(String table, Read read) {
    if (!wholeTables.contains(table)) {
      List<Read> known = reads.computeIfAbsent(table, any -> new ArrayList<>());
      known.add(read);
      if (known.size() > MAX_READS_OF_A_TABLE) {
        addWhole(table);
      }
    }
  }

  /** Notes a search of an index for the rows whose keys begin with some bytes. */
  public void addKey(String table, Index index, byte[] key) {
    if (isKept()) {
      add(table, index.columns(), startsWith(index, key));
    }
  }

  private static Predicate<Batch> startsWith(Index index, byte[] start) {
    List<KeyOrder> orders = index.orders();
    return rows -> {
      KeyBytes keys = KeyBytes.ofFirst(orders);
      for (int row = 0; row < rows.size(); row++) {
        int differs = Arrays.mismatch(keys.of(rows, row), start);
        if (differs < 0 || differs == start.length) {
          return true;
        }
      }
      return false;
    };
  }

  public void addWhole(String table) {
    if (isKept()) {
      synchronized (this) {
        wholeTables.add(table);
        reads.remove(table);
      }
    }
  }

  /** Takes over the reads of a set that no longer grows. */
  void addAll(ReadSet other) {
    other.wholeTables.forEach(this::addWhole);
    other.reads.forEach((table, all) -> all.forEach(read -> add(table, read)));
  }

  synchronized Set<String> tables() {
    return Sets.union(wholeTables, reads.keySet()).immutableCopy();
  }

  /** Whether any of some rows of a table, as {@link RowCodec} writes them, would have been read. */
  synchronized boolean covers(Table table, List<byte[]> rows) {
    List<Read> known = reads.get(table.name());
    if (known == null) {
      return !rows.isEmpty() && wholeTables.contains(table.name());
    }
    for (List<byte[]> part : Lists.partition(rows, Batch.CAPACITY)) {
      Map<List<Integer>, Batch> decoded = new HashMap<>();
      for (Read read : known) {
        if (read.anyRowMeets.test(
            decoded.computeIfAbsent(read.columns, columns -> TailBatch.of(table, columns, part)))) {
          return true;
        }
      }
    }
    return false;
  }
}
