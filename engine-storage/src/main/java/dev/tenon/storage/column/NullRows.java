package dev.tenon.storage.column;

import com.google.common.primitives.Booleans;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Which rows of a cached column are NULL. */
final class NullRows {
  private final boolean @Nullable [] flags;

  NullRows(Vector values, int count) {
    boolean[] nulls = values.nulls();
    flags =
        nulls != null && Booleans.indexOf(nulls, true) >= 0 ? Arrays.copyOf(nulls, count) : null;
  }

  int memoryBytes() {
    return flags == null ? 0 : flags.length;
  }

  void read(int first, int count, Vector target) {
    if (flags != null) {
      System.arraycopy(flags, first, target.writableNulls(), 0, count);
    }
  }

  void gather(int first, int[] selected, int count, Vector target) {
    if (flags != null) {
      boolean[] nulls = target.writableNulls();
      for (int i = 0; i < count; i++) {
        nulls[i] = flags[first + selected[i]];
      }
    }
  }
}
