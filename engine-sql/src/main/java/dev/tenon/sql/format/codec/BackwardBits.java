package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/**
 * Zstandard's bit stream, which is read from its last bit to its first, and has zeros before that.
 */
final class BackwardBits {
  private final byte[] bytes;
  private final int from;
  private int left;

  /** The highest bit that is set marks the end. */
  BackwardBits(byte[] bytes, int from, int to) {
    Lz77.require(from < to && bytes[to - 1] != 0);
    this.bytes = bytes;
    this.from = from;
    this.left = (to - 1 - from) * Byte.SIZE + highestBit(bytes[to - 1] & 0xFF);
  }

  static int highestBit(int value) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(value);
  }

  /** The next bits, at most 31. */
  int peek(int count) {
    int lowest = left - count;
    long word =
        lowest >= 0
            ? Bytes.getLong(bytes, from + (lowest >>> 3)) >>> (lowest & 7)
            : Bytes.getLong(bytes, from) << Math.min(-lowest, Integer.SIZE);
    return (int) word & ((1 << count) - 1);
  }

  void skip(int count) {
    left -= count;
  }

  int read(int count) {
    int bits = peek(count);
    left -= count;
    return bits;
  }

  /** Negative once more has been read than there is. */
  int left() {
    return left;
  }
}
