package dev.tenon.operators.filter;

import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * A Bloom filter over {@link Hashing}'s hashes. Each key sets three bits of one word, so a test
 * costs one memory access. Workers may add to it at once.
 */
public final class BloomFilter implements KeyFilter {
  /** Passes about one absent key in a hundred. */
  public static final int BITS_PER_KEY = 16;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[] words;
  private final long min;
  private final long max;

  public BloomFilter(long bytes) {
    this(bytes, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** A filter whose keys are known to lie within bounds. */
  public BloomFilter(long bytes, long min, long max) {
    this.words = new long[(int) Math.max(1, Math.min(1 << 28, bytes / Long.BYTES))];
    this.min = min;
    this.max = max;
  }

  public void add(long hash) {
    int word = wordOf(hash);
    long bits = bitsOf(hash);
    if ((words[word] & bits) != bits) {
      long unused = (long) WORDS.getAndBitwiseOr(words, word, bits);
    }
  }

  public boolean mayHold(long hash) {
    long bits = bitsOf(hash);
    return (words[wordOf(hash)] & bits) == bits;
  }

  private int wordOf(long hash) {
    return (int) (((hash >>> 32) * words.length) >>> 32);
  }

  private static long bitsOf(long hash) {
    return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12);
  }

  @Override
  public int select(Vector keys, int count, int[] rows, long[] scratch) {
    Arrays.fill(scratch, 0, count, 0);
    Hashing.combine(keys, count, scratch);
    return selectHashes(scratch, count, rows);
  }

  @Override
  public int selectHashes(long[] hashes, int count, int[] rows) {
    int kept = 0;
    for (int row = 0; row < count; row++) {
      long missing = bitsOf(hashes[row]) & ~words[wordOf(hashes[row])];
      rows[kept] = row;
      kept += (int) ((missing | -missing) >>> 63) ^ 1;
    }
    return kept;
  }

  @Override
  public long min() {
    return min;
  }

  @Override
  public long max() {
    return max;
  }

  @Override
  public long memoryBytes() {
    return (long) words.length * Long.BYTES;
  }

  /** The share of absent keys that pass, from how full each word is. */
  public double falsePassShare() {
    double sum = 0;
    for (long word : words) {
      int bits = Long.bitCount(word);
      sum += bits * bits * bits;
    }
    return sum / Math.pow(Long.SIZE, 3) / words.length;
  }

  @Override
  public double passShare(double distinctValues) {
    double present = Math.min(1, estimatedKeys() / distinctValues);
    return present + (1 - present) * falsePassShare();
  }

  private double estimatedKeys() {
    double bits = (double) words.length * Long.SIZE;
    return -bits / 3 * Math.log1p(-Arrays.stream(words).map(Long::bitCount).sum() / bits);
  }

  /**
   * This filter, or, if it was made for far more keys than came, a copy of the size that they need.
   */
  public BloomFilter compacted() {
    double bytes = estimatedKeys() * BITS_PER_KEY / Byte.SIZE;
    if (bytes > memoryBytes() / 4.0) {
      return this;
    }
    BloomFilter small = new BloomFilter((long) bytes, min, max);
    long count = small.words.length;
    for (int word = 0; word < words.length; word++) {
      // The hashes of one word may straddle two of the copy's.
      small.words[(int) (word * count / words.length)] |= words[word];
      small.words[(int) (((word + 1) * count - 1) / words.length)] |= words[word];
    }
    return small;
  }
}
