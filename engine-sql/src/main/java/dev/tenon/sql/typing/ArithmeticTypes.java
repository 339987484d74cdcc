package dev.tenon.sql.typing;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.number.Arithmetic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types of sums, differences, products, quotients and remainders. */
public final class ArithmeticTypes {
  /** Each division adds fractional digits, but only up to here, to leave room before the point. */
  private static final int MAX_GROWN_SCALE = 18;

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
    DataType a = left.typeBeside(partner(operator, right.typeOr(DataType.BIGINT)));
    DataType b = right.typeBeside(partner(operator, a));
    DataType result = result(operator, a, b);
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

  /** The type of the result, or null if the operator does not take these operands. */
  static @Nullable DataType result(Arithmetic operator, DataType left, DataType right) {
    if (!Casts.isNumber(left) || !Casts.isNumber(right)) {
      DataType result = temporal(operator, left, right);
      boolean commutes = operator == Arithmetic.ADD || operator == Arithmetic.MULTIPLY;
      return result == null && commutes ? temporal(operator, right, left) : result;
    }
    DataType common = Casts.commonType(left, right);
    if (common.kind() != TypeKind.DECIMAL) {
      return common;
    }
    int leftDigits = Casts.integerDigits(left);
    int rightDigits = Casts.integerDigits(right);
    int grown = Math.min(left.scale() + Types.MIN_QUOTIENT_SCALE, MAX_GROWN_SCALE);
    return switch (operator) {
      case ADD, SUBTRACT -> decimal(Math.max(leftDigits, rightDigits) + 1, common.scale());
      case MULTIPLY -> decimal(leftDigits + rightDigits, left.scale() + right.scale());
      case DIVIDE -> decimal(leftDigits + right.scale(), Math.max(left.scale(), grown));
      default -> common;
    };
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
    int most = DataType.MAX_DECIMAL_DIGITS;
    return DataType.decimal(Math.min(integerDigits + scale, most), Math.min(scale, most));
  }
}
