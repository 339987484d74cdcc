package dev.tenon.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.core.vector.Values;
import dev.tenon.sql.statement.Arguments;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Converts between an application's objects and the engine's, which are those of {@link Values}.
 */
public final class Conversions {
  private Conversions() {}

  /**
   * An application's object as the engine's.
   *
   * @param zone where a {@link java.util.Date} is read as a clock's time; null for the JVM's
   */
  public static Object toEngine(Object value, @Nullable TimeZone zone) throws SQLException {
    try {
      return value instanceof java.util.Date moment
          ? TimeConversions.toEngine(moment, zone)
          : toEngine(value);
    } catch (TenonException misfit) {
      throw SqlErrors.of(misfit);
    } catch (DateTimeException overflow) {
      throw SqlErrors.of(
          SqlState.DATETIME_OUT_OF_RANGE, value + " is out of range for a timestamp");
    }
  }

  private static Object toEngine(Object value) throws SQLException {
    if (value instanceof CharSequence || value instanceof Character) {
      SqlErrors.checkText(value.toString());
      return value.toString();
    } else if (value instanceof byte[] bytes) {
      return bytes.clone();
    } else if (value instanceof BigDecimal || Values.typeOf(value) != null) {
      return value;
    } else if (value instanceof Period period) {
      return Arguments.convert(period.toString(), DataType.INTERVAL);
    } else if (value instanceof Duration duration) {
      return Arguments.convert(duration.toString(), DataType.INTERVAL);
    } else if (value instanceof Byte number) {
      return number.shortValue();
    } else if (value instanceof BigInteger number) {
      return new BigDecimal(number);
    } else if (value instanceof Instant instant) {
      return instant.atOffset(ZoneOffset.UTC);
    } else if (value instanceof ZonedDateTime time) {
      return time.toOffsetDateTime();
    }
    throw SqlErrors.unsupported("a parameter of " + value.getClass().getSimpleName());
  }

  /** An engine value as the engine's value for one of {@link Types}. */
  public static Object toSqlType(Object value, int sqlType) throws SQLException {
    return switch (sqlType) {
      case Types.BIT, Types.BOOLEAN -> to(value, Boolean.class);
      case Types.TINYINT, Types.SMALLINT -> to(value, Short.class);
      case Types.INTEGER -> to(value, Integer.class);
      case Types.BIGINT -> to(value, Long.class);
      case Types.DECIMAL, Types.NUMERIC -> to(value, BigDecimal.class);
      case Types.REAL -> to(value, Float.class);
      case Types.FLOAT, Types.DOUBLE -> to(value, Double.class);
      case Types.CHAR,
          Types.VARCHAR,
          Types.LONGVARCHAR,
          Types.NCHAR,
          Types.NVARCHAR,
          Types.LONGNVARCHAR,
          Types.CLOB,
          Types.NCLOB ->
          to(value, String.class);
      case Types.DATE -> to(value, LocalDate.class);
      case Types.TIMESTAMP -> to(value, LocalDateTime.class);
      case Types.TIME -> to(value, LocalTime.class);
      case Types.TIMESTAMP_WITH_TIMEZONE -> to(value, OffsetDateTime.class);
      case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
          to(value, byte[].class);
      default -> value;
    };
  }

  /** An engine value as the class that JDBC prescribes for its type. */
  private static Object toJdbc(Object value) {
    if (value instanceof Short number) {
      return number.intValue();
    } else if (value instanceof LocalDate date) {
      return TimeConversions.date(date, null);
    } else if (value instanceof LocalTime time) {
      return TimeConversions.time(time, null);
    } else if (value instanceof Interval) {
      return value.toString();
    }
    return value instanceof LocalDateTime time ? TimeConversions.timestamp(time, null) : value;
  }

  /** An engine value as any class. A fraction is cut off an integer; overflow is an error. */
  public static <T> T to(Object value, Class<T> wanted) throws SQLException {
    return to(value, wanted, null);
  }

  /** The same, in a zone other than the JVM's if one is given. */
  static <T> T to(Object value, Class<T> wanted, @Nullable TimeZone zone) throws SQLException {
    if (wanted == Object.class) {
      return wanted.cast(toJdbc(value));
    }
    try {
      return wanted.cast(wanted.isInstance(value) ? value : convert(value, wanted, zone));
    } catch (TenonException misfit) {
      throw SqlErrors.of(misfit);
    } catch (DateTimeException overflow) {
      throw SqlErrors.of(
          SqlState.DATETIME_OUT_OF_RANGE, value + " is out of range for " + wanted.getSimpleName());
    } catch (ArithmeticException overflow) {
      throw SqlErrors.of(
          SqlState.NUMBER_OUT_OF_RANGE,
          ValueFormatter.format(value) + " is out of range for " + wanted.getSimpleName());
    }
  }

