package dev.tenon.operators.expression.number;

import com.google.common.math.LongMath;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Int128;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Vector;
import dev.tenon.core.vector.WideNumber;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.function.BinaryOperator;

/** Integer and DECIMAL arithmetic. Sums and remainders take operands of the result's scale. */
final class ExactKernels {
  private ExactKernels() {}

  static void add(Vector[] operands, int count, Vector result) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    long[] out = result.values();
    long bits = 0;
    for (int i = 0; i < count; i++) {
      out[i] = a[i] + b[i];
      bits |= a[i] | b[i];
    }
    long magnitudes = magnitudes(bits, a, count) | magnitudes(bits, b, count);
    if (isWide(operands) || magnitudes >= ExactNumbers.max(result.type()) / 2) {
      checkSums(operands, count, result, false);
    }
  }

  static void subtract(Vector[] operands, int count, Vector result) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    long[] out = result.values();
    long bits = 0;
    for (int i = 0; i < count; i++) {
      out[i] = a[i] - b[i];
      bits |= a[i] | b[i];
    }
    long magnitudes = magnitudes(bits, a, count) | magnitudes(bits, b, count);
    if (isWide(operands) || magnitudes >= ExactNumbers.max(result.type()) / 2) {
      checkSums(operands, count, result, true);
    }
  }

  /**
   * Works each row out again in 128 bits. Two DECIMALs can sum to more, but then wrap far outside
   * any type.
   */
  private static void checkSums(Vector[] operands, int count, Vector result, boolean subtracts) {
    WideNumber sum = new WideNumber();
    for (int row = 0; row < count; row++) {
      long a = operands[0].values()[row];
      long b = operands[1].values()[row];
      long other = operands[1].excessAt(row);
      if (subtracts) {
        other = -other + (b == Long.MIN_VALUE ? 1 : 0);
        b = -b;
      }
      long excess = operands[0].excessAt(row) + other + Int128.carry(a, b, a + b);
      if (!sum.load(a + b, excess).store(result, row)) {
        redo(operands, row, result, subtracts ? BigDecimal::subtract : BigDecimal::add);
      }
    }
  }

  static void multiply(Vector[] operands, int count, Vector result) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    long[] out = result.values();
    long leftBits = 0;
    long rightBits = 0;
    for (int i = 0; i < count; i++) {
      out[i] = a[i] * b[i];
      leftBits |= a[i];
      rightBits |= b[i];
    }
    long leftMagnitudes = magnitudes(leftBits, a, count);
    long rightMagnitudes = magnitudes(rightBits, b, count);
    long bound =
        LongMath.saturatedMultiply(
            LongMath.saturatedAdd(leftMagnitudes, 1), LongMath.saturatedAdd(rightMagnitudes, 1));
    boolean rounds =
        operands[0].type().scale() + operands[1].type().scale() != result.type().scale();
    if (rounds || isWide(operands) || bound >= ExactNumbers.max(result.type())) {
      checkProducts(operands, count, result, rounds);
    }
  }

  /**
   * A bound on some values' magnitudes, given the OR of their bits, which is one unless any is
   * negative.
   */
  private static long magnitudes(long bits, long[] values, int count) {
    if (bits >= 0) {
      return bits;
    }
    long magnitudes = 0;
    for (int i = 0; i < count; i++) {
      magnitudes |= magnitude(values[i]);
    }
    return magnitudes;
  }

  private static void checkProducts(Vector[] operands, int count, Vector result, boolean rounds) {
    long max = ExactNumbers.max(result.type());
    // The product of two longs is at most 2^126, which has 38 digits.
    boolean holdsAny = result.type().precision() == DataType.MAX_DECIMAL_DIGITS;
    int shift = result.type().scale() - operands[0].type().scale() - operands[1].type().scale();
    WideNumber product = new WideNumber();
    for (int row = 0; row < count; row++) {
      long low = result.values()[row];
      long excess =
          Math.multiplyHigh(operands[0].values()[row], operands[1].values()[row]) - (low >> 63);
      if (rounds
          || isWide(operands, row)
          || (!holdsAny && (excess != 0 || magnitude(low) >= max))) {
        int narrow = operands[1].excessAt(row) == 0 ? 1 : 0;
        if (operands[narrow].excessAt(row) != 0
            || !product
                .load(operands[1 - narrow], row)
                .multiply(operands[narrow].values()[row])
                .shift(shift)
                .store(result, row)) {
          redo(operands, row, result, BigDecimal::multiply);
        }
      } else if (excess != 0) {
        result.writableExcess()[row] = excess;
      }
    }
  }

  /** An integer quotient is truncated; a DECIMAL one is rounded half away from zero. */
  static void divide(Vector[] operands, int count, Vector result) {
    DataType type = result.type();
    boolean rounds = type.kind() == TypeKind.DECIMAL;
    int shift = type.scale() - operands[0].type().scale() + operands[1].type().scale();
    boolean narrow = shift >= 0 && shift <= DataType.MAX_LONG_DIGITS;
    long factor = narrow ? ExactNumbers.powerOfTen(shift) : 1;
    long limit = narrow ? Long.MAX_VALUE / 2 / factor : 0;
    long max = ExactNumbers.max(type);
    WideNumber quotient = new WideNumber();
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    long[] out = result.values();
    for (int row = 0; row < count; row++) {
      long divisor = b[row];
      if (divisor != 0 && magnitude(a[row]) < limit && !isWide(operands, row)) {
        long dividend = a[row] * factor;
        out[row] =
            (rounds ? dividend + Long.signum(dividend) * Math.abs(divisor / 2) : dividend)
                / divisor;
        if (magnitude(out[row]) < max) {
          continue;
        }
      }
      if (row > 0
          && !result.isNull(row - 1)
          && repeats(operands[0], row)
          && repeats(operands[1], row)) {
        // An average that has been joined to many rows is the same in all of them.
        result.setHalves(row, out[row - 1], result.excessAt(row - 1));
        continue;
      } else if (rounds
          && shift >= 0
          && operands[1].excessAt(row) == 0
          && quotient.load(operands[0], row).shift(shift).divide(divisor).store(result, row)) {
        continue;
      }
      RoundingMode mode = rounds ? RoundingMode.HALF_UP : RoundingMode.DOWN;
      redo(operands, row, result, (x, y) -> x.divide(nonZero(y), type.scale(), mode));
    }
  }

  private static boolean repeats(Vector operand, int row) {
    return operand.values()[row] == operand.values()[row - 1]
        && operand.excessAt(row) == operand.excessAt(row - 1);
  }

  static void remainder(Vector[] operands, int count, Vector result) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    long[] out = result.values();
    for (int row = 0; row < count; row++) {
      if (b[row] == 0 || isWide(operands, row)) {
        redo(operands, row, result, (x, y) -> x.remainder(nonZero(y)));
      } else if (((a[row] | b[row]) >>> 31) == 0) {
        // Many processors divide 32 bits several times faster than 64.
        out[row] = (int) a[row] % (int) b[row];
      } else {
        out[row] = a[row] % b[row];
      }
    }
  }

  private static void redo(
      Vector[] operands, int row, Vector result, BinaryOperator<BigDecimal> operator) {
    if (!result.isNull(row)) {
      BigDecimal left = ExactNumbers.get(operands[0], row);
      ExactNumbers.set(result, row, operator.apply(left, ExactNumbers.get(operands[1], row)));
    }
  }

  private static BigDecimal nonZero(BigDecimal divisor) {
    if (divisor.signum() == 0) {
      throw ExactNumbers.divisionByZero();
    }
    return divisor;
  }

  /** The absolute value, less one if negative, so that it cannot overflow. */
  private static long magnitude(long value) {
    return value ^ (value >> 63);
  }

  private static boolean isWide(Vector[] operands) {
    return operands[0].excess() != null || operands[1].excess() != null;
  }

  private static boolean isWide(Vector[] operands, int row) {
    return (operands[0].excessAt(row) | operands[1].excessAt(row)) != 0;
  }
}
