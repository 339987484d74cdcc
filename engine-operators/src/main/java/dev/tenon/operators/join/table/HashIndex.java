package dev.tenon.operators.join.table;

import com.google.common.math.IntMath;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.operators.key.Keys;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * Open addressing over distinct keys of any type. A slot holds a chain's first row under a tag of
 * hash bits, so most misses and collisions are settled without touching a key.
 *
 * <p>A key is found by its print: the value itself for one whole number, else its hash. Finds by
 * hash are then checked a column at a time.
 */
final class HashIndex extends SlotIndex {
  private final Batch rows;
  private final int keyColumns;
  private final boolean exact;
  private final long[] prints;
  private final int[] slots;
  private final int shift;
  private final int rowBits;

  /** With {@code exact}, both inputs' key is one whole number that is never NULL. */
  HashIndex(Batch rows, int keyColumns, boolean exact) {
    super(rows.size());
    this.rows = rows;
    this.keyColumns = keyColumns;
    this.exact = exact;
    this.prints = exact ? rows.column(0).values() : new long[rows.size()];
    if (!exact) {
      Keys.hash(rows, keyColumns, prints);
    }
    int slotBits =
        Math.max(4, IntMath.log2(rows.size() + rows.size() / 2 + 1, RoundingMode.CEILING));
    this.slots = new int[1 << slotBits];
    this.shift = Long.SIZE - slotBits;
    this.rowBits = Integer.SIZE - Integer.numberOfLeadingZeros(rows.size());
  }

  private int tag(long spread) {
    return (int) (spread >>> 24) << rowBits;
  }

  /** The row in a slot that is not empty, or a negative number if the tag differs. */
  private int rowIn(int entry, int tag) {
    int rest = entry ^ tag;
    return rest >>> rowBits == 0 ? rest - 1 : -1;
  }

  @Override
  void insert(int from, int to) {
    int mask = slots.length - 1;
    for (int row = from; row < to; row++) {
      long spread = Hashing.spread(prints[row]);
      int tag = tag(spread);
      for (int slot = (int) (spread >>> shift); ; slot = (slot + 1) & mask) {
        int entry = (int) INTS.compareAndExchange(slots, slot, 0, tag | (row + 1));
        if (entry == 0) {
          break;
        }
        int head = rowIn(entry, tag);
        if (head >= 0
            && prints[head] == prints[row]
            && (exact || Keys.equal(rows, row, rows, head, keyColumns))) {
          // A slot keeps its key for good, so whichever row is replaced has that key.
          link(row, (int) INTS.getAndSet(slots, slot, tag | (row + 1)) ^ tag);
          break;
        }
      }
    }
  }

  @Override
  protected int find(Batch probe, int[] probeRows, int[] heads, long[] scratch) {
    int size = probe.size();
    long[] wanted = exact ? probe.column(0).values() : scratch;
    if (!exact) {
      Keys.hash(probe, keyColumns, scratch);
    }
    // The first loop has no branch, so its cache misses overlap.
    int candidates = 0;
    for (int row = 0; row < size; row++) {
      int entry = slots[(int) (Hashing.spread(wanted[row]) >>> shift)];
      probeRows[candidates] = row;
      candidates += (entry | -entry) >>> 31;
    }
    int count = 0;
    for (int i = 0; i < candidates; i++) {
      int row = probeRows[i];
      int head = head(wanted[row], null, row);
      probeRows[count] = row;
      heads[count] = head;
      count += ~head >>> 31;
    }
    return exact || Keys.allEqual(probe, probeRows, rows, heads, count, keyColumns)
        ? count
        : findByKey(probe, wanted, probeRows, heads);
  }

  /** The slow way, for a batch in which two keys have one hash. */
  private int findByKey(Batch probe, long[] wanted, int[] probeRows, int[] heads) {
    int count = 0;
    for (int row = 0; row < probe.size(); row++) {
      probeRows[count] = row;
      heads[count] = head(wanted[row], probe, row);
      count += heads[count] < 0 ? 0 : 1;
    }
    return count;
  }

  /** The first chain with a print, and with the row's very key if its batch is given; or -1. */
  private int head(long print, @Nullable Batch probe, int row) {
    long spread = Hashing.spread(print);
    int tag = tag(spread);
    int mask = slots.length - 1;
    for (int slot = (int) (spread >>> shift); slots[slot] != 0; slot = (slot + 1) & mask) {
      int head = rowIn(slots[slot], tag);
      if (head >= 0
          && prints[head] == print
          && (probe == null || Keys.equal(probe, row, rows, head, keyColumns))) {
        return head;
      }
    }
    return -1;
  }
}
