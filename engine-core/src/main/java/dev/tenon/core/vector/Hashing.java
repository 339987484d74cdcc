package dev.tenon.core.vector;

import dev.tenon.core.type.Doubles;
import org.jspecify.annotations.Nullable;

/** The 64-bit hash of keys. Values that SQL holds equal hash alike, and so do all NULLs. */
public final class Hashing {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;
  private static final long MIXER = 0xD6E8FEB86659FD93L;
  private static final long NULL_WORD = 0x5851F42D4C957F2DL;

  private Hashing() {}

  /** A bijection in which every output bit depends on every input bit. */
  public static long mix(long value) {
    long mixed = (value ^ (value >>> 32)) * MIXER;
    mixed = (mixed ^ (mixed >>> 32)) * MIXER;
    return mixed ^ (mixed >>> 32);
  }

  /** A cheaper bijection whose high bits alone are good: enough to pick a slot in a table. */
  public static long spread(long value) {
    long mixed = value * GOLDEN;
    return (mixed ^ (mixed >>> 32)) * MIXER;
  }

  /** Folds a string into a word, to be mixed before use. */
  public static long fold(byte[] bytes, long reference) {
    int at = Text.offset(reference);
    int left = Text.length(reference);
    long hash = left * GOLDEN;
    for (; left > Long.BYTES; left -= Long.BYTES, at += Long.BYTES) {
      hash = (hash ^ Bytes.getLong(bytes, at)) * MIXER;
      hash ^= hash >>> 29;
    }
    return hash ^ (Bytes.getLong(bytes, at) & Bytes.mask(left));
  }

  /** Mixes one more column into the hashes so far. */
  public static void combine(Vector vector, int count, long[] hashes) {
    if (vector.type().isText()) {
      combineText(vector.bytes(), vector.values(), vector.nulls(), count, hashes);
    } else if (vector.excess() == null && !vector.type().isFloating()) {
      combineNumbers(vector.values(), vector.nulls(), count, hashes);
    } else {
      for (int i = 0; i < count; i++) {
        hashes[i] = mix(hashes[i] * GOLDEN + word(vector, i));
      }
    }
  }

  private static void combineText(
      byte[] bytes, long[] values, boolean @Nullable [] nulls, int count, long[] hashes) {
    for (int i = 0; i < count; i++) {
      hashes[i] =
          mix(
              hashes[i] * GOLDEN
                  + (nulls != null && nulls[i] ? NULL_WORD : fold(bytes, values[i])));
    }
  }

  private static void combineNumbers(
      long[] values, boolean @Nullable [] nulls, int count, long[] hashes) {
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i] * GOLDEN + (nulls != null && nulls[i] ? NULL_WORD : values[i]));
    }
  }

  private static long word(Vector vector, int row) {
    long value = vector.values()[row];
    if (vector.isNull(row)) {
      return NULL_WORD;
    }
    return vector.type().isFloating()
        ? Doubles.sortable(value)
        : value + vector.orderedExcessAt(row) * MIXER;
  }
}
