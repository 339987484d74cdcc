package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;
import java.util.Arrays;

/** Snappy's block format. */
public final class Snappy {
  private static final int LITERAL = 0;
  private static final int NEAR_COPY = 1;
  private static final int COPY = 2;

  /** A literal's tag holds lengths up to this, and above it says how many bytes hold the length. */
  private static final int TAG_LENGTHS = 60;

  private static final int MAX_COPY = 64;
  private static final int MAX_DISTANCE = 0xFFFF;
  private static final int HASH_BITS = 13;

  /** After so many misses the search takes longer steps, so random data passes quickly. */
  private static final int MISSES_PER_STEP = 32;

  private Snappy() {}

  static void expand(byte[] input, int from, int to, byte[] output, int start, int end) {
    int at = from;
    long stated = 0;
    for (int shift = 0; shift == 0 || input[at - 1] < 0; shift += 7) {
      stated |= (input[at++] & 0x7FL) << shift;
    }
    Lz77.require(stated == end - start);
    int done = start;
    while (at < to) {
      int tag = input[at++] & 0xFF;
      int length = (tag >>> 2) + 1;
      if ((tag & 3) == LITERAL) {
        if (length > TAG_LENGTHS) {
          int bytes = length - TAG_LENGTHS;
          length = (int) (Bytes.getLong(input, at) & Bytes.mask(bytes)) + 1;
          at += bytes;
        }
        Lz77.require(length > 0 && length <= to - at && length <= end - done);
        Lz77.literal(input, at, output, done, length);
        at += length;
      } else {
        int distance = Bytes.getInt(input, at);
        if ((tag & 3) == NEAR_COPY) {
          length = (tag >>> 2 & 7) + 4;
          distance = (tag >>> 5) << Byte.SIZE | (distance & 0xFF);
          at++;
        } else if ((tag & 3) == COPY) {
          distance &= MAX_DISTANCE;
          at += Short.BYTES;
        } else {
          at += Integer.BYTES;
        }
        Lz77.require(distance > 0 && distance <= done - start && length <= end - done);
        Lz77.match(output, done, distance, length);
      }
      done += length;
    }
    Lz77.require(at == to && done == end);
  }

  /** Compresses the first so many bytes of an array, greedily. */
  public static byte[] compress(byte[] input, int length) {
    byte[] output = new byte[length + length / 6 + 32];
    int done = 0;
    int rest = length;
    for (; rest > 0x7F; rest >>>= 7) {
      output[done++] = (byte) (rest | 0x80);
    }
    output[done++] = (byte) rest;
    int[] seen = new int[1 << HASH_BITS];
    int written = 0;
    int misses = 0;
    for (int at = 1; at + Integer.BYTES <= length; ) {
      int word = Bytes.getInt(input, at);
      int slot = word * 0x9E3779B1 >>> (Integer.SIZE - HASH_BITS);
      int earlier = seen[slot];
      seen[slot] = at;
      if (at - earlier > MAX_DISTANCE || Bytes.getInt(input, earlier) != word) {
        at += 1 + misses++ / MISSES_PER_STEP;
        continue;
      }
      int same = Arrays.mismatch(input, at, length, input, earlier, length);
      done = putLiteral(input, written, at, output, done);
      done = putCopies(at - earlier, same, output, done);
      at += same;
      written = at;
      misses = 0;
    }
    return Arrays.copyOf(output, putLiteral(input, written, length, output, done));
  }

  private static int putLiteral(byte[] input, int from, int to, byte[] output, int start) {
    int done = start;
    int stored = to - from - 1;
    if (stored < 0) {
      return done;
    } else if (stored < TAG_LENGTHS) {
      output[done++] = (byte) (stored << 2);
    } else {
      int bytes = (Integer.SIZE + 7 - Integer.numberOfLeadingZeros(stored)) / Byte.SIZE;
      output[done++] = (byte) ((TAG_LENGTHS - 1 + bytes) << 2);
      Bytes.putInt(output, done, stored);
      done += bytes;
    }
    System.arraycopy(input, from, output, done, to - from);
    return done + to - from;
  }

  private static int putCopies(int distance, int length, byte[] output, int start) {
    int done = start;
    for (int rest = length; rest > 0; rest -= MAX_COPY) {
      if (rest >= 4 && rest < 12 && distance < 1 << 11) {
        output[done++] = (byte) ((distance >>> Byte.SIZE) << 5 | (rest - 4) << 2 | NEAR_COPY);
        output[done++] = (byte) distance;
      } else {
        output[done++] = (byte) ((Math.min(rest, MAX_COPY) - 1) << 2 | COPY);
        Bytes.putUnsignedShort(output, done, distance);
        done += Short.BYTES;
      }
    }
    return done;
  }
}
