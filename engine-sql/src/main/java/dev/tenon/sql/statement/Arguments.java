package dev.tenon.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.calcite.sql.SqlCollectionTypeNameSpec;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.util.SqlShuttle;
import org.jspecify.annotations.Nullable;

/**
 * Fits the values given for {@code ?} markers to the markers' types.
 *
 * <p>A marker takes its type from its surroundings, but a value must not be rounded to suit them:
 * {@code n > ?} with 1.5 is not {@code n > 2}. Such a statement is bound again with the value's own
 * type stated, so it behaves as it would with a literal. So is one whose surroundings only suggest
 * a type, or none.
 */
public final class Arguments {
  /** What is stated for a marker that is to be read as a bare NULL, which suits any type. */
  private static final DataType BARE_NULL = DataType.varchar(-1);

  private Arguments() {}

  /** The types, by position from 0, of the values that their markers' types would not do for. */
  public static Map<Integer, DataType> typesToState(
      ParameterTypes inferred, List<@Nullable Object> values) {
    checkCount(inferred.size(), values);
    Map<Integer, DataType> stated = Map.of();
    for (int i = 0; i < inferred.size(); i++) {
      Object value = values.get(i);
      DataType own =
          value == null ? null : typeToState(inferred.marker(i), value, inferred.needsValues());
      if (own != null) {
        stated = with(stated, i, own);
      }
    }
    // A NULL that is taken for text would clash with the types that the others now have.
    for (int i = 0; i < inferred.size() && (inferred.needsValues() || !stated.isEmpty()); i++) {
      ParameterTypes.Marker marker = inferred.marker(i);
      if (values.get(i) == null
          && !marker.isSettled()
          && (inferred.needsValues() || marker.type().isCharacter())) {
        stated = with(stated, i, BARE_NULL);
      }
    }
    return stated;
  }

  private static Map<Integer, DataType> with(
      Map<Integer, DataType> stated, int marker, DataType type) {
    Map<Integer, DataType> more = stated.isEmpty() ? new HashMap<>() : stated;
    more.put(marker, type);
    return more;
  }

  private static @Nullable DataType typeToState(
      ParameterTypes.Marker marker, Object value, boolean needed) {
    DataType type = marker.type();
    if (value instanceof ListValue list) {
      return listOrElement(list.elementType());
    } else if (type.equals(DataType.JSON) && (value instanceof String || value instanceof byte[])) {
      return needed ? type : null;
    } else if (value instanceof byte[] && marker.basis() == ParameterTypes.Basis.COLUMN) {
      // A text column takes bytes as its own encoding.
      return null;
    } else if (marker.isSettled() || value instanceof String) {
      return typeToState(type, value);
    }
    DataType own = ownType(value);
    if (type.isInteger() && value instanceof BigDecimal whole && fits(whole, DataType.BIGINT)) {
      own = DataType.BIGINT;
    }
    if (needed || !(Types.areAlike(own, type) || value instanceof Boolean)) {
      return own;
    }
    boolean better =
        (type.isInteger() && own.isInteger())
            ? ExactNumbers.digits(own) > ExactNumbers.digits(type)
            : type.isFloating() && ExactNumbers.isExact(own);
    return better ? own : typeToState(type, value);
  }

  /** The type with a name, as SQL spells it. */
  public static DataType typeNamed(String name) {
    return Types.resolve(StatementParser.parseType(name));
  }

  private static void checkCount(int markers, List<@Nullable Object> values) {
    if (values.size() < markers) {
      throw new TenonException(
          SqlState.MISSING_PARAMETER,
          "parameter "
              + (values.size() + 1)
              + " has no value; give it one through a prepared statement");
    }
  }

  private static @Nullable DataType typeToState(DataType type, Object value) {
    if (type.isCharacter()) {
      if (!(value instanceof String text)) {
        return ownType(value);
      }
      boolean fits = type.precision() == DataType.UNBOUNDED || text.length() <= type.precision();
      return fits ? null : DataType.VARCHAR;
    } else if (value instanceof OffsetDateTime) {
      return Casts.isDateOrTimestamp(type) && !type.equals(DataType.TIMESTAMPTZ)
          ? DataType.TIMESTAMPTZ
          : null;
    } else if (value instanceof Interval) {
      return type.equals(DataType.INTERVAL) ? null : DataType.INTERVAL;
    } else if (type.equals(DataType.TIMESTAMPTZ)) {
      // Only the running statement knows the zone for a value that has none.
      return value instanceof LocalDate || value instanceof LocalDateTime
          ? Values.typeOf(value)
          : null;
    } else if (value instanceof LocalDateTime time) {
      return type.kind() == TypeKind.DATE && !time.toLocalTime().equals(LocalTime.MIDNIGHT)
          ? DataType.TIMESTAMP
          : null;
    } else if (type.kind() == TypeKind.REAL) {
      return value instanceof Double ? DataType.DOUBLE : null;
    } else if (!ExactNumbers.isExact(type)) {
      return null;
    } else if (value instanceof Double || value instanceof Float) {
      boolean fits =
          !type.isInteger()
              && Double.isFinite(((Number) value).doubleValue())
              && fits(new BigDecimal(value.toString()), type);
      return fits ? null : DataType.DOUBLE;
    } else if (value instanceof BigDecimal decimal) {
      return fits(decimal, type) ? null : decimalType(decimal);
    } else if (value instanceof Number whole && type.isInteger()) {
      return whole.longValue() >= -ExactNumbers.max(type)
              && whole.longValue() <= ExactNumbers.max(type)
          ? null
          : DataType.BIGINT;
    } else if (value instanceof Number whole) {
      return fits(BigDecimal.valueOf(whole.longValue()), type) ? null : DataType.BIGINT;
    } else if (value instanceof String text && !type.isInteger()) {
      try {
        return typeToState(type, new BigDecimal(text.strip()));
      } catch (NumberFormatException reportedByConvert) {
        return null;
      }
    }
    return null;
  }

