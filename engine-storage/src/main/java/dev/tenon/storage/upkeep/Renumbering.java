package dev.tenon.storage.upkeep;

import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.catalog.Deletions;

/** The ids that a table's rows get when the deleted ones are left out. */
public final class Renumbering {
  private static final int WORDS_PER_BLOCK = 8;

  private final Deletions.Cursor deleted;
  private final long rowIds;
  private final long[] deletedBeforeBlock;

  Renumbering(Deletions.Cursor deleted, long rowIds) {
    this.deleted = deleted;
    this.rowIds = rowIds;
    this.deletedBeforeBlock =
        new long[deleted.isEmpty() ? 0 : (int) (rowIds / Long.SIZE / WORDS_PER_BLOCK) + 1];
    for (int block = 1; block < deletedBeforeBlock.length; block++) {
      deletedBeforeBlock[block] = deletedBefore(block - 1, (long) block * WORDS_PER_BLOCK);
    }
    // With its last word read, the cursor holds the whole bitmap, whose pages may then be freed.
    deleted.word(rowIds / Long.SIZE);
  }

  private long deletedBefore(int block, long endWord) {
    long count = deletedBeforeBlock[block];
    for (long word = (long) block * WORDS_PER_BLOCK; word < endWord; word++) {
      count += Long.bitCount(deleted.word(word));
    }
    return count;
  }

  /** The new id of a row that was live, or that has been added since, for one thread at a time. */
  public long of(long rowId) {
    if (deleted.isEmpty()) {
      return rowId;
    }
    long known = Math.min(rowId, rowIds);
    long word = known / Long.SIZE;
    return rowId
        - deletedBefore((int) (word / WORDS_PER_BLOCK), word)
        - Long.bitCount(deleted.word(word) & ((1L << known) - 1));
  }

  /** Entries of live rows, with their new ids. */
  Entries applyTo(Entries entries) {
    return new Entries() {
      @Override
      public boolean next(Worker worker) {
        return entries.next(worker);
      }

      @Override
      public byte[] bytes() {
        return entries.bytes();
      }

      @Override
      public long key() {
        return entries.key();
      }

      @Override
      public long value() {
        return of(entries.value());
      }
    };
  }
}
