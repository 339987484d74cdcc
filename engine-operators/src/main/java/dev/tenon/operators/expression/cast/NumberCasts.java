package dev.tenon.operators.expression.cast;

import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Vector;
import dev.tenon.core.vector.WideNumber;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/** Conversions among integer, DECIMAL and floating-point types. */
public final class NumberCasts {
  /** Up to here a {@code long} converts exactly, so that dividing it rounds only once. */
  private static final long MAX_EXACT_DOUBLE = 1L << 53;

  private static final MathContext REAL_DIGITS = new MathContext(6, RoundingMode.HALF_EVEN);
  private static final MathContext DOUBLE_DIGITS = new MathContext(15, RoundingMode.HALF_EVEN);

  private NumberCasts() {}

  static Expression cast(Expression operand, DataType to) {
    DataType from = operand.type();
    if (from.isFloating()) {
      Kernel.Row function = to.isFloating() ? NumberCasts::refloat : NumberCasts::floatingToExact;
      return Call.of(to, to.kind() == TypeKind.DOUBLE, Kernel.byRow(function), operand);
    } else if (to.isFloating()) {
      return Call.total(to, NumberCasts::exactToFloating, operand);
    }
    int spareDigits = Casts.integerDigits(to) - Casts.integerDigits(from);
    boolean total =
        spareDigits > 0 || (spareDigits == 0 && !to.isInteger() && to.scale() >= from.scale());
    return Call.of(to, total, NumberCasts::rescale, operand);
  }

  /** Stores a floating-point number, or fails if a REAL cannot hold it. */
  public static void setFloating(Vector vector, int row, double value) {
    double held = vector.type().kind() == TypeKind.REAL ? (float) value : value;
    if (held != value && (held == 0 || Double.isInfinite(held))) {
      throw ExactNumbers.outOfRange(ValueFormatter.format(value), vector.type());
    }
    vector.values()[row] = Double.doubleToRawLongBits(held);
  }

  public static double getFloating(Vector vector, int row) {
    return Double.longBitsToDouble(vector.values()[row]);
  }

  private static void rescale(Vector[] operands, int count, Vector result) {
    int shift = result.type().scale() - operands[0].type().scale();
    if (operands[0].excess() == null && Math.abs(shift) <= DataType.MAX_LONG_DIGITS) {
      long factor = ExactNumbers.powerOfTen(Math.abs(shift));
      long max = ExactNumbers.max(result.type());
      long[] from = operands[0].values();
      if (shift >= 0
          ? scaleUp(from, factor, count, result.values()) < max / factor
          : scaleDown(from, factor, count, result.values()) < max) {
        return;
      } else if (shift >= 0
          && result.type().mayBeWide()
          && ExactNumbers.digits(operands[0].type()) + shift <= result.type().precision()) {
        widen(from, factor, count, result);
        return;
      }
    }
    WideNumber number = new WideNumber();
    for (int row = 0; row < count; row++) {
      if (!number.load(operands[0], row).shift(shift).store(result, row) && !result.isNull(row)) {
        ExactNumbers.set(result, row, ExactNumbers.get(operands[0], row));
      }
    }
  }

  /** Adds the second halves to the products that {@link #scaleUp} made. */
  private static void widen(long[] from, long factor, int count, Vector result) {
    long[] low = result.values();
    long[] excess = result.writableExcess();
    for (int i = 0; i < count; i++) {
      excess[i] = Math.multiplyHigh(from[i], factor) - (low[i] >> 63);
    }
  }

  /** Returns a bound on the operands' magnitudes, less one. */
  private static long scaleUp(long[] from, long factor, int count, long[] to) {
    long magnitudes = 0;
    for (int i = 0; i < count; i++) {
      to[i] = from[i] * factor;
      magnitudes |= from[i] ^ (from[i] >> 63);
    }
    return magnitudes;
  }

  /** Returns a bound on the results' magnitudes, less one. */
  private static long scaleDown(long[] from, long factor, int count, long[] to) {
    long magnitudes = 0;
    for (int i = 0; i < count; i++) {
      long quotient = from[i] / factor;
      long rest = from[i] - quotient * factor;
      to[i] = quotient + (2 * Math.abs(rest) >= factor ? Long.signum(rest) : 0);
      magnitudes |= to[i] ^ (to[i] >> 63);
    }
    return magnitudes;
  }

  private static void exactToFloating(Vector[] operands, int count, Vector result) {
    Vector source = operands[0];
    int scale = source.type().scale();
    boolean divisible = scale <= DataType.MAX_LONG_DIGITS;
    double divisor = divisible ? (double) ExactNumbers.powerOfTen(scale) : 1;
    long[] values = source.values();
    for (int row = 0; row < count; row++) {
      long value = values[row];
      boolean exact =
          divisible
              && source.excessAt(row) == 0
              && (scale == 0 || (value ^ (value >> 63)) < MAX_EXACT_DOUBLE);
      double converted =
          exact || source.isNull(row)
              ? (double) value / divisor
              : nearestDouble(source.unscaled(row), scale);
      setFloating(result, row, converted);
    }
  }

  /** Java 17's BigDecimal gives the same, but by way of a string. */
  private static double nearestDouble(BigInteger unscaled, int scale) {
    BigInteger divisor = BigInteger.TEN.pow(scale);
    // The quotient gets 61 or 62 bits, and a last one that says whether anything remains.
    int shift = Long.SIZE - 3 - unscaled.abs().bitLength() + divisor.bitLength();
    BigInteger[] parts =
        unscaled
            .abs()
            .shiftLeft(Math.max(0, shift))
            .divideAndRemainder(divisor.shiftLeft(Math.max(0, -shift)));
    return unscaled.signum()
        * Math.scalb((double) (parts[0].longValue() | parts[1].signum()), -shift);
  }

  private static void refloat(Vector[] operands, int row, Vector result) {
    setFloating(result, row, getFloating(operands[0], row));
  }

  private static void floatingToExact(Vector[] operands, int row, Vector result) {
    double value = getFloating(operands[0], row);
    DataType type = result.type();
    if (!Double.isFinite(value)) {
      throw ExactNumbers.outOfRange(ValueFormatter.format(value), type);
    } else if (!type.isInteger()) {
      ExactNumbers.set(result, row, toDecimal(operands[0], row));
    } else if (Math.abs(value) < Short.MAX_VALUE) {
      result.values()[row] = (long) Math.rint(value);
    } else {
      ExactNumbers.set(result, row, new BigDecimal(Math.rint(value)));
    }
  }

  /** A finite floating-point number, to the digits that its type is sure of. */
  static BigDecimal toDecimal(Vector vector, int row) {
    return new BigDecimal(
        getFloating(vector, row),
        vector.type().kind() == TypeKind.REAL ? REAL_DIGITS : DOUBLE_DIGITS);
  }
}
