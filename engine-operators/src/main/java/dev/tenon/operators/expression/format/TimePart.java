package dev.tenon.operators.expression.format;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import com.google.common.math.LongMath;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.TimeZones;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalField;
import java.util.List;
import java.util.Locale;

/**
 * One piece of a pattern of dates.
 *
 * @param width the least characters to write, and the most digits to read
 * @param text what to write for TEXT; for any other, the keyword as it was spelt
 */
record TimePart(TimePart.Form form, TemporalField field, int width, boolean padded, String text) {
  /** How a part is written. */
  enum Form {
    NUMBER,
    SPACED_NUMBER,
    /** The last digits of a year. */
    YEAR_END,
    /** The first digits of a fraction of a second. */
    FRACTION,
    GROUPED_YEAR,
    CENTURY,
    ISO_DAY_OF_YEAR,
    ROMAN,
    NAME,
    SHORT_NAME,
    DOTTED_NAME,
    ZONE_NAME,
    OFFSET,
    OFFSET_HOURS,
    OFFSET_MINUTES,
    /** The letters after the number of the part before. */
    ORDINAL,
    TEXT
  }

  private static final List<String> ROMAN_MONTHS =
      List.of("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII");

  static TimePart of(Form form, TemporalField field, int width) {
    return new TimePart(form, field, width, true, "");
  }

  static TimePart text(String text) {
    return new TimePart(Form.TEXT, ChronoField.NANO_OF_DAY, 0, false, text);
  }

  TimePart spelt(String keyword, boolean keepsPadding) {
    return new TimePart(form, field, width, keepsPadding, keyword);
  }

  boolean isNumber() {
    return form.compareTo(Form.ISO_DAY_OF_YEAR) <= 0;
  }

  boolean isName() {
    return form == Form.NAME || form == Form.SHORT_NAME || form == Form.DOTTED_NAME;
  }

  /** The number that a part which {@link #isNumber} shows. */
  long number(ZonedDateTime time) {
    long value = time.getLong(field);
    return switch (form) {
      case YEAR_END -> value % LongMath.pow(10, width);
      case FRACTION -> value / LongMath.pow(10, Column.ALL_SECOND_DIGITS - width);
      case CENTURY -> (value + 99) / 100;
      case ISO_DAY_OF_YEAR -> (value - 1) * 7 + time.getDayOfWeek().getValue();
      default -> value;
    };
  }

  /** Takes whether the time is an instant, rather than one that has no zone. */
  String write(ZonedDateTime time, boolean zoned) {
    int least = padded ? width : 0;
    int offsetMinutes = Math.abs(time.getOffset().getTotalSeconds()) / 60;
    String sign = time.getOffset().getTotalSeconds() < 0 ? "-" : "+";
    return switch (form) {
      case TEXT, ORDINAL -> text;
      case NUMBER, YEAR_END, CENTURY, ISO_DAY_OF_YEAR -> digits(number(time), least);
      case FRACTION -> digits(number(time), width);
      case SPACED_NUMBER -> Strings.padStart(Long.toString(number(time)), least, ' ');
      case GROUPED_YEAR -> number(time) / 1000 + "," + digits(number(time) % 1000, 3);
      case ROMAN ->
          Strings.padEnd(inCaseOf(text, ROMAN_MONTHS.get(time.get(field) - 1)), least, ' ');
      case NAME, SHORT_NAME, DOTTED_NAME ->
          Strings.padEnd(inCaseOf(text, name(time.get(field))), form == Form.NAME ? least : 0, ' ');
      case ZONE_NAME ->
          zoned
              ? inCaseOf(
                  text, zoneName(time, sign + digits(offsetMinutes / 60, 2), offsetMinutes % 60))
              : "";
      case OFFSET ->
          sign
              + digits(offsetMinutes / 60, least)
              + (offsetMinutes % 60 == 0 ? "" : ":" + digits(offsetMinutes % 60, 2));
      case OFFSET_HOURS -> sign + digits(offsetMinutes / 60, 2);
      case OFFSET_MINUTES -> digits(offsetMinutes % 60, 2);
    };
  }

  /** The zone's abbreviation if that reads back as the same offset, and else the offset. */
  private static String zoneName(ZonedDateTime time, String hours, int minutes) {
    String name =
        time.getZone().equals(ZoneOffset.UTC)
            ? "UTC"
            : DateTimeFormatter.ofPattern("zzz", Locale.US).format(time);
    return time.getOffset().equals(TimeZones.abbreviated(name))
        ? name
        : hours + (minutes == 0 ? "" : digits(minutes, 2));
  }

  private static String digits(long number, int least) {
    return Strings.padStart(Long.toString(number), least, '0');
  }

  /** The English name of a value of the field. */
  String name(int value) {
    if (field == ChronoField.AMPM_OF_DAY || field == ChronoField.ERA) {
      String pair =
          (field == ChronoField.ERA ? List.of("Bc", "Ad") : List.of("Am", "Pm")).get(value);
      return form == Form.DOTTED_NAME ? Ascii.toUpperCase(pair.replaceAll(".", "$0.")) : pair;
    }
    String name =
        TimePattern.name(field == ChronoField.DAY_OF_WEEK ? DayOfWeek.of(value) : Month.of(value));
    return form == Form.SHORT_NAME ? name.substring(0, 3) : name;
  }

  static String inCaseOf(String sample, String word) {
    return Ascii.isLowerCase(sample.charAt(0))
        ? Ascii.toLowerCase(word)
        : Ascii.isUpperCase(sample.charAt(1)) ? Ascii.toUpperCase(word) : word;
  }
}
