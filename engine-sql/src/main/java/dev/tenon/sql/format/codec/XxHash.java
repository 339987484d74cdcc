package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/** XXH64 with a seed of 0, whose low half is a Zstandard frame's checksum. */
final class XxHash {
  private static final long PRIME_1 = 0x9E3779B185EBCA87L;
  private static final long PRIME_2 = 0xC2B2AE3D27D4EB4FL;
  private static final long PRIME_3 = 0x165667B19E3779F9L;
  private static final long PRIME_4 = 0x85EBCA77C2B2AE63L;
  private static final long PRIME_5 = 0x27D4EB2F165667C5L;
  private static final int STRIPE_BYTES = 32;

  private XxHash() {}

  @SuppressWarnings("ConstantOverflow") // The hash is modulo 2^64.
  static long of(byte[] bytes, int from, int to) {
    int at = from;
    long hash = PRIME_5;
    if (to - from >= STRIPE_BYTES) {
      long[] lanes = {PRIME_1 + PRIME_2, PRIME_2, 0, -PRIME_1};
      while (to - at >= STRIPE_BYTES) {
        for (int lane = 0; lane < lanes.length; lane++, at += Long.BYTES) {
          lanes[lane] = round(lanes[lane], Bytes.getLong(bytes, at));
        }
      }
      hash =
          Long.rotateLeft(lanes[0], 1)
              + Long.rotateLeft(lanes[1], 7)
              + Long.rotateLeft(lanes[2], 12)
              + Long.rotateLeft(lanes[3], 18);
      for (long lane : lanes) {
        hash = (hash ^ round(0, lane)) * PRIME_1 + PRIME_4;
      }
    }
    hash += to - from;
    for (; to - at >= Long.BYTES; at += Long.BYTES) {
      hash = Long.rotateLeft(hash ^ round(0, Bytes.getLong(bytes, at)), 27) * PRIME_1 + PRIME_4;
    }
    if (to - at >= Integer.BYTES) {
      hash ^= Integer.toUnsignedLong(Bytes.getInt(bytes, at)) * PRIME_1;
      hash = Long.rotateLeft(hash, 23) * PRIME_2 + PRIME_3;
      at += Integer.BYTES;
    }
    for (; at < to; at++) {
      hash = Long.rotateLeft(hash ^ (bytes[at] & 0xFF) * PRIME_5, 11) * PRIME_1;
    }
    hash = (hash ^ hash >>> 33) * PRIME_2;
    hash = (hash ^ hash >>> 29) * PRIME_3;
    return hash ^ hash >>> 32;
  }

  private static long round(long lane, long word) {
    return Long.rotateLeft(lane + word * PRIME_2, 31) * PRIME_1;
  }
}
