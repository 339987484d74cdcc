package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Bytes;

/** A place in part of a page. Nothing can be taken from beyond that part's end. */
final class PageBytes {
  private static final int MAX_NUMBER_BITS = 70;

  final byte[] bytes;
  private final int end;
  private int at;

  PageBytes(byte[] bytes, int from, int end) {
    this.bytes = bytes;
    this.at = from;
    this.end = end;
  }

  PageBytes copy() {
    return new PageBytes(bytes, at, end);
  }

  int left() {
    return end - at;
  }

  /** Moves past so many bytes, and returns where they begin. */
  int take(long length) {
    Damage.require(
        length >= 0 && length <= end - at, "it is damaged; a page is shorter than its contents");
    at += (int) length;
    return at - (int) length;
  }

  /** The same, as a part of their own. */
  PageBytes part(long length) {
    int from = take(length);
    return new PageBytes(bytes, from, at);
  }

  int unsignedByte() {
    return bytes[take(1)] & 0xFF;
  }

  int integer() {
    return Bytes.getInt(bytes, take(Integer.BYTES));
  }

  /** A number in groups of seven bits. */
  long unsigned() {
    long value = 0;
    for (int shift = 0; shift < MAX_NUMBER_BITS; shift += 7) {
      int next = unsignedByte();
      value |= (next & 0x7FL) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw Damage.of("it is damaged; a number in a page has no end");
  }

  /** The same with the sign in its lowest bit. */
  long signed() {
    long folded = unsigned();
    return folded >>> 1 ^ -(folded & 1);
  }
}
