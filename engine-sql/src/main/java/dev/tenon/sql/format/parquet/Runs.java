package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Bytes;
import java.util.Arrays;

/**
 * Small numbers in the hybrid of repeats and bit-packed runs: levels, and places in a dictionary.
 */
final class Runs {
  private static final int MAX_NARROW_BITS = 14;

  private final PageBytes input;
  private final int width;
  private long left;
  private boolean packed;
  private int repeated;
  private long bit;

  Runs(PageBytes input, int width) {
    Damage.require(
        width <= Integer.SIZE, "it is damaged; a page states a width of " + width + " bits");
    this.input = input;
    this.width = width;
  }

  /**
   * So many levels in the older encoding, which is one run with each number's highest bit first.
   */
  static Runs ofBitPacked(PageBytes input, int width, int count) {
    long bits = (long) count * width;
    int from = input.take((bits + 7) / Byte.SIZE);
    byte[] turned = new byte[(int) (bits / Byte.SIZE) + 2 * Long.BYTES];
    for (long at = 0; at < bits; at++) {
      long to = at - at % width + (width - 1 - at % width);
      int value = input.bytes[from + (int) (at >>> 3)] >>> (7 - (int) (at & 7)) & 1;
      turned[(int) (to >>> 3)] |= (byte) (value << (to & 7));
    }
    Runs runs = new Runs(new PageBytes(turned, 0, 0), width);
    runs.packed = true;
    runs.left = count;
    return runs;
  }

  /** The bits that the numbers up to one need. */
  static int widthOf(int greatest) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(greatest);
  }

  private void ensureRun() {
    while (left == 0) {
      long header = input.unsigned();
      packed = (header & 1) != 0;
      left = header >>> 1 & Integer.MAX_VALUE;
      if (packed) {
        // Some writers leave the last run's padding out.
        long bytes = Math.min(left * width, input.left());
        left = width == 0 ? left * Byte.SIZE : bytes * Byte.SIZE / width;
        bit = (long) input.take(bytes) * Byte.SIZE;
      } else {
        int bytes = (width + 7) / Byte.SIZE;
        repeated = (int) (Bytes.getLong(input.bytes, input.take(bytes)) & Bytes.mask(bytes));
      }
    }
  }

  /**
   * Passes over the next numbers if they are known to be all one value, and says whether it did.
   */
  boolean skipIfAll(int value, int count) {
    ensureRun();
    boolean all = !packed && repeated == value && left >= count;
    left -= all ? count : 0;
    return all;
  }

  void read(int[] target, int count) {
    for (int done = 0; done < count; ) {
      ensureRun();
      int end = done + (int) Math.min(left, count - done);
      if (packed) {
        unpack(target, done, end);
      } else {
        Arrays.fill(target, done, end, repeated);
      }
      left -= end - done;
      done = end;
    }
  }

  private void unpack(int[] target, int from, int to) {
    byte[] bytes = input.bytes;
    int bits = width;
    long mask = (1L << bits) - 1;
    long at = bit;
    int i = from;
    // One load holds at least 57 bits, and so four narrow numbers.
    for (; bits <= MAX_NARROW_BITS && i + 4 <= to; i += 4, at += 4L * bits) {
      long word = Bytes.getLong(bytes, (int) (at >>> 3)) >>> (at & 7);
      target[i] = (int) (word & mask);
      target[i + 1] = (int) (word >>> bits & mask);
      target[i + 2] = (int) (word >>> (2 * bits) & mask);
      target[i + 3] = (int) (word >>> (3 * bits) & mask);
    }
    for (; i < to; i++, at += bits) {
      target[i] = (int) (Bytes.getLong(bytes, (int) (at >>> 3)) >>> (at & 7) & mask);
    }
    bit = at;
  }
}
