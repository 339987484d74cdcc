package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/** Reads LZ4's block format. */
final class Lz4 {
  private static final int MIN_MATCH = 4;

  /** A length of this value goes on in later bytes. */
  private static final int MORE = 15;

  private static final int FRAME_BYTES = 2 * Integer.BYTES;

  private Lz4() {}

  static void expand(byte[] input, int from, int to, byte[] output, int start, int end) {
    int at = from;
    int done = start;
    while (at < to) {
      int token = input[at++] & 0xFF;
      long literals = token >>> 4;
      for (boolean more = literals == MORE; more; more = input[at++] == -1) {
        literals += input[at] & 0xFF;
      }
      Lz77.require(literals <= to - at && literals <= end - done);
      Lz77.literal(input, at, output, done, (int) literals);
      at += (int) literals;
      done += (int) literals;
      if (at < to) {
        int distance = Bytes.getUnsignedShort(input, at);
        at += Short.BYTES;
        long length = (token & MORE) + MIN_MATCH;
        for (boolean more = (token & MORE) == MORE; more; more = input[at++] == -1) {
          length += input[at] & 0xFF;
        }
        Lz77.require(distance > 0 && distance <= done - start && length <= end - done);
        Lz77.match(output, done, distance, (int) length);
        done += (int) length;
      }
    }
    Lz77.require(at == to && done == end);
  }

  static void expandFramed(byte[] input, int from, int to, byte[] output, int start, int end) {
    if (!isFramed(input, from, to, end - start)) {
      expand(input, from, to, output, start, end);
      return;
    }
    for (int at = from, done = start; at < to; ) {
      int plain = (int) size(input, at);
      int packed = (int) size(input, at + Integer.BYTES);
      at += FRAME_BYTES;
      expand(input, at, at + packed, output, done, done + plain);
      at += packed;
      done += plain;
    }
  }

  private static boolean isFramed(byte[] input, int from, int to, int plainBytes) {
    long at = from;
    long total = 0;
    while (at + FRAME_BYTES <= to) {
      total += size(input, (int) at);
      at += FRAME_BYTES + size(input, (int) at + Integer.BYTES);
    }
    return at == to && total == plainBytes;
  }

  private static long size(byte[] input, int at) {
    return Integer.toUnsignedLong(Integer.reverseBytes(Bytes.getInt(input, at)));
  }
}
