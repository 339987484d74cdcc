package dev.tenon.storage.index;

import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.KeyRange;
import dev.tenon.storage.btree.MergedEntries;
import dev.tenon.storage.btree.TreeScan;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds a table's live rows by one of its indexes, for one worker. */
public final class IndexReader {
  /** What {@link #find} returns for a key that no live row has. */
  public static final long ABSENT = -1;

  private final Index index;
  private final IndexPages pages;
  private final Deletions.Cursor deleted;
  private final @Nullable TreeScan[] trees;
  private long found;

  public IndexReader(Store store, Table table, Index index, IoCounters io, boolean cached) {
    this.index = index;
    this.trees = new TreeScan[index.levels().size()];
    this.pages = new IndexPages(store, table, index, io, cached);
    this.deleted = table.deleted(store.file());
  }

  /**
   * Visits the rows whose keys are at least {@code low}, and begin with {@code high} or less. Both
   * are {@link KeyBytes} of the first columns. The newest levels come first. Returns false if the
   * visitor did, which stops it.
   */
  public boolean forEach(Worker worker, byte[] low, byte[] high, LongPredicate visitor) {
    if (index.recent().memoryBytes() > 0
        && !visit(worker, index.recent().from(low), high, visitor)) {
      return false;
    }
    for (int level = trees.length - 1; level >= 0; level--) {
      if (!visit(worker, tree(worker, level).seek(worker, low), high, visitor)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Visits the rows whose keys are in a range, in the order of their keys or in its reverse.
   * Returns false if the visitor did, which stops it.
   */
  public boolean forEachInOrder(
      Worker worker, KeyRange range, boolean backward, Predicate<Entries> visitor) {
    Entries entries = entries(worker, backward ? range.high() : range.low(), backward);
    while (entries.next(worker)
        && (backward
            ? entries.compareStart(range.low()) >= 0
            : entries.compareStart(range.high()) < 0)) {
      if (!deleted.contains(entries.value()) && !visitor.test(entries)) {
        return false;
      }
    }
    return true;
  }

  /** The id of a row whose key begins with some bytes. */
  public long find(Worker worker, byte[] key) {
    return findOther(worker, key, ABSENT);
  }

  /** The same, leaving one row out. */
  public long findOther(Worker worker, byte[] key, long rowId) {
    boolean none =
        forEach(
            worker,
            key,
            key,
            id -> {
              found = id;
              return id == rowId;
            });
    return none ? ABSENT : found;
  }

  /** All entries in order, with those of deleted rows that pages still hold. */
  public Entries allEntries(Worker worker) {
    return entries(worker, new byte[0], false);
  }

  private Entries entries(Worker worker, byte[] bound, boolean backward) {
    if (trees.length == 1 && index.recent().memoryBytes() == 0) {
      return backward
          ? tree(worker, 0).seekBackward(worker, bound)
          : tree(worker, 0).seek(worker, bound);
    }
    List<Entries> lists = new ArrayList<>(trees.length + 1);
    for (int level = 0; level < trees.length; level++) {
      TreeScan tree = tree(worker, level);
      lists.add(backward ? tree.seekBackward(worker, bound) : tree.seek(worker, bound));
    }
    if (index.recent().memoryBytes() > 0) {
      lists.add(backward ? index.recent().backwardFrom(bound) : index.recent().from(bound));
    }
    return MergedEntries.of(lists, backward);
  }

  private TreeScan tree(Worker worker, int level) {
    TreeScan tree = trees[level];
    if (tree == null) {
      tree = new TreeScan(worker, pages, index.levels().get(level).root());
      trees[level] = tree;
    }
    return tree;
  }

  private boolean visit(Worker worker, Entries entries, byte[] high, LongPredicate visitor) {
    while (entries.next(worker) && entries.compareStart(high) <= 0) {
      if (!deleted.contains(entries.value()) && !visitor.test(entries.value())) {
        return false;
      }
    }
    return true;
  }
}
