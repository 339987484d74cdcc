package dev.tenon.storage.catalog;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.RangeSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.btree.MemoryTree;
import java.util.Collection;
import java.util.List;

/**
 * B+-trees from keys to row ids. Deleting a stored row leaves its entry, which readers pass over.
 *
 * @param columns the table's columns that make up the key
 * @param orders the order of each of them
 * @param levels the trees, from that of the oldest entries to that of the newest; mostly just one
 * @param pages all of the trees' pages, which are on the main device
 * @param recent the entries of the live rows in the table's {@link Tail}
 */
public record Index(
    String name,
    Kind kind,
    List<Integer> columns,
    List<KeyOrder> orders,
    List<Level> levels,
    ImmutableRangeSet<Integer> pages,
    MemoryTree recent) {
  /**
   * One of the trees.
   *
   * @param sweep the key from which its entries are next moved to the level before it
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Level(long root, byte[] sweep) {
    public Level(long root) {
      this(root, new byte[0]);
    }
  }

  /** Why an index exists. */
  public enum Kind {
    PRIMARY_KEY,
    UNIQUE_CONSTRAINT,
    UNIQUE_INDEX,
    PLAIN_INDEX
  }

  public static Index empty(String name, Kind kind, List<Integer> columns) {
    return empty(name, kind, columns, KeyOrder.ascending(columns.size()));
  }

  public static Index empty(String name, Kind kind, List<Integer> columns, List<KeyOrder> orders) {
    return new Index(
        name,
        kind,
        List.copyOf(columns),
        List.copyOf(orders),
        List.of(),
        ImmutableRangeSet.of(),
        MemoryTree.EMPTY);
  }

  /** The same index without entries. */
  public Index emptied() {
    return empty(name, kind, columns, orders);
  }

  /** Makes its keys from whole rows of its table. */
  public KeyBytes keysOfRows() {
    return new KeyBytes(columns, orders);
  }

  /** Makes its keys from rows that begin with its columns. */
  public KeyBytes keysOfColumns() {
    return KeyBytes.ofFirst(orders);
  }

  public boolean isUnique() {
    return kind != Kind.PLAIN_INDEX;
  }

  /** Whether it was declared with its table, and not by CREATE INDEX. */
  public boolean isConstraint() {
    return kind == Kind.PRIMARY_KEY || kind == Kind.UNIQUE_CONSTRAINT;
  }

  public Index withName(String other) {
    return new Index(other, kind, columns, orders, levels, pages, recent);
  }

  public Index withRecent(MemoryTree changed) {
    return new Index(name, kind, columns, orders, levels, pages, changed);
  }

  /** The same index with other trees, and no entries in memory. */
  public Index withStored(List<Level> trees, RangeSet<Integer> theirPages) {
    return new Index(
        name,
        kind,
        columns,
        orders,
        List.copyOf(trees),
        ImmutableRangeSet.copyOf(theirPages),
        MemoryTree.EMPTY);
  }

  /** A node must have room for several keys. */
  public void checkKeyFits(int keyBytes, int pageBytes) {
    if (keyBytes > pageBytes / 4) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a key of index "
              + name
              + " takes "
              + keyBytes
              + " bytes, and this database's page_size allows "
              + pageBytes / 4);
    }
  }

  /** What errors call it. */
  public String label(Table table) {
    return "index " + name + " of " + table.label();
  }

  /** Its first columns, for as long as they are among some. */
  public List<Integer> leading(Collection<Integer> among) {
    return columns.stream().takeWhile(among::contains).toList();
  }
}
