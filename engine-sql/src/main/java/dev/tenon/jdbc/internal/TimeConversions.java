package dev.tenon.jdbc.internal;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.statement.Arguments;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Takes instants to and from the readings of a clock, in a zone that is the JVM's if it is null.
 *
 * <p>JDBC's own classes go through {@link GregorianCalendar}, as their methods do. It is Julian
 * before 1582, and does not know every zone's oldest offsets as {@code java.time} does.
 */
@SuppressWarnings("JavaUtilDate")
final class TimeConversions {
  private static final int NANOS_PER_MILLI = 1_000_000;

  private TimeConversions() {}

  /** What a clock shows at a moment: a date, a time or both, as the moment's class calls for. */
  static Object toEngine(java.util.Date moment, @Nullable TimeZone zone) {
    // The usual cases need no calendar, which is slow to make.
    if (zone == null && moment.getTime() >= 0) {
      if (moment instanceof Timestamp time) {
        return time.toLocalDateTime();
      } else if (moment instanceof Date date) {
        return date.toLocalDate();
      }
    }
    Calendar fields = calendar(zone);
    fields.setTimeInMillis(moment.getTime());
    LocalTime time =
        LocalTime.of(
            fields.get(Calendar.HOUR_OF_DAY),
            fields.get(Calendar.MINUTE),
            fields.get(Calendar.SECOND),
            moment instanceof Timestamp exact
                ? exact.getNanos()
                : fields.get(Calendar.MILLISECOND) * NANOS_PER_MILLI);
    if (moment instanceof Time) {
      return time;
    } else if (fields.get(Calendar.ERA) == GregorianCalendar.BC) {
      throw new TenonException(
          SqlState.DATETIME_OUT_OF_RANGE, "a date before the year 1 is out of range");
    }
    LocalDate date =
        LocalDate.of(
            fields.get(Calendar.YEAR),
            fields.get(Calendar.MONTH) + 1,
            fields.get(Calendar.DAY_OF_MONTH));
    return moment instanceof Date ? date : date.atTime(time);
  }

  static Date date(LocalDate date, @Nullable TimeZone zone) {
    return zone == null
        ? Date.valueOf(date)
        : new Date(timestamp(date.atStartOfDay(), zone).getTime());
  }

  static Time time(LocalTime time, @Nullable TimeZone zone) {
    return new Time(timestamp(time.atDate(LocalDate.EPOCH), zone).getTime());
  }

  /** The instant at which a clock shows a time. */
  static Timestamp timestamp(LocalDateTime time, @Nullable TimeZone zone) {
    if (zone == null) {
      return Timestamp.valueOf(time);
    }
    Calendar fields = calendar(zone);
    fields.set(
        time.getYear(),
        time.getMonthValue() - 1,
        time.getDayOfMonth(),
        time.getHour(),
        time.getMinute(),
        time.getSecond());
    Timestamp instant = new Timestamp(fields.getTimeInMillis());
    instant.setNanos(time.getNano());
    return instant;
  }

  private static Calendar calendar(@Nullable TimeZone zone) {
    return new GregorianCalendar(zone == null ? TimeZone.getDefault() : zone);
  }

  /** Whether an engine value has an offset of its own, so that no zone can change its instant. */
  static boolean namesInstant(Object value) {
    return value instanceof String text
        ? ValueParser.parseInstant(text, ZoneOffset.UTC)
            == ValueParser.parseInstant(text, ZoneOffset.ofHours(1))
        : value instanceof OffsetDateTime;
  }

  /** An engine value as a clock's reading. Text is read as it is written, as in a cast. */
  static LocalDateTime clock(Object value, @Nullable TimeZone zone) {
    if (value instanceof LocalDate date) {
      return date.atStartOfDay();
    } else if (value instanceof OffsetDateTime) {
      return zoned(value, zone).toLocalDateTime();
    }
    return (LocalDateTime)
        (value instanceof LocalDateTime ? value : Arguments.convert(value, DataType.TIMESTAMP));
  }

  static LocalTime timeOfDay(Object value, @Nullable TimeZone zone) {
    if (value instanceof LocalTime time) {
      return time;
    }
    return value instanceof String
        ? (LocalTime) Arguments.convert(value, DataType.TIME)
        : clock(value, zone).toLocalTime();
  }

  /** An engine value as an instant. */
  static ZonedDateTime zoned(Object value, @Nullable TimeZone zone) {
    ZoneId id = zone == null ? ZoneId.systemDefault() : id(zone);
    if (value instanceof OffsetDateTime time) {
      return time.atZoneSameInstant(id);
    } else if (value instanceof String text) {
      return Instant.EPOCH.plus(ValueParser.parseInstant(text, id), ChronoUnit.MICROS).atZone(id);
    }
    return clock(value, zone).atZone(id);
  }

  /** A zone that an application made up has a name that means nothing, and one offset. */
  private static ZoneId id(TimeZone zone) {
    return zone instanceof SimpleTimeZone && !zone.useDaylightTime()
        ? ZoneOffset.ofTotalSeconds(zone.getRawOffset() / 1000)
        : zone.toZoneId();
  }
}