  private static Object convert(Object value, Class<?> wanted, @Nullable TimeZone zone)
      throws SQLException {
    return switch (wanted.getName()) {
      case "java.lang.String" -> ValueFormatter.format(value);
      case "java.lang.Boolean" ->
          value instanceof Number number
              ? Boolean.valueOf(number.doubleValue() != 0)
              : Arguments.convert(value, DataType.BOOLEAN);
      case "java.lang.Byte" -> whole(value).byteValueExact();
      case "java.lang.Short" -> whole(value).shortValueExact();
      case "java.lang.Integer" -> whole(value).intValueExact();
      case "java.lang.Long" -> whole(value).longValueExact();
      case "java.math.BigInteger" -> whole(value);
      case "java.math.BigDecimal" -> decimal(value);
      case "java.lang.Float" ->
          value instanceof Number number
              ? Float.valueOf(narrow(number))
              : Arguments.convert(value, DataType.REAL);
      case "java.lang.Double" ->
          value instanceof Number number
              ? Double.valueOf(number.doubleValue())
              : Arguments.convert(value, DataType.DOUBLE);
      case "java.time.LocalDate" -> TimeConversions.clock(value, zone).toLocalDate();
      case "java.time.LocalTime" -> TimeConversions.timeOfDay(value, zone);
      case "java.time.Duration" -> {
        Interval span = (Interval) Arguments.convert(value, DataType.INTERVAL);
        if (span.months() != 0) {
          throw new ArithmeticException();
        }
        yield Duration.of(span.length(), ChronoUnit.MICROS);
      }
      case "java.time.Period" -> {
        Interval span = (Interval) Arguments.convert(value, DataType.INTERVAL);
        if (span.micros() != 0) {
          throw new ArithmeticException();
        }
        yield Period.of(0, span.months(), span.days());
      }
      case "java.util.UUID" -> Arguments.convert(value, DataType.UUID);
      case "[B" -> ValueFormatter.format(value).getBytes(UTF_8);
      case "java.sql.Blob" -> new ValueBlob(to(value, byte[].class));
      case "java.sql.Clob", "java.sql.NClob" -> new ValueClob(to(value, String.class));
      case "java.time.LocalDateTime" -> TimeConversions.clock(value, zone);
      case "java.time.Instant" -> TimeConversions.zoned(value, zone).toInstant();
      case "java.time.OffsetDateTime" -> TimeConversions.zoned(value, zone).toOffsetDateTime();
      case "java.time.ZonedDateTime" -> TimeConversions.zoned(value, zone);
      case "java.sql.Date" ->
          TimeConversions.date(TimeConversions.clock(value, zone).toLocalDate(), zone);
      case "java.sql.Time" -> TimeConversions.time(TimeConversions.timeOfDay(value, zone), zone);
      case "java.sql.Timestamp", "java.util.Date" ->
          TimeConversions.namesInstant(value)
              ? Timestamp.from(TimeConversions.zoned(value, zone).toInstant())
              : TimeConversions.timestamp(TimeConversions.clock(value, zone), zone);
      default -> throw SqlErrors.unsupported("reading a value as " + wanted.getName());
    };
  }

  private static float narrow(Number number) {
    if (Float.isInfinite(number.floatValue()) && Double.isFinite(number.doubleValue())) {
      throw new ArithmeticException();
    }
    return number.floatValue();
  }

  private static BigInteger whole(Object value) throws SQLException {
    BigDecimal decimal = decimal(value);
    // Text such as 1e999999999 is short, but takes minutes to expand.
    long digits = (long) decimal.precision() - decimal.scale();
    if (digits > Double.MAX_EXPONENT) {
      throw new ArithmeticException();
    }
    return digits <= 0 ? BigInteger.ZERO : decimal.toBigInteger();
  }

  private static BigDecimal decimal(Object value) throws SQLException {
    if (value instanceof BigDecimal decimal) {
      return decimal;
    } else if (value instanceof Boolean truth) {
      return truth ? BigDecimal.ONE : BigDecimal.ZERO;
    }
    String text = ValueFormatter.format(value);
    try {
      return new BigDecimal(text.strip());
    } catch (NumberFormatException notNumber) {
      throw SqlErrors.of(SqlState.INVALID_TEXT, "'" + text + "' is not a finite number");
    }
  }
}
