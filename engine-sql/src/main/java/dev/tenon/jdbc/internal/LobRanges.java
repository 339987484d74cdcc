package dev.tenon.jdbc.internal;

import javax.sql.rowset.serial.SerialException;

/** The parts of a large object that a read may ask for. Positions count from 1. */
final class LobRanges {
  private LobRanges() {}

  /** How much of a range exists, for the reads that give "up to" a length. */
  static int available(long position, long length, long size) throws SerialException {
    if (position < 1 || length < 0) {
      throw new SerialException(
          "cannot read a length of "
              + length
              + " from position "
              + position
              + "; positions start at 1, and no length is negative");
    }
    return (int) Math.max(0, Math.min(length, size - (position - 1)));
  }

  /** The length of a range, for the streams, which JDBC requires to lie within the value. */
  static int exact(long position, long length, long size) throws SerialException {
    int available = available(position, length, size);
    if (available < length) {
      throw new SerialException(
          "cannot read a length of "
              + length
              + " from position "
              + position
              + "; the value's length is "
              + size);
    }
    return available;
  }
}
