package dev.tenon.operators.filter;

import dev.tenon.core.vector.Vector;
import java.util.Arrays;

/**
 * The exact set of some whole-number keys: a bit for each number from the least to the greatest.
 */
public final class KeyBitmap implements KeyFilter {
  /** A wider stretch is that of a page in no order, which would hardly ever be skipped. */
  private static final int MAX_GAP_BITS = 1 << 16;

  /** A batch's first rows tell whether few of all will pass. */
  private static final int TRIAL_ROWS = 64;

  private static final int MAX_FEW = 3;

  private final long min;
  private final long span;

  /** Ends with a clear bit, at {@code span}, that stands for every number outside the range. */
  private final long[] words;

  /** Takes keys that lie within {@code min} and {@code max}. */
  public KeyBitmap(long[] keys, int count, long min, long max) {
    this.min = min;
    this.span = max - min + 1;
    this.words = new long[Math.toIntExact(span / Long.SIZE + 1)];
    for (int i = 0; i < count; i++) {
      add(keys[i]);
    }
  }

  /** Adds a key within its bounds, before any other worker sees it. */
  public void add(long key) {
    long bit = key - min;
    words[(int) (bit >>> 6)] |= 1L << bit;
  }

  /** Whether the numbers from {@code min} to {@code max} are at most {@code bits}. */
  public static boolean spans(long min, long max, long bits) {
    return min <= max && Long.compareUnsigned(max - min, Math.min(bits, Integer.MAX_VALUE)) < 0;
  }

  /** The bit that stands for a value. */
  public int bitOf(long value) {
    long bit = value - min;
    // All ones if the bit is negative or past the end; this has no branch to mispredict.
    long outside = (bit | (span - 1 - bit)) >> 63;
    return (int) (bit ^ ((bit ^ span) & outside));
  }

  /** Whether it is sure to have no key within inclusive bounds, which lie within its own. */
  public boolean isGap(long low, long high) {
    long first = low - min;
    long last = high - min;
    if (last - first > MAX_GAP_BITS) {
      return false;
    }
    for (long word = first >>> 6; word <= last >>> 6; word++) {
      long fromFirst = word == first >>> 6 ? -1L << first : -1L;
      long toLast = word == last >>> 6 ? -1L >>> ~last : -1L;
      if ((words[(int) word] & fromFirst & toLast) != 0) {
        return false;
      }
    }
    return true;
  }

  /** The bits. The caller must not change them. */
  public long[] words() {
    return words;
  }

  @Override
  public int select(Vector keys, int count, int[] rows, long[] scratch) {
    long[] values = keys.values();
    int tried = Math.min(count, TRIAL_ROWS);
    int kept = selectMany(values, 0, tried, rows, 0);
    return kept <= MAX_FEW
        ? selectFew(values, tried, count, rows, kept)
        : selectMany(values, tried, count, rows, kept);
  }

  private int selectMany(long[] values, int from, int to, int[] rows, int before) {
    long[] bits = words;
    int kept = before;
    for (int row = from; row < to; row++) {
      int bit = bitOf(values[row]);
      rows[kept] = row;
      kept += (int) (bits[bit >>> 6] >>> bit) & 1;
    }
    return kept;
  }

  /** Branches are cheaper than arithmetic when nearly all go the same way. */
  private int selectFew(long[] values, int from, int to, int[] rows, int before) {
    long[] bits = words;
    long least = min;
    long last = span;
    int kept = before;
    for (int row = from; row < to; row++) {
      long bit = values[row] - least;
      long outside = (bit | (last - bit)) >> 63;
      if ((bits[(int) ((bit & ~outside) >>> 6)] >>> bit & ~outside & 1) != 0) {
        rows[kept++] = row;
      }
    }
    return kept;
  }

  @Override
  public long min() {
    return min;
  }

  @Override
  public long max() {
    return min + span - 1;
  }

  @Override
  public long memoryBytes() {
    return (long) words.length * Long.BYTES;
  }

  @Override
  public double passShare(double distinctValues) {
    return Math.min(1, Arrays.stream(words).map(Long::bitCount).sum() / distinctValues);
  }
}
