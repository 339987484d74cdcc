package dev.tenon.sql.typing;

import com.google.common.primitives.Ints;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.number.Arithmetic;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types of sums, differences, products, quotients and remainders. */
public final class ArithmeticTypes {
  private static final int MOST = DataType.MAX_DECIMAL_DIGITS;
  private static final int SIGNIFICANT_DIGITS = 16;

  /** The scale of a result that has no room for all its digits. It leaves room for any BIGINT. */
  static final int CROWDED_SCALE = 18;

  /** A larger scale would leave too few digits before the point for what a result is added to. */
  private static final int MAX_GROWN_SCALE = 20;

  private ArithmeticTypes() {}

  public static @Nullable Signature resolve(Arithmetic operator, CallTypes call) {
    call.checkCount(2, 2);
    Argument left = call.at(0);
    Argument right = call.at(1);
    if (right.text() != null
        && (operator == Arithmetic.ADD || operator == Arithmetic.SUBTRACT)
        && left.type() != null
        && !Casts.isNumber(left.type())
        && (left.type().equals(DataType.INTERVAL)
            ? !right.text().matches("\\s*\\d{4}-.*")
            : right.text().matches("(?s).*\\d\\s*[a-zA-Z]{3}.*"))) {
      // As in "now() - '1 day'".
      right = new Argument(DataType.INTERVAL, null, false);
    }
    if (right.equals(new Argument(null, null, false)) && DataType.DATE.equals(left.type())) {
      // A bare NULL stands for a number of days, as a parameter that is bound to NULL most often
      // does.
      right = right.as(DataType.INTEGER);
    }
    DataType a = left.typeBeside(partner(operator, right.typeOr(DataType.BIGINT)));
    DataType b = right.typeBeside(partner(operator, a));
    DataType result = result(operator, a, b);
    if (result != null && result.kind() == TypeKind.DECIMAL) {
      result =
          operator == Arithmetic.DIVIDE
              ? quotient(left.as(a), right.as(b))
              : operator == Arithmetic.MULTIPLY ? product(a, b) : result;
    }
    return result == null ? null : new Signature(List.of(a, b), result);
  }

  /** The type for an operand that has none, given the other's. */
  private static DataType partner(Arithmetic operator, DataType other) {
    boolean additive = operator == Arithmetic.ADD || operator == Arithmetic.SUBTRACT;
    if (other.equals(DataType.INTERVAL)) {
      return additive ? DataType.TIMESTAMP : DataType.DOUBLE;
    } else if (operator == Arithmetic.ADD && !Casts.isNumber(other)) {
      return other.equals(DataType.DATE) ? DataType.INTEGER : DataType.INTERVAL;
    }
    return other;
  }

  /** The type of a sum or a remainder, and the kind of any other result; null if there is none. */
  public static @Nullable DataType result(Arithmetic operator, DataType left, DataType right) {
    if (!Casts.isNumber(left) || !Casts.isNumber(right)) {
      DataType result = temporal(operator, left, right);
      boolean commutes = operator == Arithmetic.ADD || operator == Arithmetic.MULTIPLY;
      return result == null && commutes ? temporal(operator, right, left) : result;
    }
    DataType common = Casts.commonType(left, right);
    if (common.kind() != TypeKind.DECIMAL) {
      return common;
    }
    boolean additive = operator == Arithmetic.ADD || operator == Arithmetic.SUBTRACT;
    return additive
        ? decimal(
            Math.max(Casts.integerDigits(left), Casts.integerDigits(right)) + 1, common.scale())
        : common;
  }

  /** Exact if there is room. If not, it keeps the scale of an operand that has all 38 digits. */
  private static DataType product(DataType left, DataType right) {
    int digits = Casts.integerDigits(left) + Casts.integerDigits(right);
    int scale = left.scale() + right.scale();
    int kept =
        Ints.max(
            MOST - digits,
            CROWDED_SCALE,
            left.precision() == MOST ? left.scale() : 0,
            right.precision() == MOST ? right.scale() : 0);
    return decimal(digits, scale <= MAX_GROWN_SCALE ? scale : Math.min(scale, kept));
  }

  /** Has room for the largest quotient, and then for sixteen digits of the smallest. */
  private static DataType quotient(Argument dividend, Argument divisor) {
    int scale = dividend.scale();
    int digits = dividend.digits() + divisor.scale();
    if (divisor.literal() instanceof BigDecimal number && number.signum() != 0) {
      digits = Math.max(1, dividend.digits() - (number.precision() - number.scale() - 1));
    }
    int wanted = SIGNIFICANT_DIGITS + scale + divisor.digits();
    boolean constant =
        dividend.literal() instanceof BigDecimal && divisor.literal() instanceof BigDecimal;
    int room = Math.min(MOST - digits, constant ? MOST : MAX_GROWN_SCALE);

    return decimal(digits, Math.max(scale, Math.min(wanted, Math.max(room, CROWDED_SCALE))));
  }

  /** The type of the average of exact numbers. */
  public static DataType average(DataType value) {
    return DataType.decimal(MOST, Math.max(CROWDED_SCALE, value.scale()));
  }

  private static @Nullable DataType temporal(Arithmetic operator, DataType left, DataType right) {
    boolean additive = operator == Arithmetic.ADD || operator == Arithmetic.SUBTRACT;
    boolean byInterval = right.equals(DataType.INTERVAL);
    if (left.equals(DataType.INTERVAL)) {
      return (additive ? byInterval : operator != Arithmetic.REMAINDER && Casts.isNumber(right))
          ? left
          : null;
    } else if (!additive || !(Casts.isDateOrTimestamp(left) || left.equals(DataType.TIME))) {
      return null;
    } else if (byInterval || (right.equals(DataType.TIME) && !left.equals(right))) {
      return left.equals(DataType.DATE) ? DataType.TIMESTAMP : left;
    } else if (operator == Arithmetic.SUBTRACT && Types.areAlike(left, right)) {
      return left.equals(DataType.DATE) && right.equals(left)
          ? DataType.INTEGER
          : DataType.INTERVAL;
    }
    return left.equals(DataType.DATE) && right.isInteger() ? left : null;
  }

  /** A DECIMAL with these digits before and after the point, or as many as there is room for. */
  public static DataType decimal(int integerDigits, int scale) {
    return DataType.decimal(Math.min(integerDigits + scale, MOST), Math.min(scale, MOST));
  }
}
