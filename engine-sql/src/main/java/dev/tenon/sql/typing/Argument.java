package dev.tenon.sql.typing;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import java.math.BigDecimal;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/**
 * What decides how an operand is typed.
 *
 * @param type null for a string literal, a parameter or a bare NULL, which take their context's
 * @param literal the value of a string or number literal
 * @param mostDigits a bound on the digits before the point, where more is known than the type says
 */
public record Argument(
    @Nullable DataType type, @Nullable Object literal, boolean parameter, int mostDigits) {
  /** The fractional digits that a parameter beside a DECIMAL may have. */
  private static final int PARAMETER_SCALE = 10;

  public Argument(@Nullable DataType type, @Nullable Object literal, boolean parameter) {
    this(
        type,
        literal,
        parameter,
        literal instanceof BigDecimal number
            ? Math.max(0, number.precision() - number.scale())
            : DataType.MAX_DECIMAL_DIGITS);
  }

  public static Argument of(SqlNode node, RelDataType type) {
    String text =
        node instanceof SqlCharStringLiteral literal ? literal.getValueAs(String.class) : null;
    boolean parameter = node instanceof SqlDynamicParam;
    boolean untyped = text != null || parameter || type.getSqlTypeName() == SqlTypeName.NULL;
    Object literal = node instanceof SqlNumericLiteral number ? number.getValue() : text;
    return new Argument(untyped ? null : Types.toDataType(type), literal, parameter);
  }

  public Argument withAtMost(int digits) {
    return new Argument(type, literal, parameter, Math.min(mostDigits, digits));
  }

  /** The argument once it has been given a type. */
  public Argument as(DataType given) {
    return new Argument(given, literal, parameter, mostDigits);
  }

  /** The most digits that an exact number has before its point. */
  public int digits() {
    return Math.min(mostDigits, Casts.integerDigits(typeOr(DataType.BIGINT)));
  }

  int scale() {
    return typeOr(DataType.BIGINT).scale();
  }

  public @Nullable String text() {
    return literal instanceof String text ? text : null;
  }

  /** The fractional digits left by rounding at this many places, if that is a literal. */
  public int placesOr(int unknown) {
    return literal instanceof BigDecimal places
        ? places
            .max(BigDecimal.ZERO)
            .min(BigDecimal.valueOf(DataType.MAX_DECIMAL_DIGITS))
            .intValue()
        : unknown;
  }

  public DataType typeOr(DataType fallback) {
    return type != null ? type : fallback;
  }

  /** The type beside a value of another. It leaves out that type's limits on length and digits. */
  public DataType typeBeside(DataType other) {
    if (type != null) {
      return type;
    } else if (other.kind() == TypeKind.DECIMAL && literal instanceof String text) {
      Literals.parse(text, DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0));
      return Casts.decimal(new BigDecimal(text.strip())).type();
    } else if (other.kind() == TypeKind.DECIMAL && parameter) {
      return DataType.decimal(
          DataType.MAX_DECIMAL_DIGITS, Math.max(other.scale(), PARAMETER_SCALE));
    }
    return other.isCharacter() ? DataType.VARCHAR : other;
  }
}
