package dev.tenon.storage.btree;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Reads values back out of {@link KeyBytes}, so that an index can stand in for its table. */
public final class KeyValues {
  private byte[] bytes = Scratch.NO_BYTES;
  private int at;
  private int inverted;

  /** A key keeps neither the sign of a float's zero, nor an interval's fields. */
  public static boolean canRead(DataType type) {
    return !type.isFloating() && type.kind() != TypeKind.INTERVAL;
  }

  /** Starts on the first value of an entry's key. */
  public void open(Entries entry) {
    bytes = entry.bytes();
    at = Text.offset(entry.key());
  }

  /** Reads the next value into a row that has not been written yet, or with no target skips it. */
  public void next(KeyOrder order, boolean text, @Nullable Vector target, int row) {
    inverted = order.descending() ? 0xFF : 0;
    if (bytes[at] == KeyBytes.FIRST_NULL || bytes[at] == KeyBytes.LAST_NULL) {
      at++;
      if (target != null) {
        target.setNull(row);
      }
    } else if (text) {
      readText(target, row);
    } else {
      boolean wide = Math.abs(peek(at) - KeyBytes.ZERO) == KeyBytes.WIDE;
      at += wide ? 1 : 0;
      long excess = wide ? readNumber() : 0;
      long value = readNumber();
      if (target != null) {
        target.setHalves(row, value, excess);
      }
    }
  }

  private int peek(int position) {
    return (bytes[position] & 0xFF) ^ inverted;
  }

  private long readNumber() {
    int first = peek(at++);
    long value = first < KeyBytes.ZERO ? -1 : 0;
    for (int left = first < KeyBytes.ZERO ? KeyBytes.ZERO - 1 - first : first - KeyBytes.ZERO;
        left > 0;
        left--) {
      value = value << Byte.SIZE | peek(at++);
    }
    return value;
  }

  private void readText(@Nullable Vector target, int row) {
    int from = ++at;
    int length = 0;
    for (; peek(at) != 0; length++) {
      at += peek(at) == 1 ? 2 : 1;
    }
    at++;
    if (target != null) {
      int to = target.allocateText(row, length);
      for (int i = 0; i < length; i++) {
        from += peek(from) == 1 ? 1 : 0;
        target.bytes()[to + i] = (byte) peek(from++);
      }
    }
  }
}
