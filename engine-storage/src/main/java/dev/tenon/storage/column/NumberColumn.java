package dev.tenon.storage.column;

import com.google.common.primitives.Booleans;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Numbers, as their distances from the least where those are short, and else as they are. */
final class NumberColumn implements CachedColumn {
  private final long base;
  private final @Nullable Codes codes;
  private final long[] whole;
  private final long @Nullable [] excess;
  private final NullRows nulls;

  /** Takes a vector that it may change. */
  NumberColumn(Vector all, int count) {
    long[] values = all.values();
    boolean[] absent = all.nulls();
    if (absent != null) {
      long any = values[Math.max(0, Booleans.indexOf(absent, false)) % count];
      for (int i = 0; i < count; i++) {
        values[i] = absent[i] ? any : values[i];
      }
    }
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      min = values[i] < min ? values[i] : min;
      max = values[i] > max ? values[i] : max;
    }
    base = min;
    codes =
        Long.compareUnsigned(max - min, Integer.MAX_VALUE) <= 0
            ? new Codes(values, count, min, max - min)
            : null;
    whole = codes == null ? Arrays.copyOf(values, count) : Scratch.NO_LONGS;
    long[] halves = all.excess();
    excess = halves == null ? null : Arrays.copyOf(halves, count);
    nulls = new NullRows(all, count);
  }

  @Override
  public int memoryBytes() {
    return (codes == null ? 0 : codes.memoryBytes())
        + Long.BYTES * (whole.length + (excess == null ? 0 : excess.length))
        + nulls.memoryBytes();
  }

  @Override
  public void read(int first, int count, Vector target) {
    long[] values = target.reset(count);
    if (codes != null) {
      codes.read(first, count, base, values);
    } else {
      System.arraycopy(whole, first, values, 0, count);
    }
    if (excess != null) {
      System.arraycopy(excess, first, target.writableExcess(), 0, count);
    }
    nulls.read(first, count, target);
  }

  @Override
  public void gather(int first, int[] selected, int count, Vector target) {
    long[] values = target.reset(count);
    if (codes != null) {
      codes.gather(first, selected, count, base, values);
    } else {
      gather(whole, first, selected, count, values);
    }
    if (excess != null) {
      gather(excess, first, selected, count, target.writableExcess());
    }
    nulls.gather(first, selected, count, target);
  }

  private static void gather(long[] source, int first, int[] selected, int count, long[] target) {
    for (int i = 0; i < count; i++) {
      target[i] = source[first + selected[i]];
    }
  }
}
