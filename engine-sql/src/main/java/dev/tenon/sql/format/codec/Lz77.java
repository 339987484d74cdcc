package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/** What the three formats have in common. Every array has {@link Codec#SLACK} spare bytes. */
final class Lz77 {
  private static final int SHORT_BYTES = 2 * Long.BYTES;

  /** By a pattern's length in bytes, the factor that repeats it through a word. */
  private static final long[] REPEATERS = {
    0,
    0x0101010101010101L,
    0x0001000100010001L,
    0x0001000001000001L,
    1L << 32 | 1,
    1L << 40 | 1,
    1L << 48 | 1,
    1L << 56 | 1
  };

  private Lz77() {}

  static void require(boolean condition) {
    if (!condition) {
      throw new BadBlock();
    }
  }

  /** Copies between two arrays, and may overwrite a few bytes more. */
  static void literal(byte[] from, int at, byte[] to, int end, int length) {
    if (length <= SHORT_BYTES) {
      Bytes.putLong(to, end, Bytes.getLong(from, at));
      if (length > Long.BYTES) {
        Bytes.putLong(to, end + Long.BYTES, Bytes.getLong(from, at + Long.BYTES));
      }
    } else {
      System.arraycopy(from, at, to, end, length);
    }
  }

  /** Repeats what lies some distance back, and may overwrite a few bytes more. */
  static void match(byte[] bytes, int end, int distance, int length) {
    int from = end - distance;
    if (distance >= Long.BYTES) {
      // Most matches are short, and setting up a loop would cost more than they do.
      Bytes.putLong(bytes, end, Bytes.getLong(bytes, from));
      if (length > Long.BYTES) {
        Bytes.putLong(bytes, end + Long.BYTES, Bytes.getLong(bytes, from + Long.BYTES));
        for (int done = SHORT_BYTES; done < length; done += Long.BYTES) {
          Bytes.putLong(bytes, end + done, Bytes.getLong(bytes, from + done));
        }
      }
      return;
    }
    long word = (Bytes.getLong(bytes, from) & Bytes.mask(distance)) * REPEATERS[distance];
    int step = Long.BYTES - Long.BYTES % distance;
    Bytes.putLong(bytes, end, word);
    for (int done = step; done < length; done += step) {
      Bytes.putLong(bytes, end + done, word);
    }
  }
}
