package dev.tenon.operators.expression.cast;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import java.math.BigDecimal;
import java.util.Set;

/** Builds conversions, which round and check ranges as PostgreSQL's do. */
public final class Casts {
  private Casts() {}

  /** An explicit CAST, which cuts text to the type's length. */
  public static Expression cast(Expression operand, DataType type) {
    return convert(operand, type, true);
  }

  /** The conversion for storing a value, which refuses text that is too long. */
  public static Expression assign(Expression operand, DataType type) {
    boolean warns = !(operand instanceof Parameter) && RoundingWarning.isPossible(operand, type);
    return convert(warns ? new RoundingWarning(operand) : operand, type, false);
  }

  /** The operand in a form that kernels for {@code type} can read; often the operand itself. */
  public static Expression align(Expression operand, DataType type) {
    DataType from = operand.type();
    boolean heldAlike =
        (from.isCharacter() && type.isCharacter())
            || (from.isFloating() && type.isFloating())
            || (ExactNumbers.isExact(from)
                && ExactNumbers.isExact(type)
                && from.scale() == type.scale());
    return heldAlike ? operand : cast(operand, type);
  }

  /** A number as a constant of the smallest DECIMAL type. Digits beyond 38 are rounded off. */
  public static Constant decimal(BigDecimal number) {
    long integerDigits = Math.max(0, (long) number.precision() - number.scale());
    int most = DataType.MAX_DECIMAL_DIGITS;
    int scale = (int) Math.max(0, Math.min(number.scale(), most - integerDigits));
    Vector value = new Vector(DataType.decimal(most, scale));
    value.reset(1);
    ExactNumbers.set(value, 0, number);
    BigDecimal rounded = ExactNumbers.get(value, 0);
    return new Constant(DataType.decimal(Math.max(rounded.precision(), scale), scale), rounded);
  }

  /** The type in which values of two types are compared. */
  public static DataType commonType(DataType left, DataType right) {
    if (left.equals(right)) {
      return left;
    } else if (left.isCharacter() && right.isCharacter()) {
      return DataType.VARCHAR;
    } else if (left.isInteger() && right.isInteger()) {
      return ExactNumbers.digits(left) > ExactNumbers.digits(right) ? left : right;
    } else if (ExactNumbers.isExact(left) && ExactNumbers.isExact(right)) {
      int scale = Math.max(left.scale(), right.scale());
      int digits = Math.max(integerDigits(left), integerDigits(right)) + scale;
      return DataType.decimal(Math.min(digits, DataType.MAX_DECIMAL_DIGITS), scale);
    } else if (isNumber(left) && isNumber(right)) {
      return DataType.DOUBLE;
    } else if (isDateOrTimestamp(left) && isDateOrTimestamp(right)) {
      return left.equals(DataType.TIMESTAMPTZ) || right.equals(DataType.TIMESTAMPTZ)
          ? DataType.TIMESTAMPTZ
          : DataType.TIMESTAMP;
    }
    throw new TenonException(SqlState.TYPE_MISMATCH, "cannot compare " + left + " with " + right);
  }

  public static int integerDigits(DataType type) {
    return ExactNumbers.digits(type) - type.scale();
  }

  public static boolean isNumber(DataType type) {
    return type.isFloating() || ExactNumbers.isExact(type);
  }

  public static boolean isDateOrTimestamp(DataType type) {
    return type.kind() == TypeKind.DATE
        || type.kind() == TypeKind.TIMESTAMP
        || type.kind() == TypeKind.TIMESTAMPTZ;
  }

  private static Expression convert(Expression operand, DataType to, boolean explicit) {
    DataType from = operand.type();
    if (operand instanceof Parameter parameter) {
      return new Parameter.Converted(parameter, to, explicit);
    } else if (from.equals(to)) {
      return operand;
    } else if (operand instanceof Constant constant && constant.value() == null) {
      return new Constant(to, null);
    } else if (from.isCharacter() && to.isCharacter()) {
      return resize(operand, to, explicit);
    } else if (to.isCharacter()) {
      Expression text =
          from.equals(DataType.TIMESTAMPTZ)
              ? TimeCasts.formatInstant(operand)
              : Call.total(DataType.VARCHAR, Kernel.byRow(Casts::format), operand);
      return convert(text, to, explicit);
    } else if (from.isCharacter()) {
      return to.equals(DataType.TIMESTAMPTZ)
          ? TimeCasts.parseInstant(operand)
          : Call.partial(to, Kernel.byRow(Casts::parse), operand);
    } else if (explicit
        && from.equals(DataType.JSON)
        && (isNumber(to) || to.equals(DataType.BOOLEAN))) {
      return convert(convert(operand, DataType.VARCHAR, true), to, true);
    } else if (isNumber(from) && isNumber(to)) {
      return NumberCasts.cast(operand, to);
    } else if (isDateOrTimestamp(from) && (isDateOrTimestamp(to) || to.equals(DataType.TIME))) {
      return TimeCasts.cast(operand, to);
    } else if (Set.of(from, to).equals(Set.of(DataType.TIME, DataType.INTERVAL))) {
      return TimeCasts.castClock(operand, to);
    } else if (explicit && from.kind() == TypeKind.BOOLEAN && to.isInteger()) {
      return Call.total(to, Casts::toZeroOrOne, operand);
    } else if (explicit && from.isInteger() && to.kind() == TypeKind.BOOLEAN) {
      return Call.total(to, Casts::toZeroOrOne, operand);
    }
    throw new TenonException(SqlState.TYPE_MISMATCH, "cannot cast " + from + " to " + to);
  }

  private static Expression resize(Expression operand, DataType to, boolean explicit) {
    boolean unbounded = to.precision() == DataType.UNBOUNDED;
    Kernel kernel =
        (operands, count, result) -> {
          byte[] bytes = operands[0].bytes();
          long[] values = operands[0].values();
          long[] resized = result.values();
          result.borrow(bytes);
          for (int row = 0; row < count; row++) {
            int from = Text.offset(values[row]);
            int end = result.isNull(row) ? from : from + Text.length(values[row]);
            Cancellation.pollIfLong(end - from);
            if (explicit && !unbounded) {
              end = Utf8.skip(bytes, from, end, to.precision());
            }
            resized[row] = Text.reference(from, ValueParser.fitText(bytes, from, end, to) - from);
          }
        };
    return Call.of(to, explicit || unbounded, kernel, operand);
  }

  private static void format(Vector[] operands, int row, Vector result) {
    Values.set(result, row, ValueFormatter.format(operands[0], row));
  }

  private static void parse(Vector[] operands, int row, Vector result) {
    long text = operands[0].values()[row];
    ValueParser.parse(operands[0].bytes(), Text.offset(text), Text.length(text), result, row);
  }

  private static void toZeroOrOne(Vector[] operands, int count, Vector result) {
    long[] values = operands[0].values();
    long[] truth = result.values();
    for (int i = 0; i < count; i++) {
      truth[i] = (values[i] | -values[i]) >>> 63;
    }
  }
}
