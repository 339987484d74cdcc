package dev.tenon.core.vector;

import dev.tenon.core.type.DataType;
import java.math.BigInteger;

/**
 * Scratch for working out one exact number that outgrows a {@code long}, without allocating. It
 * holds a sign and a magnitude of 192 bits, which is room for any DECIMAL times any {@code long}.
 */
public final class WideNumber {
  private static final long HALF_MASK = 0xFFFF_FFFFL;
  private static final long[] LIMIT_LOW = new long[DataType.MAX_DECIMAL_DIGITS + 1];
  private static final long[] LIMIT_MIDDLE = new long[DataType.MAX_DECIMAL_DIGITS + 1];

  static {
    for (int digits = 0; digits < LIMIT_LOW.length; digits++) {
      BigInteger limit = BigInteger.TEN.pow(digits);
      LIMIT_LOW[digits] = limit.longValue();
      LIMIT_MIDDLE[digits] = limit.shiftRight(Long.SIZE).longValue();
    }
  }

  private long low;
  private long middle;
  private long high;
  private long remainder;
  private boolean negative;

  /** Whether a step could not be done here, which makes {@link #store} refuse. */
  private boolean lost;

  /** Starts from the unscaled value of a row. */
  public WideNumber load(Vector vector, int row) {
    return load(vector.values()[row], vector.excessAt(row));
  }

  /** Starts from the two halves of an {@link dev.tenon.core.type.Int128}. */
  public WideNumber load(long value, long excess) {
    long upper = excess + (value >> 63);
    negative = upper < 0;
    low = negative ? -value : value;
    middle = negative ? ~upper + (value == 0 ? 1 : 0) : upper;
    high = 0;
    lost = false;
    return this;
  }

  public WideNumber multiply(long signedFactor) {
    long factor = takeSign(signedFactor);
    long carried = upperProduct(low, factor);
    long middleProduct = middle * factor + carried;
    carried =
        upperProduct(middle, factor) + (Long.compareUnsigned(middleProduct, carried) < 0 ? 1 : 0);
    long highProduct = high * factor + carried;
    lost |= upperProduct(high, factor) != 0 || Long.compareUnsigned(highProduct, carried) < 0;
    low *= factor;
    middle = middleProduct;
    high = highProduct;
    return this;
  }

  /** Divides, and rounds half away from zero. */
  public WideNumber divide(long signedDivisor) {
    long divisor = takeSign(signedDivisor);
    lost |= divisor == 0;
    if (!lost) {
      truncate(divisor);
      if (remainder >= divisor - remainder && ++low == 0 && ++middle == 0) {
        high++;
      }
    }
    return this;
  }

  /** Multiplies by a power of ten. A negative one rounds half away from zero. */
  public WideNumber shift(int digits) {
    int step = DataType.MAX_LONG_DIGITS;
    int left = digits;
    for (; left > 0; left -= Math.min(left, step)) {
      multiply(ExactNumbers.powerOfTen(Math.min(left, step)));
    }
    for (; left < -step; left += step) {
      truncate(ExactNumbers.powerOfTen(step));
    }
    return left == 0 ? this : divide(ExactNumbers.powerOfTen(-left));
  }

  /** Writes the number to a row, unless it may be beyond the vector's type or a step failed. */
  public boolean store(Vector vector, int row) {
    DataType type = vector.type();
    int digits = type.precision();
    boolean fits =
        type.isInteger()
            ? middle == 0 && low >= 0 && low <= ExactNumbers.max(type)
            : middle >= 0
                && (middle < LIMIT_MIDDLE[digits]
                    || (middle == LIMIT_MIDDLE[digits]
                        && Long.compareUnsigned(low, LIMIT_LOW[digits]) < 0));
    if (lost || high != 0 || !fits) {
      return false;
    }
    long value = negative ? -low : low;
    long upper = negative ? ~middle + (low == 0 ? 1 : 0) : middle;
    vector.setHalves(row, value, upper - (value >> 63));
    return true;
  }

  private long takeSign(long operand) {
    negative ^= operand < 0;
    lost |= operand == Long.MIN_VALUE;
    return Math.abs(operand);
  }

  /** The upper word of an unsigned word times one that is not negative. */
  private static long upperProduct(long word, long factor) {
    return Math.multiplyHigh(word, factor) + ((word >> 63) & factor);
  }

  private void truncate(long divisor) {
    remainder = 0;
    high = divideWord(high, divisor);
    middle = divideWord(middle, divisor);
    low = divideWord(low, divisor);
  }

  /** Divides the remainder so far followed by a word, in two steps of Knuth's algorithm D. */
  private long divideWord(long word, long divisor) {
    if (remainder == 0 && word >= 0) {
      long quotient = word < divisor ? 0 : word / divisor;
      remainder = word - quotient * divisor;
      return quotient;
    }
    int shift = Long.numberOfLeadingZeros(divisor);
    long normal = divisor << shift;
    remainder = remainder << shift | word >>> -shift;
    long upper = divideHalf(word << shift >>> Integer.SIZE, normal);
    long lower = divideHalf((word << shift) & HALF_MASK, normal);
    remainder >>>= shift;
    return upper << Integer.SIZE | lower;
  }

  /** Takes a divisor whose top bit is set, so that the first guess is at most two too large. */
  private long divideHalf(long half, long divisor) {
    long top = divisor >>> Integer.SIZE;
    long guess = Long.divideUnsigned(remainder, top);
    long rest = remainder - guess * top;
    while (rest <= HALF_MASK
        && (guess > HALF_MASK
            || Long.compareUnsigned(guess * (divisor & HALF_MASK), rest << Integer.SIZE | half)
                > 0)) {
      guess--;
      rest += top;
    }
    remainder = (remainder << Integer.SIZE | half) - guess * divisor;
    return guess;
  }
}
