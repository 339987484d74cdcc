package dev.tenon.core.text;

import dev.tenon.core.vector.Bytes;

/** Characters within UTF-8 bytes. A range runs from its first byte up to, but without, its end. */
public final class Utf8 {
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Utf8() {}

  public static boolean isAscii(byte[] bytes, int from, int to) {
    long seen = 0;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      seen |= Bytes.getLong(bytes, at);
    }
    if (at + Long.BYTES <= bytes.length) {
      seen |= Bytes.getLong(bytes, at) & Bytes.mask(to - at);
    } else {
      for (; at < to; at++) {
        seen |= bytes[at];
      }
    }
    return (seen & HIGH_BITS) == 0;
  }

  /** The number of code points. */
  public static int length(byte[] bytes, int from, int to) {
    if (isAscii(bytes, from, to)) {
      return to - from;
    }
    int count = 0;
    for (int at = from; at < to; at++) {
      count += isContinuation(bytes[at]) ? 0 : 1;
    }
    return count;
  }

  /** The position {@code characters} code points on, or {@code to} if there are fewer. */
  public static int skip(byte[] bytes, int from, int to, long characters) {
    if (characters >= to - from) {
      return to;
    }
    if (isAscii(bytes, from, from + (int) characters)) {
      return from + (int) characters;
    }
    int at = from;
    for (long left = characters; left > 0 && at < to; left--) {
      at = next(bytes, at, to);
    }
    return at;
  }

  /** The end of the code point that starts at {@code at}. */
  public static int next(byte[] bytes, int at, int to) {
    int end = at + 1;
    while (end < to && isContinuation(bytes[end])) {
      end++;
    }
    return end;
  }

  /** The start of the code point that holds the byte at {@code at}. */
  public static int start(byte[] bytes, int from, int at) {
    int start = at;
    while (start > from && isContinuation(bytes[start])) {
      start--;
    }
    return start;
  }

  public static boolean isContinuation(byte value) {
    return (value & 0xC0) == 0x80;
  }

  /** The end of the range without its trailing spaces. */
  public static int trimEnd(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from && bytes[end - 1] == ' ') {
      end--;
    }
    return end;
  }
}
