package dev.tenon.operators.aggregate;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.RowList;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of keys that are whole numbers from small ranges, in an array with a place for every
 * such key. It remembers what a {@link GroupIndex} has found, and so spares most rows the hashing.
 */
final class DenseGroups {
  private static final int MAX_BITS = 20;

  private final long[] least;
  private final int[] bits;

  /** A group's number plus one, or 0 if it is not known. */
  private final int[] known;

  private final RowList missing = new RowList();
  private int[] places = Scratch.NO_INTS;
  private int[] found = Scratch.NO_INTS;

  private DenseGroups(long[] least, int[] bits) {
    this.least = least;
    this.bits = bits;
    this.known = new int[1 << Arrays.stream(bits).sum()];
  }

  /** For the ranges of the keys so far, unless they would take more than so many places. */
  static @Nullable DenseGroups spanning(Batch keys, long mostPlaces) {
    long[] least = new long[keys.types().size()];
    int[] bits = new int[least.length];
    for (int key = 0; key < least.length; key++) {
      Vector values = keys.column(key);
      if (!values.type().comparesAsLong()) {
        return null;
      }
      LongSummaryStatistics range =
          IntStream.range(0, keys.size())
              .filter(row -> !values.isNull(row))
              .mapToLong(row -> values.values()[row])
              .summaryStatistics();
      // Place 0 is NULL's, and there is some room for keys that are yet to come on either side.
      double span =
          range.getCount() == 0 ? 1 : ((double) range.getMax() - range.getMin()) * 1.125 + 2;
      bits[key] = Math.getExponent(span) + 1;
      least[key] = range.getMin() - 1 - (long) (span / 32);
    }
    int total = Arrays.stream(bits).sum();
    return total > MAX_BITS || 1L << total > mostPlaces ? null : new DenseGroups(least, bits);
  }

  /** Like {@link GroupIndex#find}, but returns false if some key is outside the ranges. */
  boolean find(Batch batch, GroupIndex index, int[] groups) {
    int count = batch.size();
    places = Scratch.fit(places, count);
    for (int key = 0; key < least.length; key++) {
      if (!place(batch.column(key), count, least[key], bits[key], key == 0 ? 0 : -1)) {
        return false;
      }
    }
    if (!lookUp(count, groups)) {
      learn(batch, index, groups);
    }
    return true;
  }

  private boolean place(Vector key, int count, long base, int width, int earlier) {
    long[] values = key.values();
    boolean[] nulls = key.nulls();
    int[] to = places;
    long outside = 0;
    if (nulls == null) {
      for (int row = 0; row < count; row++) {
        long offset = values[row] - base;
        outside |= offset | (offset - 1);
        to[row] = (to[row] & earlier) << width | (int) offset;
      }
    } else {
      for (int row = 0; row < count; row++) {
        long offset = nulls[row] ? 0 : values[row] - base;
        outside |= nulls[row] ? 0 : offset | (offset - 1);
        to[row] = (to[row] & earlier) << width | (int) offset;
      }
    }
    return outside >>> width == 0;
  }

  /** Returns whether all were known. */
  private boolean lookUp(int count, int[] groups) {
    int any = 0;
    for (int row = 0; row < count; row++) {
      int group = known[places[row]] - 1;
      any |= group;
      groups[row] = group;
    }
    return any >= 0;
  }

  /**
   * Its loops are methods of their own, or the JIT would compile all of the index again with each.
   */
  private void learn(Batch batch, GroupIndex index, int[] groups) {
    int[] rows = missing.reserve(batch.size());
    int count = listUnknown(groups, batch.size(), rows);
    found = Scratch.fit(found, count);
    index.find(missing.view(batch, rows, count), found);
    remember(rows, count, groups);
  }

  private static int listUnknown(int[] groups, int size, int[] rows) {
    int count = 0;
    for (int row = 0; row < size; row++) {
      rows[count] = row;
      count += groups[row] >>> 31;
    }
    return count;
  }

  private void remember(int[] rows, int count, int[] groups) {
    for (int i = 0; i < count; i++) {
      groups[rows[i]] = found[i];
      known[places[rows[i]]] = found[i] + 1;
    }
  }

  long memoryBytes() {
    return (long) known.length * Integer.BYTES;
  }
}
