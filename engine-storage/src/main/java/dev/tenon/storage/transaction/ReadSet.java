package dev.tenon.storage.transaction;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multisets;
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

  /** Beyond this many, the table that has been read in the most ways counts as read whole. */
  private static final int MAX_READS = 16_384;

  private final List<Read> reads = new ArrayList<>(2);
  private Set<String> wholeTables = Set.of();

  private record Read(String table, List<Integer> columns, Predicate<Batch> anyRowMeets) {}

  public boolean isKept() {
    return this != IGNORED;
  }

  /** Takes a test of whether any of some rows, with those columns of the table, would be read. */
  public void add(String table, List<Integer> columns, Predicate<Batch> anyRowMeets) {
    if (isKept()) {
      add(new Read(table, columns, anyRowMeets));
    }
  }

  private synchronized void add(Read read) {
    if (!wholeTables.contains(read.table)) {
      reads.add(read);
    }
    if (reads.size() > MAX_READS) {
      addWhole(
          Multisets.copyHighestCountFirst(HashMultiset.create(Lists.transform(reads, Read::table)))
              .iterator()
              .next());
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
        if (!wholeTables.contains(table)) {
          wholeTables = Sets.union(wholeTables, Set.of(table)).immutableCopy();
          reads.removeIf(read -> read.table.equals(table));
        }
      }
    }
  }

  /** Takes over the reads of a set that no longer grows. */
  void addAll(ReadSet other) {
    if (!other.wholeTables.isEmpty()) {
      other.wholeTables.forEach(this::addWhole);
    }
    for (Read read : other.reads) {
      add(read);
    }
  }

  synchronized Set<String> tables() {
    Set<String> tables = new HashSet<>(wholeTables);
    reads.forEach(read -> tables.add(read.table));
    return tables;
  }

  /** Whether any of some rows of a table, as {@link RowCodec} writes them, would have been read. */
  synchronized boolean covers(Table table, List<byte[]> rows) {
    if (wholeTables.contains(table.name())) {
      return !rows.isEmpty();
    }
    for (List<byte[]> part : Lists.partition(rows, Batch.CAPACITY)) {
      Map<List<Integer>, Batch> decoded = new HashMap<>();
      for (Read read : reads) {
        if (read.table.equals(table.name())
            && read.anyRowMeets.test(
                decoded.computeIfAbsent(
                    read.columns, columns -> TailBatch.of(table, columns, part)))) {
          return true;
        }
      }
    }
    return false;
  }
}
