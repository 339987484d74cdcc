package dev.tenon.operators.expression.time;

import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import dev.tenon.core.type.TimeZones;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.TimeCasts;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A part of a date or timestamp, for EXTRACT and DATE_TRUNC. */
public enum DateField {
  MILLENNIUM,
  CENTURY,
  DECADE,
  YEAR,
  ISOYEAR,
  QUARTER,
  MONTH,
  WEEK,
  DAY,
  DOY,
  DOW,
  ISODOW,
  HOUR,
  MINUTE,
  SECOND,
  MILLISECOND,
  MICROSECOND,
  EPOCH;

  /** The field of a name in any case, singular or plural. */
  public static DateField named(String name) {
    for (DateField field : values()) {
      if (name.equalsIgnoreCase(field.name()) || name.equalsIgnoreCase(field.name() + "s")) {
        return field;
      }
    }
    List<String> names =
        Stream.of(values()).map(field -> field.name().toLowerCase(Locale.ROOT)).toList();
    throw new TenonException(
        SqlState.INVALID_PARAMETER,
        "'" + name + "' is not a part of a date" + Suggestions.didYouMean(name, names));
  }

  /** The type that EXTRACT gives. Fields that count seconds keep their fractions. */
  public DataType type() {
    return switch (this) {
      case SECOND -> DataType.decimal(8, 6);
      case MILLISECOND -> DataType.decimal(8, 3);
      case EPOCH -> DataType.decimal(19, 6);
      default -> DataType.BIGINT;
    };
  }

  /** EXTRACT. */
  public Expression extract(Expression operand) {
    boolean ofTime = compareTo(HOUR) >= 0;
    DataType from = operand.type();
    if (from.equals(DataType.INTERVAL) && !EnumSet.of(ISOYEAR, DOY, DOW, ISODOW).contains(this)) {
      return Call.total(
          type(),
          Kernel.byRow(
              (operands, row, result) ->
                  result.values()[row] = of(Values.interval(operands[0], row))),
          operand);
    } else if ((from.equals(DataType.TIME) && ofTime)
        || (from.equals(DataType.TIMESTAMPTZ) && this == EPOCH)) {
      return Call.total(type(), this::fields, operand);
    } else if (!Casts.isDateOrTimestamp(from)) {
      throw TenonException.unsupported("EXTRACT of " + this + " from " + from);
    }
    Expression input = Casts.cast(operand, ofTime ? DataType.TIMESTAMP : DataType.DATE);
    return Call.total(type(), this == YEAR ? DateField::years : this::fields, input);
  }

  private static void years(Vector[] operands, int count, Vector result) {
    long[] days = operands[0].values();
    long[] years = result.values();
    for (int row = 0; row < count; row++) {
      years[row] = Dates.year(Dates.civil(days[row]));
    }
  }

  private void fields(Vector[] operands, int count, Vector result) {
    long[] values = operands[0].values();
    long[] fields = result.values();
    for (int row = 0; row < count; row++) {
      fields[row] = of(values[row]);
    }
  }

  /** The field of a day, or from HOUR on, of a timestamp. */
  private long of(long value) {
    return switch (this) {
      case MILLENNIUM -> (year(value) + 999) / 1000;
      case CENTURY -> (year(value) + 99) / 100;
      case DECADE -> year(value) / 10;
      case YEAR -> year(value);
      case ISOYEAR -> year(monday(value) + 3);
      case QUARTER -> (Dates.month(Dates.civil(value)) + 2) / 3;
      case MONTH -> Dates.month(Dates.civil(value));
      case WEEK -> (DOY.of(monday(value) + 3) + 6) / 7;
      case DAY -> Dates.dayOfMonth(Dates.civil(value));
      case DOY -> value - Dates.day(year(value), 1, 1) + 1;
      case DOW -> (value - monday(value) + 1) % 7;
      case ISODOW -> value - monday(value) + 1;
      case HOUR -> Math.floorMod(value, Dates.MICROS_PER_DAY) / Dates.MICROS_PER_HOUR;
      case MINUTE -> Math.floorMod(value, Dates.MICROS_PER_HOUR) / Dates.MICROS_PER_MINUTE;
      case SECOND, MILLISECOND, MICROSECOND -> Math.floorMod(value, Dates.MICROS_PER_MINUTE);
      case EPOCH -> value;
    };
  }

