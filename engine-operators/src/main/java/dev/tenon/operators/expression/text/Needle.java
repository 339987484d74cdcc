package dev.tenon.operators.expression.text;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;

/** A string to look for. It tries eight places at once, by its first and last bytes. */
public final class Needle {
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private final byte[] text;
  private final int length;
  private final long firstBytes;
  private final long lastBytes;

  public Needle(byte[] bytes, int offset, int length) {
    this.text = new byte[length + Text.SLACK];
    System.arraycopy(bytes, offset, text, 0, length);
    this.length = length;
    this.firstBytes = (text[0] & 0xFF) * LOW_BITS;
    this.lastBytes = (text[Math.max(0, length - 1)] & 0xFF) * LOW_BITS;
  }

  int length() {
    return length;
  }

  /** Whether the string stands at a position, which must have its length in bytes after it. */
  boolean isAt(byte[] bytes, int at) {
    Cancellation.pollIfLong(length);
    return Text.equal(bytes, Text.reference(at, length), text, Text.reference(0, length));
  }

  /** The first position of the string within a range, or -1. */
  public int find(byte[] bytes, int from, int to) {
    if (length == 0) {
      return from;
    }
    Cancellation.pollIfLong(to - from);
    int last = to - length;
    for (int at = from; at <= last; at += Long.BYTES) {
      long differences =
          (Bytes.getLong(bytes, at) ^ firstBytes)
              | (Bytes.getLong(bytes, at + length - 1) ^ lastBytes);
      // Flags every zero byte, and now and then the byte above one.
      long candidates = (differences - LOW_BITS) & ~differences & HIGH_BITS;
      for (; candidates != 0; candidates &= candidates - 1) {
        int position = at + (Long.numberOfTrailingZeros(candidates) >>> 3);
        if (position <= last && isAt(bytes, position)) {
          return position;
        }
      }
    }
    return -1;
  }

  /**
   * Where the part that starts at {@code from} ends, if this string parts a range. An empty one
   * never does.
   */
  int partEnd(byte[] bytes, int from, int to) {
    int at = length == 0 ? -1 : find(bytes, from, to);
    return at < 0 ? to : at;
  }
}
