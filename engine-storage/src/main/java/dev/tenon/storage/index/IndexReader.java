package dev.tenon.storage.index;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.KeyRange;
import dev.tenon.storage.btree.TreeCursor;
import dev.tenon.storage.btree.TreeScan;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.store.Store;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Finds a table's live rows by one of its indexes, for one worker. */
public final class IndexReader {
  /** What {@link #find} returns for a key that no live row has. */
  public static final long ABSENT = -1;

  private final Index index;
  private final IndexPages pages;
  private final Deletions.Cursor deleted;
  private @Nullable TreeScan stored;
  private long found;

  public IndexReader(Store store, Table table, Index index, IoCounters io, boolean cached) {
    this.index = index;
    this.pages = new IndexPages(store, table, index, io, cached);
    this.deleted = table.deleted(store.file());
  }

  /**
   * Visits the rows whose keys are at least {@code low}, and begin with {@code high} or less. Both
   * are {@link KeyBytes} of the first columns. Returns false if the visitor did, which stops it.
   */
  public boolean forEach(Worker worker, byte[] low, byte[] high, LongPredicate visitor) {
    if (index.root() != TreeCursor.ABSENT && !visit(worker, stored(worker, low), high, visitor)) {
      return false;
    }
    return index.recent().memoryBytes() == 0
        || visit(worker, index.recent().from(low), high, visitor);
  }

  /**
   * Visits the rows whose keys are in a range, in the order of their keys or in its reverse.
   * Returns false if the visitor did, which stops it.
   */
  public boolean forEachInOrder(
      Worker worker, KeyRange range, boolean backward, LongPredicate visitor) {
    Entries older = null;
    if (index.root() != TreeCursor.ABSENT) {
      older =
          backward ? tree(worker).seekBackward(worker, range.high()) : stored(worker, range.low());
    }
    Entries newer = null;
    if (index.recent().memoryBytes() > 0) {
      newer =
          backward ? index.recent().backwardFrom(range.high()) : index.recent().from(range.low());
    }
    older = advance(worker, older, range, backward);
    newer = advance(worker, newer, range, backward);
    while (older != null || newer != null) {
      boolean takesOlder =
          newer == null
              || (older != null
                  && (Text.compare(older.bytes(), older.key(), newer.bytes(), newer.key()) <= 0)
                      != backward);
      long id = requireNonNull(takesOlder ? older : newer).value();
      if (!deleted.contains(id) && !visitor.test(id)) {
        return false;
      } else if (takesOlder) {
        older = advance(worker, older, range, backward);
      } else {
        newer = advance(worker, newer, range, backward);
      }
    }
    return true;
  }

  /** The entries, moved to their next; or null if that is outside the range. */
  private static @Nullable Entries advance(
      Worker worker, @Nullable Entries entries, KeyRange range, boolean backward) {
    boolean inside =
        entries != null
            && entries.next(worker)
            && (backward
                ? entries.compareStart(range.low()) >= 0
                : entries.compareStart(range.high()) < 0);
    return inside ? entries : null;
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

  /** The entries in pages, dead ones included, then those in memory. Each list is in order. */
  public List<Entries> allEntries(Worker worker) {
    byte[] low = {};
    return index.root() == TreeCursor.ABSENT
        ? List.of(index.recent().from(low))
        : List.of(stored(worker, low), index.recent().from(low));
  }

  private Entries stored(Worker worker, byte[] low) {
    return tree(worker).seek(worker, low);
  }

  private TreeScan tree(Worker worker) {
    if (stored == null) {
      stored = new TreeScan(worker, pages, index.root());
    }
    return stored;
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