  private long of(Interval span) {
    int years = span.months() / 12;
    return switch (this) {
      case MILLENNIUM -> years / 1000;
      case CENTURY -> years / 100;
      case DECADE -> years / 10;
      case YEAR -> years;
      case QUARTER -> span.months() % 12 / 3 + 1;
      case MONTH -> span.months() % 12;
      case WEEK -> span.days() / 7;
      case DAY -> span.days();
      case HOUR -> span.micros() / Dates.MICROS_PER_HOUR;
      case MINUTE -> span.micros() / Dates.MICROS_PER_MINUTE % 60;
      // A year counts as 365.25 days, which is 126 hours more than twelve months.
      case EPOCH -> LongMath.saturatedAdd(span.length(), years * 126L * Dates.MICROS_PER_HOUR);
      default -> span.micros() % Dates.MICROS_PER_MINUTE;
    };
  }

  /**
   * How many of this field's boundaries lie between 1970 and a timestamp, give or take a constant.
   */
  public long boundaries(long micros) {
    long day = Math.floorDiv(micros, Dates.MICROS_PER_DAY);
    return switch (this) {
      case MILLENNIUM, CENTURY, DECADE, YEAR, ISOYEAR -> of(day);
      case QUARTER -> year(day) * 4L + of(day);
      case MONTH -> year(day) * 12L + of(day);
      case WEEK -> Math.floorDiv(monday(day), 7);
      case DAY, DOY, DOW, ISODOW -> day;
      case HOUR -> Math.floorDiv(micros, Dates.MICROS_PER_HOUR);
      case MINUTE -> Math.floorDiv(micros, Dates.MICROS_PER_MINUTE);
      case SECOND, EPOCH -> Math.floorDiv(micros, Dates.MICROS_PER_SECOND);
      case MILLISECOND -> Math.floorDiv(micros, 1000);
      case MICROSECOND -> micros;
    };
  }

  /** DATE_TRUNC, which gives a TIMESTAMP, with a time zone if its operand has one. */
  public Expression truncate(Expression operand, Expression zoneName) {
    if (EnumSet.of(ISOYEAR, DOY, DOW, ISODOW, EPOCH).contains(this)) {
      throw TenonException.unsupported("DATE_TRUNC to " + this);
    }
    if (operand.type().equals(DataType.TIMESTAMPTZ)) {
      // Within a day the offset is kept, since an hour that the clocks repeat has two starts.
      TimeCasts.ZonedRow zoned =
          (operands, row, zone, result) -> {
            long instant = operands[0].values()[row];
            long local = TimeZones.toLocal(instant, zone);
            result.values()[row] =
                compareTo(HOUR) >= 0
                    ? instant - local + start(local)
                    : TimeZones.toInstant(start(local), zone);
          };
      return Call.partial(DataType.TIMESTAMPTZ, TimeCasts.zoned(zoned), operand, zoneName);
    }
    Kernel.Row function =
        (operands, row, result) -> result.values()[row] = start(operands[0].values()[row]);
    return Call.of(
        DataType.TIMESTAMP,
        this != DECADE,
        Kernel.byRow(function),
        Casts.cast(operand, DataType.TIMESTAMP));
  }

  private long start(long micros) {
    return switch (this) {
      case HOUR -> micros - Math.floorMod(micros, Dates.MICROS_PER_HOUR);
      case MINUTE -> micros - Math.floorMod(micros, Dates.MICROS_PER_MINUTE);
      case SECOND -> micros - Math.floorMod(micros, Dates.MICROS_PER_SECOND);
      case MILLISECOND -> micros - Math.floorMod(micros, 1000);
      case MICROSECOND -> micros;
      default -> firstDay(Math.floorDiv(micros, Dates.MICROS_PER_DAY)) * Dates.MICROS_PER_DAY;
    };
  }

  private long firstDay(long day) {
    int civil = Dates.civil(day);
    int year = Dates.year(civil);
    return switch (this) {
      case MILLENNIUM -> Dates.day((year - 1) / 1000 * 1000 + 1, 1, 1);
      case CENTURY -> Dates.day((year - 1) / 100 * 100 + 1, 1, 1);
      case DECADE -> Dates.checkDay(Dates.day(year / 10 * 10, 1, 1));
      case YEAR -> Dates.day(year, 1, 1);
      case QUARTER -> Dates.day(year, (Dates.month(civil) - 1) / 3 * 3 + 1, 1);
      case MONTH -> day - Dates.dayOfMonth(civil) + 1;
      case WEEK -> monday(day);
      default -> day;
    };
  }

  private static int year(long day) {
    return Dates.year(Dates.civil(day));
  }

  /** The Monday on or before a day. Day 0 was a Thursday. */
  private static long monday(long day) {
    return day - Math.floorMod(day + 3, 7);
  }
}
