package dev.tenon.sql.format.csv;

import dev.tenon.core.text.Utf8;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;

/** Searches eight bytes at a time, in arrays that have {@link Text#SLACK} bytes past the limit. */
final class ByteSearch {
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private ByteSearch() {}

  static boolean isLineBreak(byte value) {
    return value == '\n' || value == '\r';
  }

  /** The first position of any of three ASCII bytes, or {@code limit}. */
  static int find(byte[] bytes, int from, int limit, int first, int second, int third) {
    for (int at = from; at < limit; at += Long.BYTES) {
      long word = Bytes.getLong(bytes, at);
      long hits =
          zeros(word ^ (first * LOW_BITS))
              | zeros(word ^ (second * LOW_BITS))
              | zeros(word ^ (third * LOW_BITS));
      if (hits != 0) {
        return Math.min(limit, at + (Long.numberOfTrailingZeros(hits) >>> 3));
      }
    }
    return limit;
  }

  /** The first position of an ASCII byte, or {@code limit}. */
  static int find(byte[] bytes, int from, int limit, int wanted) {
    for (int at = from; at < limit; at += Long.BYTES) {
      long hits = zeros(Bytes.getLong(bytes, at) ^ (wanted * LOW_BITS));
      if (hits != 0) {
        return Math.min(limit, at + (Long.numberOfTrailingZeros(hits) >>> 3));
      }
    }
    return limit;
  }

  /** Flags the lowest zero byte exactly; a borrow may also flag bytes above it. */
  private static long zeros(long word) {
    return (word - LOW_BITS) & ~word & HIGH_BITS;
  }

  /** Whether the bytes are UTF-8 without NUL, which marks a file that is not UTF-8 text at all. */
  static boolean isText(byte[] bytes, int from, int to) {
    // Most files are ASCII throughout, which one pass shows: a zero byte borrows, and so turns
    // high.
    long seen = 0;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long word = Bytes.getLong(bytes, at);
      seen |= word | (word - LOW_BITS);
    }
    int unchecked = (seen & HIGH_BITS) == 0 ? at : from;
    return find(bytes, unchecked, to, 0) == to && isUtf8(bytes, unchecked, to);
  }

  static boolean isUtf8(byte[] bytes, int from, int to) {
    return Utf8.isAscii(bytes, from, to)
        || com.google.common.base.Utf8.isWellFormed(bytes, from, to - from);
  }
}
