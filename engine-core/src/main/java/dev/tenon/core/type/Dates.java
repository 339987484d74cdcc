package dev.tenon.core.type;

import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/** The proleptic Gregorian calendar as arithmetic on days and microseconds since 1970-01-01. */
public final class Dates {
  public static final long MICROS_PER_SECOND = 1_000_000;
  public static final long MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
  public static final long MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
  public static final long MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

  /** Counting years from March puts each leap day at its year's end. */
  private static final int DAYS_FROM_MARCH_OF_YEAR_ZERO = 719_468;

  private static final int DAYS_IN_400_YEARS = 146_097;
  private static final int DAYS_IN_4_YEARS = 1461;

  public static final long FIRST_DAY = day(1, 1, 1);
  public static final long LAST_DAY = day(9999, 12, 31);

  private Dates() {}

  /** The day number of a date in year 1 or later. */
  public static long day(int year, int month, int dayOfMonth) {
    long years = month <= 2 ? year - 1 : year;
    int months = month <= 2 ? month + 9 : month - 3;
    long leapDays = years / 4 - years / 100 + years / 400;
    int dayOfYear = (153 * months + 2) / 5 + dayOfMonth - 1;
    return 365 * years + leapDays + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_ZERO;
  }

  /** Splits a day number, for {@link #year}, {@link #month} and {@link #dayOfMonth} to read. */
  public static int civil(long day) {
    int quarterDays = 4 * ((int) day + DAYS_FROM_MARCH_OF_YEAR_ZERO) + 3;
    int centuries = quarterDays / DAYS_IN_400_YEARS;
    int inCentury = (quarterDays % DAYS_IN_400_YEARS) | 3;
    int dayOfYear = inCentury % DAYS_IN_4_YEARS / 4;
    int months = (5 * dayOfYear + 2) / 153;
    int afterNewYear = (9 - months) >>> 31;
    int year = 100 * centuries + inCentury / DAYS_IN_4_YEARS + afterNewYear;
    int month = months + 3 - 12 * afterNewYear;
    return year << 9 | month << 5 | (dayOfYear - (153 * months + 2) / 5 + 1);
  }

  public static int year(int civil) {
    return civil >> 9;
  }

  public static int month(int civil) {
    return (civil >> 5) & 15;
  }

  public static int dayOfMonth(int civil) {
    return civil & 31;
  }

  public static int daysInMonth(int year, int month) {
    if (month == 2) {
      return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    }
    return 30 + ((month + (month >> 3)) & 1);
  }

  /** Returns the day if it lies in years 1 to 9999. */
  public static long checkDay(long day) {
    if (day < FIRST_DAY || day > LAST_DAY) {
      throw outOfRange();
    }
    return day;
  }

  public static TenonException outOfRange() {
    return new TenonException(
        SqlState.DATETIME_OUT_OF_RANGE, "date is out of range: years run from 1 to 9999");
  }

  /** Returns the timestamp if it lies in years 1 to 9999. */
  public static long checkMicros(long micros) {
    checkDay(Math.floorDiv(micros, MICROS_PER_DAY));
    return micros;
  }

  public static LocalDateTime dateTime(long micros) {
    return LocalDateTime.ofEpochSecond(
        Math.floorDiv(micros, MICROS_PER_SECOND),
        (int) Math.floorMod(micros, MICROS_PER_SECOND) * 1000,
        ZoneOffset.UTC);
  }

  public static long micros(Instant instant) {
    return checkMicros(
        LongMath.saturatedAdd(
            LongMath.saturatedMultiply(instant.getEpochSecond(), MICROS_PER_SECOND),
            instant.getNano() / 1000));
  }

  /** A time that is not negative as {@code HH:MM:SS}, with a fraction if it has one. */
  public static String clock(long micros) {
    long hours = micros / MICROS_PER_HOUR;
    long minutes = micros / MICROS_PER_MINUTE % 60;
    long seconds = micros / MICROS_PER_SECOND % 60;
    String fraction =
        BigDecimal.valueOf(micros % MICROS_PER_SECOND, 6)
            .stripTrailingZeros()
            .toPlainString()
            .substring(1);
    return (hours < 10 ? "0" : "")
        + hours
        + (minutes < 10 ? ":0" : ":")
        + minutes
        + (seconds < 10 ? ":0" : ":")
        + seconds
        + fraction;
  }

  /** Rounds a time half up to so many digits of a second, but never past the last of its type. */
  public static long roundSeconds(long micros, int digits, DataType type) {
    long unit = LongMath.pow(10, Column.ALL_SECOND_DIGITS - digits);
    long rounded = Math.floorDiv(micros + unit / 2, unit) * unit;
    long end = (type.kind() == TypeKind.TIME ? 1 : day(9999, 12, 31) + 1) * MICROS_PER_DAY;
    return rounded < end ? rounded : rounded - unit;
  }
}
