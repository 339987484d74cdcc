package dev.tenon.operators.aggregate;

import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Int128;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Vector;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sums floating-point numbers, or exact ones in 128 bits. */
final class SumAccumulator extends Accumulator {
  private static final BigInteger DECIMAL_LIMIT = BigInteger.TEN.pow(DataType.MAX_DECIMAL_DIGITS);

  private static final int STRIPES = 4;
  private static final int ROWS_PER_PARTIAL = 16 * STRIPES;

  private final int column;
  private long[] present = Scratch.NO_LONGS;
  private long[] partials = Scratch.NO_LONGS;

  SumAccumulator(int column, DataType type) {
    super(type);
    this.column = column;
  }

  @Override
  void add(Batch batch, int[] groups, int known, int total) {
    state.ensureCapacity(total);
    Vector input = batch.column(column);
    int count = batch.size();
    if (input.nulls() != null || state.nulls() != null) {
      markFilled(startAsNull(known, total), input.nulls(), groups, count);
    }
    if (state.type().isFloating()) {
      addFloating(input, groups, count);
    } else if (input.excess() != null) {
      for (int row = 0; row < count; row++) {
        if (!input.isNull(row)) {
          addWide(groups[row], input.values()[row], input.excessAt(row));
        }
      }
    } else {
      long[] values = withoutNulls(input, count);
      boolean added =
          total == 1
              ? tryAddToOne(values, count)
              : total <= count / ROWS_PER_PARTIAL && tryAddToFew(values, groups, count, total);
      if (!added) {
        addNarrow(values, groups, count);
      }
    }
  }

  private static void markFilled(
      boolean[] empty, boolean @Nullable [] nulls, int[] groups, int count) {
    for (int row = 0; row < count; row++) {
      empty[groups[row]] &= nulls != null && nulls[row];
    }
  }

  /** The values with 0 for each NULL. */
  private long[] withoutNulls(Vector input, int count) {
    boolean[] nulls = input.nulls();
    long[] values = input.values();
    if (nulls == null) {
      return values;
    }
    present = Scratch.fit(present, count);
    for (int row = 0; row < count; row++) {
      present[row] = nulls[row] ? 0 : values[row];
    }
    return present;
  }

  /** So many values that lie within this of zero add up without overflow. It is a power of two. */
  private static long safeMagnitude(int count) {
    return 1L << (Long.SIZE - 3 - Integer.SIZE + Integer.numberOfLeadingZeros(count));
  }

  /** Returns false, having added nothing, if the sum may have overflowed. */
  private boolean tryAddToOne(long[] values, int count) {
    long safe = safeMagnitude(count);
    long bits = 0;
    long sum = 0;
    for (int row = 0; row < count; row++) {
      sum += values[row];
      bits |= values[row] + safe;
    }
    if ((bits & -2 * safe) != 0) {
      return false;
    }
    addWide(0, sum, 0);
    return true;
  }

  /**
   * The same. Neighbours often share a group, so they add to different partial sums and need not
   * wait.
   */
  private boolean tryAddToFew(long[] values, int[] groups, int count, int total) {
    partials = Scratch.fit(partials, total * STRIPES);
    long[] sums = partials;
    Arrays.fill(sums, 0, total * STRIPES, 0);
    long safe = safeMagnitude(count);
    long bits = 0;
    for (int row = 0; row < count; row++) {
      sums[groups[row] * STRIPES + (row & (STRIPES - 1))] += values[row];
      bits |= values[row] + safe;
    }
    if ((bits & -2 * safe) != 0) {
      return false;
    }
    for (int group = 0; group < total; group++) {
      long sum = 0;
      for (int stripe = 0; stripe < STRIPES; stripe++) {
        sum += sums[group * STRIPES + stripe];
      }
      addWide(group, sum, 0);
    }
    return true;
  }

  private void addNarrow(long[] values, int[] groups, int count) {
    long[] sums = state.values();
    for (int row = 0; row < count; row++) {
      int group = groups[row];
      long value = values[row];
      long before = sums[group];
      long sum = before + value;
      if (((before ^ sum) & (value ^ sum)) < 0) {
        addWide(group, value, 0);
      } else {
        sums[group] = sum;
      }
    }
  }

  private void addWide(int group, long low, long excess) {
    long before = state.values()[group];
    long sum = before + low;
    state.values()[group] = sum;
    long carry = excess + Int128.carry(before, low, sum);
    if (carry != 0) {
      long[] excesses = state.writableExcess();
      excesses[group] = LongMath.saturatedAdd(excesses[group], carry);
      // Only a sum within a factor of two of the limit needs the exact test.
      boolean large = Math.abs(excesses[group] >> 1) >= 1L << 60;
      if (!state.type().mayBeWide()
          || (large && state.unscaled(group).abs().compareTo(DECIMAL_LIMIT) >= 0)) {
        throw new TenonException(
            SqlState.NUMBER_OUT_OF_RANGE, "the sum is out of range for " + state.type());
      }
    }
  }

  private void addFloating(Vector input, int[] groups, int count) {
    long[] sums = state.values();
    long[] values = input.values();
    for (int row = 0; row < count; row++) {
      if (!input.isNull(row)) {
        double sum =
            Double.longBitsToDouble(sums[groups[row]]) + Double.longBitsToDouble(values[row]);
        sums[groups[row]] = Double.doubleToRawLongBits(sum);
      }
    }
  }
}
