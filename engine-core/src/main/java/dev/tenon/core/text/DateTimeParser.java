package dev.tenon.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.TimeZones;
import dev.tenon.core.type.TypeKind;
import java.time.ZoneId;
import java.util.regex.Pattern;

/** Reads {@code YYYY-MM-DD[ HH:MM[:SS[.fraction]]]}, with a space or a T before the time. */
final class DateTimeParser {
  private static final long INVALID = Long.MIN_VALUE;

  private static final Pattern OFFSET = Pattern.compile(" ?[+-]\\d\\d(:?\\d\\d)?");

  private DateTimeParser() {}

  /** The value of a TIME, which may follow a date. */
  static long parseTime(byte[] bytes, int from, int to) {
    if (digitsEnd(bytes, from, to) - from == 4) {
      return Math.floorMod(parse(bytes, from, to, DataType.TIME), Dates.MICROS_PER_DAY);
    }
    byte[] spaced = (" " + new String(bytes, from, to - from, UTF_8)).getBytes(UTF_8);
    long time = timeOfDay(spaced, 0, spaced.length);
    if (time == INVALID || time == Dates.MICROS_PER_DAY) {
      throw new TenonException(
          SqlState.INVALID_DATETIME,
          Quoting.excerpt(bytes, from, to) + " is not a TIME; write it as HH:MM:SS, before 24:00");
    }
    return time;
  }

  /** The instant of a timestamp, in the zone that follows it or else in the one given. */
  static long parseInstant(byte[] bytes, int from, int to, ZoneId zone) {
    int end = zoneStart(bytes, from, to);
    long local = parse(bytes, from, end, DataType.TIMESTAMP);
    return TimeZones.toInstant(local, end == to ? zone : zone(bytes, end, to));
  }

  private static ZoneId zone(byte[] bytes, int from, int to) {
    return TimeZones.named(new String(bytes, from, to - from, UTF_8).strip());
  }

  /** Where the zone after a date or a time begins, or {@code to} if there is none. */
  private static int zoneStart(byte[] bytes, int from, int to) {
    int at = fieldEnd(bytes, fieldEnd(bytes, digitsEnd(bytes, from, to), to, '-'), to, '-');
    if (at + 1 < to
        && digitsEnd(bytes, at + 1, to) > at + 1
        && (bytes[at] == ' ' || bytes[at] == 'T')) {
      at++;
      while (at < to && ((bytes[at] >= '0' && bytes[at] <= ':') || bytes[at] == '.')) {
        at++;
      }
    }
    return at;
  }

  /**
   * The value of a DATE, which ignores any time of day, or of a TIMESTAMP. Both ignore an offset.
   */
  static long parse(byte[] bytes, int from, int end, DataType type) {
    int zoneStart = end - from > "YYYY-MM-DD HH:MM".length() ? zoneStart(bytes, from, end) : end;
    int to =
        zoneStart < end && isOffset(new String(bytes, zoneStart, end - zoneStart, UTF_8))
            ? zoneStart
            : end;
    int yearEnd = digitsEnd(bytes, from, to);
    int monthEnd = fieldEnd(bytes, yearEnd, to, '-');
    int dayEnd = fieldEnd(bytes, monthEnd, to, '-');
    long time = dayEnd == to ? 0 : timeOfDay(bytes, dayEnd, to);
    if (yearEnd - from != 4 || dayEnd == monthEnd || time == INVALID) {
      String form = type.kind() == TypeKind.DATE ? "YYYY-MM-DD" : "YYYY-MM-DD HH:MM:SS";
      throw new TenonException(
          SqlState.INVALID_DATETIME,
          Quoting.excerpt(bytes, from, to) + " is not a " + type + "; write it as " + form);
    }
    int year = number(bytes, from, yearEnd);
    int month = number(bytes, yearEnd + 1, monthEnd);
    int dayOfMonth = number(bytes, monthEnd + 1, dayEnd);
    if (year < 1
        || month < 1
        || month > 12
        || dayOfMonth < 1
        || dayOfMonth > Dates.daysInMonth(year, month)) {
      throw new TenonException(
          SqlState.DATETIME_OUT_OF_RANGE,
          Quoting.excerpt(bytes, from, to) + " is not a " + type + ": there is no such day");
    }
    long day = Dates.day(year, month, dayOfMonth);
    if (type.kind() == TypeKind.DATE) {
      return day;
    }
    Dates.checkDay(day + time / Dates.MICROS_PER_DAY);
    return day * Dates.MICROS_PER_DAY + time;
  }

  private static boolean isOffset(String text) {
    return OFFSET.matcher(text).matches() || TimeZones.abbreviated(text.strip()) != null;
  }

  private static long timeOfDay(byte[] bytes, int from, int to) {
    int hourEnd = fieldEnd(bytes, from, to, bytes[from] == 'T' ? 'T' : ' ');
    int minuteEnd = fieldEnd(bytes, hourEnd, to, ':');
    int secondEnd = fieldEnd(bytes, minuteEnd, to, ':');
    boolean fraction = secondEnd > minuteEnd && secondEnd < to && bytes[secondEnd] == '.';
    int end = fraction ? digitsEnd(bytes, secondEnd + 1, to) : secondEnd;
    if (hourEnd == from || minuteEnd == hourEnd || end != to) {
      return INVALID;
    }
    int minute = number(bytes, hourEnd + 1, minuteEnd);
    int second = number(bytes, minuteEnd + 1, secondEnd);
    int tenthsOfMicros = 0;
    for (int at = secondEnd + 1; at <= secondEnd + 7; at++) {
      tenthsOfMicros = tenthsOfMicros * 10 + (at < end ? bytes[at] - '0' : 0);
    }
    long time =
        number(bytes, from + 1, hourEnd) * Dates.MICROS_PER_HOUR
            + minute * Dates.MICROS_PER_MINUTE
            + second * Dates.MICROS_PER_SECOND
            + (tenthsOfMicros + 5) / 10;
    return minute > 59 || second > 60 || time > Dates.MICROS_PER_DAY ? INVALID : time;
  }

  /** The end of a separator and one or two digits, or {@code from} if they are not there. */
  private static int fieldEnd(byte[] bytes, int from, int to, char separator) {
    if (from == to || bytes[from] != separator) {
      return from;
    }
    int end = digitsEnd(bytes, from + 1, Math.min(to, from + 3));
    return end == from + 1 ? from : end;
  }

  private static int digitsEnd(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at;
  }

  private static int number(byte[] bytes, int from, int to) {
    int value = 0;
    for (int at = from; at < to; at++) {
      value = value * 10 + bytes[at] - '0';
    }
    return value;
  }
}
