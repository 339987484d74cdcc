package dev.tenon.operators.join.table;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.filter.KeyBitmap;

/**
 * A perfect hash for one whole-number key of narrow range: a key's slot is the count of smaller
 * keys, read from their bitmap. Probes that come in key order read memory in order too.
 */
final class RankIndex extends SlotIndex {
  private final long[] keys;
  private final KeyBitmap bitmap;
  private final int[] ranks;
  private final int[] slots;

  RankIndex(long[] keys, int rows, KeyBitmap bitmap) {
    super(rows);
    this.keys = keys;
    this.bitmap = bitmap;
    long[] words = bitmap.words();
    ranks = new int[words.length];
    int distinct = 0;
    for (int word = 0; word < words.length; word++) {
      ranks[word] = distinct;
      distinct += Long.bitCount(words[word]);
    }
    slots = new int[distinct];
  }

  private int slotOf(long key) {
    int bit = (int) (key - bitmap.min());
    return ranks[bit >>> 6] + Long.bitCount(bitmap.words()[bit >>> 6] & ((1L << bit) - 1));
  }

  @Override
  void insert(int from, int to) {
    if (slots.length == next.length) {
      // No two rows share a slot, so workers cannot collide.
      for (int row = from; row < to; row++) {
        slots[slotOf(keys[row])] = row + 1;
      }
      return;
    }
    for (int row = from; row < to; row++) {
      link(row, (int) INTS.getAndSet(slots, slotOf(keys[row]), row + 1));
    }
  }

  @Override
  protected int find(Batch probe, int[] probeRows, int[] heads, long[] scratch) {
    Vector column = probe.column(0);
    long[] values = column.values();
    int count = bitmap.select(column, probe.size(), probeRows, scratch);
    for (int i = 0; i < count; i++) {
      heads[i] = slots[slotOf(values[probeRows[i]])] - 1;
    }
    return count;
  }
}
