package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import java.util.Arrays;

/** Bytes that grow at their end, in Parquet's encodings. */
final class PageBuffer {
  private byte[] bytes = new byte[Long.BYTES];
  private int length;

  byte[] bytes() {
    return bytes;
  }

  int length() {
    return length;
  }

  void clear() {
    length = 0;
  }

  /** Returns where the new bytes begin. {@link #bytes} may be another array afterwards. */
  private int extend(int more) {
    if (bytes.length - length < more) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * length, length + more));
    }
    length += more;
    return length - more;
  }

  void putByte(int value) {
    int at = extend(1);
    bytes[at] = (byte) value;
  }

  void putShort(int value) {
    int at = extend(Short.BYTES);
    Bytes.putUnsignedShort(bytes, at, value);
  }

  void putInt(int value) {
    int at = extend(Integer.BYTES);
    Bytes.putInt(bytes, at, value);
  }

  void putLong(long value) {
    int at = extend(Long.BYTES);
    Bytes.putLong(bytes, at, value);
  }

  void put(byte[] source, int from, int count) {
    int at = extend(count);
    System.arraycopy(source, from, bytes, at, count);
  }

  void putText(byte[] source, long text) {
    putInt(Text.length(text));
    put(source, Text.offset(text), Text.length(text));
  }

  private void putUnsigned(int value) {
    int rest = value;
    for (; rest > 0x7F; rest >>>= 7) {
      putByte(rest | 0x80);
    }
    putByte(rest);
  }

  /**
   * Another buffer's numbers of sixteen bits, as one of the {@link Runs}: a repeat if they are all
   * equal.
   */
  void putRuns(PageBuffer numbers, int width) {
    int count = numbers.length / Short.BYTES;
    if (Arrays.equals(
        numbers.bytes,
        0,
        numbers.length - Short.BYTES,
        numbers.bytes,
        Short.BYTES,
        numbers.length)) {
      putUnsigned(count << 1);
      put(numbers.bytes, 0, (width + 7) / Byte.SIZE);
    } else {
      putUnsigned((count + 7) / Byte.SIZE << 1 | 1);
      putPacked(numbers, width);
    }
  }

  /** The same numbers in so many bits each, padded to a multiple of eight numbers. */
  void putPacked(PageBuffer numbers, int width) {
    int count = numbers.length / Short.BYTES;
    int waiting = 0;
    int bits = 0;
    for (int i = 0; i < count || i % Byte.SIZE != 0; i++) {
      waiting |= (i < count ? Bytes.getUnsignedShort(numbers.bytes, i * Short.BYTES) : 0) << bits;
      for (bits += width; bits >= Byte.SIZE; bits -= Byte.SIZE) {
        putByte(waiting);
        waiting >>>= Byte.SIZE;
      }
    }
  }
}
