package dev.tenon.storage.index;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.Portions;
import dev.tenon.storage.btree.TreeCut;
import dev.tenon.storage.btree.TreeMerge;
import dev.tenon.storage.btree.TreeScan;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;

/**
 * Adds entries to an index's pages, copying on write, at a cost that is bounded by how many there
 * are.
 *
 * <p>Entries that are scattered over a large tree would each cost a page. So they go to the newest
 * level only for as long as that is cheap, and the rest start a level of their own. Each addition
 * also moves a stretch of every level's keys to the level before it. A level thus settles at about
 * a tenth of the size of that one, where its stretches are dense enough to keep up, and vanishes
 * when the scattered additions end.
 */
public final class IndexWriter extends IndexPages {
  /** Beyond a step of upkeep, the newest level may cost this many times what it is given. */
  private static final int ADDING_SHARES = 8;

  /** Each move to an older level may cost this many times what was added. */
  private static final int MOVING_SHARES = 5;

  private static final int MIN_MOVING_PAGES = 2;

  private final Worker worker;
  private final WriteTransaction transaction;
  private final RangeSet<Integer> pages;
  private final List<Index.Level> levels;
  private final LongPredicate dead;
  private final long stepBytes;
  private long writtenBytes;

  private IndexWriter(Worker worker, WriteTransaction transaction, Table table, Index index) {
    super(transaction.store(), table, index, transaction.io(), true);
    this.worker = worker;
    this.transaction = transaction;
    this.pages = TreeRangeSet.create(index.pages());
    this.levels = new ArrayList<>(index.levels());
    this.dead = table.deleted(file)::contains;
    this.stepBytes = transaction.store().upkeepStepBytes(table);
  }

  /**
   * An index with more stored entries, and none in memory. Their rows must follow all that it has.
   */
  public static Index add(
      Worker worker, WriteTransaction transaction, Table table, Index index, Entries added) {
    IndexWriter writer = new IndexWriter(worker, transaction, table, index);
    Portions entries = new Portions(added, id -> false);
    writer.addToNewest(entries);
    long movingBytes =
        Math.max(
            (long) MIN_MOVING_PAGES * writer.file.pageBytes(), MOVING_SHARES * entries.nodeBytes());
    for (int level = 1; level < writer.levels.size(); ) {
      level += writer.moveSome(level, movingBytes) ? 1 : 0;
    }
    return index.withStored(writer.levels, writer.pages);
  }

  private void addToNewest(Portions entries) {
    if (!levels.isEmpty()) {

      mergeInto(
          levels.size() - 1,
          entries.until(() -> writtenBytes > stepBytes + ADDING_SHARES * entries.nodeBytes()));
    }
    long root = merge(ABSENT, entries.until(() -> false));
    if (root != ABSENT) {
      levels.add(new Index.Level(root));
    }
  }

  /** Moves a level's next stretch to the level before it, and returns whether the level remains. */
  private boolean moveSome(int level, long mostBytes) {
    Index.Level from = levels.get(level);
    TreeScan scan = new TreeScan(worker, this, from.root()).seek(worker, from.sweep());
    Portions moved = new Portions(scan, dead);
    long limit = writtenBytes + mostBytes;
    mergeInto(level - 1, moved.until(() -> writtenBytes > limit || moved.nodeBytes() > mostBytes));
    byte[] sweep = moved.hasEnded() ? new byte[0] : scan.copyKey();
    long root =
        new TreeCut(worker, this, nodeBytes(), from.sweep(), moved.passed(), this::drop)
            .outOf(from.root());
    if (root == ABSENT) {
      levels.remove(level);
      return false;
    }
    levels.set(level, new Index.Level(root, sweep));
    return true;
  }

  private void mergeInto(int level, Entries entries) {
    Index.Level old = levels.get(level);
    levels.set(level, new Index.Level(merge(old.root(), entries), old.sweep()));
  }

  private long merge(long root, Entries entries) {
    return new TreeMerge(worker, this, nodeBytes(), entries, dead, this::drop).into(root);
  }

  private int nodeBytes() {
    return file.pageBytes() - PageFormat.TRAILER_BYTES;
  }

  @Override
  public long write(Worker writing, byte[] node) {
    int number = transaction.allocateMetadata(1);
    pages.add(Range.closedOpen(number, number + 1));
    file.write(writing, access(), number, List.of(Arrays.copyOf(node, file.pageBytes())))
        .await(writing);
    writtenBytes += file.pageBytes();
    return number;
  }

  private void drop(long number) {
    pages.remove(Range.closedOpen((int) number, (int) number + 1));
    transaction.dropMetadata((int) number);
  }
}