  /** A marker that nothing gives a type is text, which would order 10 before 9. */
  private static DataType ownType(Object value) {
    return value instanceof BigDecimal decimal
        ? decimalType(decimal)
        : requireNonNull(Values.typeOf(value));
  }

  private static boolean fits(BigDecimal value, DataType type) {
    if (value.scale() > type.scale()) {
      return false;
    }
    return type.isInteger()
        ? value.abs().compareTo(BigDecimal.valueOf(ExactNumbers.max(type))) <= 0
        : value.precision() - value.scale() <= type.precision() - type.scale();
  }

  private static DataType decimalType(BigDecimal value) {
    long whole =
        Math.min(
            DataType.MAX_DECIMAL_DIGITS, Math.max(0, (long) value.precision() - value.scale()));
    int scale = (int) Math.max(0, Math.min(value.scale(), DataType.MAX_DECIMAL_DIGITS - whole));
    return DataType.decimal(Math.max(1, (int) whole + scale), scale);
  }

  /** The query with a cast around each marker whose type is stated. */
  static SqlNode withTypes(SqlNode query, Map<Integer, DataType> stated) {
    if (stated.isEmpty()) {
      return query;
    }
    return requireNonNull(
        query.accept(
            new SqlShuttle() {
              @Override
              public SqlNode visit(SqlDynamicParam marker) {
                DataType type = stated.get(marker.getIndex());
                if (isBareNull(type)) {
                  return SqlLiteral.createNull(marker.getParserPosition());
                }
                return type == null ? marker : cast(marker, type);
              }
            }));
  }

  /** What is stated for a list of some type has a scale below 0. This maps either to the other. */
  private static DataType listOrElement(DataType type) {
    return new DataType(type.kind(), type.precision(), -1 - type.scale());
  }

  static boolean isBareNull(@Nullable DataType stated) {
    return BARE_NULL.equals(stated);
  }

  private static SqlNode cast(SqlNode value, DataType type) {
    SqlParserPos at = value.getParserPosition();
    SqlDataTypeSpec spec =
        type.scale() >= 0
            ? Types.toSpec(type, at)
            : new SqlDataTypeSpec(
                new SqlCollectionTypeNameSpec(
                    Types.toSpec(listOrElement(type), at).getTypeNameSpec(), SqlTypeName.ARRAY, at),
                at);
    return SqlStdOperatorTable.CAST.createCall(at, value, spec);
  }

  /** The values as the Java objects that their types call for. */
  static List<@Nullable Object> convert(List<DataType> types, List<@Nullable Object> values) {
    checkCount(types.size(), values);
    List<@Nullable Object> converted = new ArrayList<>(types.size());
    for (int i = 0; i < types.size(); i++) {
      DataType type = types.get(i);
      Object value = values.get(converted.size());
      try {
        boolean needsZone = value instanceof String && type.equals(DataType.TIMESTAMPTZ);
        converted.add(value == null || needsZone ? value : convert(value, type));
      } catch (TenonException misfit) {
        throw new TenonException(
            misfit.state(),
            "parameter " + (converted.size() + 1) + ": " + misfit.getMessage(),
            misfit);
      }
    }
    return converted;
  }

  /** One of the Java objects of {@link Values} as another type's, read as a cast from text is. */
  public static Object convert(Object value, DataType type) {
    if (value instanceof ListValue list) {
      return list.json();
    } else if (value instanceof Integer number && type.kind() == TypeKind.BIGINT) {
      return number.longValue();
    } else if (value instanceof Long number
        && type.kind() == TypeKind.INTEGER
        && number == number.intValue()) {
      return number.intValue();
    } else if ((value instanceof Long && type.kind() == TypeKind.BIGINT)
        || (value instanceof Integer && type.kind() == TypeKind.INTEGER)
        || (value instanceof Double && type.kind() == TypeKind.DOUBLE)
        || (value instanceof Float && type.kind() == TypeKind.REAL)
        || (value instanceof byte[] && type.equals(DataType.VARBINARY))
        || (value instanceof Boolean && type.kind() == TypeKind.BOOLEAN)
        || (value instanceof UUID && type.kind() == TypeKind.UUID)
        || (value instanceof String text
            && type.kind() == TypeKind.VARCHAR
            && (type.precision() == DataType.UNBOUNDED || text.length() <= type.precision()))) {
      return value;
    } else if (value instanceof BigDecimal number
        && type.kind() == TypeKind.DECIMAL
        && number.scale() >= 0
        && fits(number, type)) {
      return number.setScale(type.scale(), RoundingMode.UNNECESSARY);
    }
    Vector vector = new Vector(type);
    vector.reset(1);
    if (value instanceof byte[] bytes && type.isText()) {
      ValueParser.parse(bytes, 0, bytes.length, vector, 0);
    } else {
      ValueParser.parse(text(value, type), vector, 0);
    }
    return requireNonNull(Values.get(vector, 0));
  }

  private static String text(Object value, DataType type) {
    if (type.isCharacter() || type.equals(DataType.JSON)) {
      return ValueFormatter.format(value);
    } else if (value instanceof Boolean truth) {
      return truth ? "1" : "0";
    } else if (value instanceof BigDecimal decimal && !type.isInteger()) {
      return decimal.toString();
    } else if (value instanceof LocalDateTime time) {
      return ValueFormatter.format(
          type.kind() == TypeKind.DATE ? time.toLocalDate() : time.truncatedTo(ChronoUnit.MICROS));
    }
    return ValueFormatter.format(value);
  }
}
