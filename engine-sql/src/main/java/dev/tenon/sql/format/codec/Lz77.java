package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/** What the three formats have in common. Every array has {@link Codec#SLACK} spare bytes. */
final class Lz77 {
  private static final int SHORT_BYTES = 2 * Long.BYTES;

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
      Bytes.putLong(to, end + Long.BYTES, Bytes.getLong(from, at + Long.BYTES));
    } else {
      System.arraycopy(from, at, to, end, length);
    }
  }

  /** Repeats what lies some distance back, and may overwrite a few bytes more. */
  static void match(byte[] bytes, int end, int distance, int length) {
    int from = end - distance;
    if (distance >= Long.BYTES) {
      for (int done = 0; done < length; done += Long.BYTES) {
        Bytes.putLong(bytes, end + done, Bytes.getLong(bytes, from + done));
      }
    } else {
      for (int done = 0; done < length; done++) {
        bytes[end + done] = bytes[from + done];
      }
    }
  }
}
