package dev.tenon.jdbc.internal;

import dev.tenon.core.type.DataType;
import java.math.BigDecimal;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.UUID;

/**
 * One of our types in JDBC's terms.
 *
 * @param code one of {@link Types}
 * @param precision digits of a number, or characters of anything else
 */
public record JdbcType(int code, String name, Class<?> javaClass, int precision, int scale) {
  public static JdbcType of(DataType type) {
    String name = type.kind().name();
    int length = type.precision() == DataType.UNBOUNDED ? Integer.MAX_VALUE : type.precision();
    return switch (type.kind()) {
      case BOOLEAN -> new JdbcType(Types.BOOLEAN, name, Boolean.class, 1, 0);
      case SMALLINT -> new JdbcType(Types.SMALLINT, name, Integer.class, 5, 0);
      case INTEGER -> new JdbcType(Types.INTEGER, name, Integer.class, 10, 0);
      case BIGINT -> new JdbcType(Types.BIGINT, name, Long.class, 19, 0);
      case DECIMAL ->
          new JdbcType(Types.DECIMAL, name, BigDecimal.class, type.precision(), type.scale());
      case REAL -> new JdbcType(Types.REAL, name, Float.class, 9, 0);
      case DOUBLE -> new JdbcType(Types.DOUBLE, name, Double.class, 17, 0);
      case CHAR -> new JdbcType(Types.CHAR, name, String.class, length, 0);
      case VARCHAR -> new JdbcType(Types.VARCHAR, name, String.class, length, 0);
      case DATE -> new JdbcType(Types.DATE, name, Date.class, 10, 0);
      case TIMESTAMP -> new JdbcType(Types.TIMESTAMP, name, Timestamp.class, 26, 6);
      case TIME -> new JdbcType(Types.TIME, name, Time.class, 15, 6);
      case TIMESTAMPTZ ->
          new JdbcType(Types.TIMESTAMP_WITH_TIMEZONE, type.toString(), OffsetDateTime.class, 32, 6);
      case INTERVAL -> new JdbcType(Types.OTHER, name, String.class, 64, 6);
      case VARBINARY -> new JdbcType(Types.VARBINARY, name, byte[].class, length, 0);
      case JSON -> new JdbcType(Types.OTHER, name, String.class, length, 0);
      case UUID -> new JdbcType(Types.OTHER, name, UUID.class, 36, 0);
    };
  }

  public boolean isNumber() {
    return Number.class.isAssignableFrom(javaClass);
  }

  /** The most characters that a value prints as, with sign, point and exponent. */
  public int displaySize() {
    return switch (code) {
      case Types.BOOLEAN -> "false".length();
      case Types.REAL, Types.DOUBLE -> precision + "-.e+000".length();
      case Types.DECIMAL -> precision + "-0.".length();
      default -> isNumber() ? precision + 1 : precision;
    };
  }
}
