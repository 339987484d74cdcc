package dev.tenon.storage.column;

import org.jspecify.annotations.Nullable;

/** Numbers from 0, each in as few of 8, 16 or 32 bits as the greatest needs. */
final class Codes {
  private final byte @Nullable [] bytes;
  private final char @Nullable [] chars;
  private final int @Nullable [] ints;
  private final int memoryBytes;

  /** Takes values that lie within {@code span} above {@code base}; the span is below 2^31. */
  Codes(long[] values, int count, long base, long span) {
    bytes = span < 1 << Byte.SIZE ? narrow(values, base, new byte[count]) : null;
    chars =
        bytes == null && span < 1 << Character.SIZE ? narrow(values, base, new char[count]) : null;
    ints = bytes == null && chars == null ? narrow(values, base, new int[count]) : null;
    memoryBytes =
        count * (bytes != null ? Byte.BYTES : chars != null ? Character.BYTES : Integer.BYTES);
  }

  private static byte[] narrow(long[] values, long base, byte[] codes) {
    for (int i = 0; i < codes.length; i++) {
      codes[i] = (byte) (values[i] - base);
    }
    return codes;
  }

  private static char[] narrow(long[] values, long base, char[] codes) {
    for (int i = 0; i < codes.length; i++) {
      codes[i] = (char) (values[i] - base);
    }
    return codes;
  }

  private static int[] narrow(long[] values, long base, int[] codes) {
    for (int i = 0; i < codes.length; i++) {
      codes[i] = (int) (values[i] - base);
    }
    return codes;
  }

  int memoryBytes() {
    return memoryBytes;
  }

  void read(int first, int count, long base, long[] target) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + (bytes[first + i] & 0xFF);
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + chars[first + i];
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + ints[first + i];
      }
    }
  }

  void gather(int first, int[] selected, int count, long base, long[] target) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + (bytes[first + selected[i]] & 0xFF);
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + chars[first + selected[i]];
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        target[i] = base + ints[first + selected[i]];
      }
    }
  }

  void gather(int first, int[] selected, int count, int[] target) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        target[i] = bytes[first + selected[i]] & 0xFF;
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        target[i] = chars[first + selected[i]];
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        target[i] = ints[first + selected[i]];
      }
    }
  }
}
