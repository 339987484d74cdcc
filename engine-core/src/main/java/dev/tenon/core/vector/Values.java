package dev.tenon.core.vector;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Single values as Java objects, for the edges of the engine: constants, parameters and results.
 *
 * <p>The classes are Boolean, Short, Integer, Long, BigDecimal, Float, Double, String, LocalDate,
 * LocalDateTime, LocalTime, OffsetDateTime (given in UTC), {@link Interval}, {@code byte[]} and
 * UUID.
 */
public final class Values {

  private static final int NANOS_PER_MICRO = 1000;

  private static final ImmutableMap<Class<?>, DataType> TYPES =
      ImmutableMap.<Class<?>, DataType>builder()
          .put(Boolean.class, DataType.BOOLEAN)
          .put(Short.class, DataType.SMALLINT)
          .put(Integer.class, DataType.INTEGER)
          .put(Long.class, DataType.BIGINT)
          .put(Float.class, DataType.REAL)
          .put(Double.class, DataType.DOUBLE)
          .put(String.class, DataType.VARCHAR)
          .put(LocalDate.class, DataType.DATE)
          .put(LocalDateTime.class, DataType.TIMESTAMP)
          .put(LocalTime.class, DataType.TIME)
          .put(OffsetDateTime.class, DataType.TIMESTAMPTZ)
          .put(Interval.class, DataType.INTERVAL)
          .put(byte[].class, DataType.VARBINARY)
          .put(UUID.class, DataType.UUID)
          .buildOrThrow();

  private Values() {}

  public static @Nullable Object get(Vector vector, int row) {
    if (vector.isNull(row)) {
      return null;
    }
    long value = vector.values()[row];
    return switch (vector.type().kind()) {
      case BOOLEAN -> Boolean.valueOf(value != 0);
      case SMALLINT -> Short.valueOf((short) value);
      case INTEGER -> Integer.valueOf((int) value);
      case BIGINT -> Long.valueOf(value);
      case DECIMAL -> ExactNumbers.get(vector, row);
      case REAL -> Float.valueOf((float) Double.longBitsToDouble(value));
      case DOUBLE -> Double.valueOf(Double.longBitsToDouble(value));
      case CHAR, VARCHAR, JSON -> Text.decode(vector.bytes(), value);
      case DATE -> LocalDate.ofEpochDay(value);
      case TIMESTAMP -> Dates.dateTime(value);
      case TIME -> LocalTime.ofNanoOfDay(value * NANOS_PER_MICRO);
      case TIMESTAMPTZ -> Dates.dateTime(value).atOffset(ZoneOffset.UTC);
      case INTERVAL -> interval(vector, row);
      case VARBINARY -> Text.copy(vector.bytes(), value);
      case UUID -> new UUID(vector.excessAt(row) ^ Long.MIN_VALUE, value ^ Long.MIN_VALUE);
    };
  }

  /** Fills a fresh row. The value must already fit the vector's type: this is not a cast. */
  public static void set(Vector vector, int row, @Nullable Object value) {
    if (value == null) {
      vector.setNull(row);
    } else if (value instanceof String text) {
      byte[] utf8 = text.getBytes(UTF_8);
      vector.setText(row, utf8, 0, utf8.length);
    } else if (value instanceof byte[] bytes) {
      vector.setText(row, bytes, 0, bytes.length);
    } else if (value instanceof Interval interval) {
      vector.setHalves(row, interval.length(), interval.calendar());
    } else if (value instanceof UUID id) {
      vector.setHalves(
          row,
          id.getLeastSignificantBits() ^ Long.MIN_VALUE,
          id.getMostSignificantBits() ^ Long.MIN_VALUE);
    } else if (value instanceof BigDecimal decimal) {
      vector.setUnscaled(
          row, decimal.setScale(vector.type().scale(), RoundingMode.UNNECESSARY).unscaledValue());
    } else {
      vector.values()[row] = bits(vector.type(), value);
    }
  }

  private static long bits(DataType type, Object value) {
    return switch (type.kind()) {
      case BOOLEAN -> (Boolean) value ? 1 : 0;
      case SMALLINT, INTEGER, BIGINT -> ((Number) value).longValue();
      case REAL, DOUBLE -> Double.doubleToRawLongBits(((Number) value).doubleValue());
      case DATE -> ((LocalDate) value).toEpochDay();
      case TIMESTAMP -> Dates.micros(((LocalDateTime) value).toInstant(ZoneOffset.UTC));
      case TIME -> ((LocalTime) value).toNanoOfDay() / NANOS_PER_MICRO;
      case TIMESTAMPTZ -> Dates.micros(((OffsetDateTime) value).toInstant());
      case DECIMAL, CHAR, VARCHAR, INTERVAL, VARBINARY, UUID, JSON ->
          throw new IllegalArgumentException(value + " is not a " + type);
    };
  }

  public static Interval interval(Vector vector, int row) {
    return Interval.unpack(vector.values()[row], vector.excessAt(row));
  }

  /** The type that holds an object, or null for a BigDecimal or an object of no SQL type. */
  public static @Nullable DataType typeOf(Object value) {
    return typeOfClass(value.getClass());
  }

  public static @Nullable DataType typeOfClass(Class<?> javaClass) {
    return TYPES.get(javaClass);
  }
}
