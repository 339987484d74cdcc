package dev.tenon.operators.expression.format;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.Dates;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.JulianFields;
import java.time.temporal.TemporalField;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads one text by a pattern. Fields that the pattern lacks are those of midnight on 1 January
 * 1900.
 */
final class TimeReader {
  /** In the order in which they are set. */
  private static final List<TemporalField> READABLE =
      List.of(
          ChronoField.YEAR,
          ChronoField.MONTH_OF_YEAR,
          ChronoField.DAY_OF_MONTH,
          ChronoField.DAY_OF_YEAR,
          JulianFields.JULIAN_DAY,
          ChronoField.CLOCK_HOUR_OF_AMPM,
          ChronoField.AMPM_OF_DAY,
          ChronoField.HOUR_OF_DAY,
          ChronoField.MINUTE_OF_HOUR,
          ChronoField.SECOND_OF_MINUTE,
          ChronoField.SECOND_OF_DAY,
          ChronoField.MICRO_OF_SECOND);

  private static final int UNPADDED_DIGITS = 7;

  private final String text;
  private final Map<TemporalField, Integer> fields = new HashMap<>();
  private int at;

  private TimeReader(String text) {
    this.text = text;
  }

  static LocalDateTime read(List<TimePart> parts, String text) {
    TimeReader reader = new TimeReader(text);
    if (!parts.stream().allMatch(reader::read) || !text.substring(reader.at).isBlank()) {
      throw new TenonException(
          SqlState.INVALID_DATETIME,
          "'" + Ascii.truncate(text, 60, "...") + "' does not fit the pattern");
    }
    LocalDateTime time = LocalDate.of(1900, 1, 1).atStartOfDay();
    for (TemporalField field : READABLE) {
      Integer value = reader.fields.get(field);
      time = value == null ? time : time.with(field, value);
    }
    Dates.checkDay(time.toLocalDate().toEpochDay());
    return time;
  }

  /** Returns whether the part comes next. */
  private boolean read(TimePart part) {
    boolean plain = part.form() == TimePart.Form.TEXT;
    while (text.startsWith(" ", at)
        && !(plain && part.text().startsWith(" ") && !part.text().isBlank())) {
      at++;
    }
    if (plain) {
      return part.text().isBlank() || accept(part.text(), false);
    } else if (part.form() == TimePart.Form.ORDINAL) {
      at += 2;
      return at <= text.length();
    }
    boolean known = READABLE.contains(part.field()) || part.field() == ChronoField.DAY_OF_WEEK;
    if (known && part.isName()) {
      return readName(part);
    }
    return switch (known ? part.form() : TimePart.Form.TEXT) {
      case NUMBER, SPACED_NUMBER, FRACTION -> readNumber(part);
      case YEAR_END -> part.width() == 2 ? readNumber(part) : refuse(part);
      default -> refuse(part);
    };
  }

  private static boolean refuse(TimePart part) {
    throw TenonException.unsupported("reading a date by " + part.text());
  }

  private boolean accept(String expected, boolean ignoreCase) {
    boolean found = text.regionMatches(ignoreCase, at, expected, 0, expected.length());
    at += found ? expected.length() : 0;
    return found;
  }

  private boolean readName(TimePart part) {
    for (int value = (int) part.field().range().getMinimum();
        value <= part.field().range().getMaximum();
        value++) {
      if (accept(part.name(value), true)) {
        fields.put(part.field(), value);
        return true;
      }
    }
    return false;
  }

  private boolean readNumber(TimePart part) {
    int from = at;
    int end = Math.min(text.length(), from + (part.width() == 0 ? UNPADDED_DIGITS : part.width()));
    while (at < end && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    if (at == from) {
      return false;
    }
    String digits = text.substring(from, at);
    int value = Integer.parseInt(digits);
    fields.put(
        part.field(),
        switch (part.form()) {
          case FRACTION -> Integer.parseInt(Strings.padEnd(digits, Column.ALL_SECOND_DIGITS, '0'));
          case YEAR_END -> value + (value < 70 ? 2000 : 1900);
          default -> value;
        });
    return true;
  }
}
