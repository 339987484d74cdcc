package dev.tenon.spark;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;

/** Spark's constants as SQL of the same type and value. */
final class Literals {
  /** Spark converts earlier times between calendars, and between two sets of zone offsets. */
  private static final int FIRST_YEAR = 1901;

  private static final int LAST_YEAR = 9999;

  private Literals() {}

  static Optional<String> sql(Literal<?> literal) {
    DataType type = literal.dataType();
    Object value = literal.value();
    if (value == null) {
      return Optional.empty();
    } else if (type.equals(DataTypes.BooleanType) || type.equals(DataTypes.IntegerType)) {
      return Optional.of(value.toString());
    } else if (type.equals(DataTypes.ShortType) || type.equals(DataTypes.LongType)) {
      return Optional.of("CAST(" + value + " AS " + type.sql() + ")");
    } else if (type.equals(DataTypes.FloatType) || type.equals(DataTypes.DoubleType)) {
      return Optional.of(
          "CAST('" + value + (value instanceof Float ? "' AS REAL)" : "' AS DOUBLE)"));
    } else if (value instanceof Decimal decimal) {
      return Optional.of(
          "CAST('" + decimal.toJavaBigDecimal().toPlainString() + "' AS " + type.sql() + ")");
    } else if (type.equals(DataTypes.StringType)) {
      return Optional.of(text(value.toString()));
    } else if (value instanceof byte[] bytes) {
      return Optional.of("X'" + HexFormat.of().formatHex(bytes) + "'");
    } else if (type.equals(DataTypes.DateType) && value instanceof Integer days) {
      LocalDate date = LocalDate.ofEpochDay(days);
      return inRange(date.getYear(), "DATE '" + date + "'");
    } else if (value instanceof Long micros
        && (type.equals(DataTypes.TimestampType) || type.equals(DataTypes.TimestampNTZType))) {
      LocalDateTime time =
          LocalDateTime.ofInstant(Instant.EPOCH.plus(micros, ChronoUnit.MICROS), ZoneOffset.UTC);
      String text = DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
      return inRange(
          time.getYear(),
          "CAST('"
              + text
              + (type.equals(DataTypes.TimestampType)
                  ? "+00' AS TIMESTAMPTZ)"
                  : "' AS TIMESTAMP)"));
    }
    return Optional.empty();
  }

  static String text(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  private static Optional<String> inRange(int year, String sql) {
    return year >= FIRST_YEAR && year <= LAST_YEAR ? Optional.of(sql) : Optional.empty();
  }
}
