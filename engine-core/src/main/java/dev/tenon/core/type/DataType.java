package dev.tenon.core.type;

import dev.tenon.core.api.Offered;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;

/**
 * A SQL type. Whether NULL is allowed belongs to a column, not to its type.
 *
 * @param precision digits of a DECIMAL, or the most characters of a text type; else 0
 * @param scale fractional digits of a DECIMAL; else 0
 */
@Offered
public record DataType(TypeKind kind, int precision, int scale) {
  public static final int MAX_DECIMAL_DIGITS = 38;

  /** Every number of this many digits fits in a {@code long}. */
  public static final int MAX_LONG_DIGITS = 18;

  /** The precision of a text type with no stated length. */
  public static final int UNBOUNDED = 0;

  public static final DataType BOOLEAN = of(TypeKind.BOOLEAN);
  public static final DataType SMALLINT = of(TypeKind.SMALLINT);
  public static final DataType INTEGER = of(TypeKind.INTEGER);
  public static final DataType BIGINT = of(TypeKind.BIGINT);
  public static final DataType REAL = of(TypeKind.REAL);
  public static final DataType DOUBLE = of(TypeKind.DOUBLE);
  public static final DataType VARCHAR = of(TypeKind.VARCHAR);
  public static final DataType DATE = of(TypeKind.DATE);
  public static final DataType TIMESTAMP = of(TypeKind.TIMESTAMP);

  public static final DataType TIME = of(TypeKind.TIME);
  public static final DataType TIMESTAMPTZ = of(TypeKind.TIMESTAMPTZ);
  public static final DataType INTERVAL = of(TypeKind.INTERVAL);
  public static final DataType VARBINARY = of(TypeKind.VARBINARY);
  public static final DataType UUID = of(TypeKind.UUID);

  public static final DataType JSON = of(TypeKind.JSON);

  /** A DECIMAL that states no precision. */
  public static final DataType BARE_DECIMAL = decimal(MAX_DECIMAL_DIGITS, 6);

  public static DataType of(TypeKind kind) {
    return new DataType(kind, 0, 0);
  }

  public static DataType decimal(int precision, int scale) {
    if (precision < 1 || precision > MAX_DECIMAL_DIGITS || scale < 0 || scale > precision) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "DECIMAL("
              + precision
              + ","
              + scale
              + ") is not a type: the precision must be 1 to "
              + MAX_DECIMAL_DIGITS
              + ", and the scale 0 to the precision");
    }
    return new DataType(TypeKind.DECIMAL, precision, scale);
  }

  public static DataType varchar(int characters) {
    return new DataType(TypeKind.VARCHAR, characters, 0);
  }

  public static DataType character(int characters) {
    return new DataType(TypeKind.CHAR, characters, 0);
  }

  /** Whether values are references to strings of bytes, as those of VARBINARY and JSON are too. */
  public boolean isText() {
    return isCharacter() || kind == TypeKind.VARBINARY || kind == TypeKind.JSON;
  }

  /** Whether values are strings of characters. */
  public boolean isCharacter() {
    return kind == TypeKind.CHAR || kind == TypeKind.VARCHAR;
  }

  public boolean isFloating() {
    return kind == TypeKind.REAL || kind == TypeKind.DOUBLE;
  }

  public boolean isInteger() {
    return kind == TypeKind.SMALLINT || kind == TypeKind.INTEGER || kind == TypeKind.BIGINT;
  }

  /** Whether values are times, which have fractions of a second. */
  public boolean hasSeconds() {
    return kind == TypeKind.TIME || kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ;
  }

  /** Whether a value of this type can need more than 64 bits. */
  public boolean mayBeWide() {
    return (kind == TypeKind.DECIMAL && precision > MAX_LONG_DIGITS)
        || kind == TypeKind.UUID
        || kind == TypeKind.INTERVAL;
  }

  /** Whether values compare exactly as the {@code long}s that hold them do. */
  public boolean comparesAsLong() {
    return !isText() && !isFloating() && !mayBeWide();
  }

  /** Whether equal values of two types have the same bits, so that a key needs no cast. */
  public static boolean areHeldAlike(DataType one, DataType other) {
    boolean exact =
        (one.isInteger() || one.kind == TypeKind.DECIMAL)
            && (other.isInteger() || other.kind == TypeKind.DECIMAL);
    return exact
        ? one.scale == other.scale
        : one.kind == other.kind
            || (one.isCharacter() && other.isCharacter())
            || (one.isFloating() && other.isFloating());
  }

  /** The type as SQL spells it. */
  @Override
  public String toString() {
    return switch (kind) {
      case DECIMAL -> "DECIMAL(" + precision + "," + scale + ")";
      case CHAR, VARCHAR -> precision == UNBOUNDED ? kind.name() : kind + "(" + precision + ")";
      case TIMESTAMPTZ -> "TIMESTAMP WITH TIME ZONE";
      default -> kind.name();
    };
  }
}
