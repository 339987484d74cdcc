package dev.tenon.operators.expression.format;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalField;
import java.time.temporal.WeekFields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A pattern of {@code to_char} or of {@code strftime}, for writing timestamps and reading them.
 * Names are English, whatever the JVM's locale.
 */
public final class TimePattern {
  private enum Form {
    NUMBER,
    SPACED_NUMBER,
    NAME,
    SHORT_NAME,
    ORDINAL,
    TEXT
  }

  private static final int LONGEST_NAME = 9;

  /**
   * One piece of a pattern.
   *
   * @param width the least characters to write, and the most digits to read
   * @param text what to write for TEXT; for a name, a sample of its case
   */
  private record Part(Form form, TemporalField field, int width, boolean padded, String text) {
    static Part number(TemporalField field, int width) {
      return new Part(Form.NUMBER, field, width, true, "");
    }

    static Part name(Form form, TemporalField field) {
      return new Part(form, field, LONGEST_NAME, false, "Ab");
    }

    static Part text(String text) {
      return new Part(Form.TEXT, ChronoField.YEAR, 0, false, text);
    }
  }

  /** Longer keywords come before those that they start with. */
  private static final ImmutableMap<String, Part> KEYWORDS =
      ImmutableMap.<String, Part>builder()
          .put("YYYY", Part.number(ChronoField.YEAR, 4))
          .put("YY", Part.number(ChronoField.YEAR, 2))
          .put("IYYY", Part.number(IsoFields.WEEK_BASED_YEAR, 4))
          .put("IW", Part.number(IsoFields.WEEK_OF_WEEK_BASED_YEAR, 2))
          .put("ID", Part.number(ChronoField.DAY_OF_WEEK, 1))
          .put("MONTH", Part.name(Form.NAME, ChronoField.MONTH_OF_YEAR))
          .put("MON", Part.name(Form.SHORT_NAME, ChronoField.MONTH_OF_YEAR))
          .put("MM", Part.number(ChronoField.MONTH_OF_YEAR, 2))
          .put("DAY", Part.name(Form.NAME, ChronoField.DAY_OF_WEEK))
          .put("DY", Part.name(Form.SHORT_NAME, ChronoField.DAY_OF_WEEK))
          .put("DDD", Part.number(ChronoField.DAY_OF_YEAR, 3))
          .put("DD", Part.number(ChronoField.DAY_OF_MONTH, 2))
          .put("D", Part.number(WeekFields.SUNDAY_START.dayOfWeek(), 1))
          .put("WW", Part.number(ChronoField.ALIGNED_WEEK_OF_YEAR, 2))
          .put("W", Part.number(ChronoField.ALIGNED_WEEK_OF_MONTH, 1))
          .put("Q", Part.number(IsoFields.QUARTER_OF_YEAR, 1))
          .put("HH24", Part.number(ChronoField.HOUR_OF_DAY, 2))
          .put("HH12", Part.number(ChronoField.CLOCK_HOUR_OF_AMPM, 2))
          .put("HH", Part.number(ChronoField.CLOCK_HOUR_OF_AMPM, 2))
          .put("MI", Part.number(ChronoField.MINUTE_OF_HOUR, 2))
          .put("SSSS", new Part(Form.NUMBER, ChronoField.SECOND_OF_DAY, 5, false, ""))
          .put("SS", Part.number(ChronoField.SECOND_OF_MINUTE, 2))
          .put("MS", Part.number(ChronoField.MILLI_OF_SECOND, 3))
          .put("US", Part.number(ChronoField.MICRO_OF_SECOND, 6))
          .put("AM", Part.name(Form.SHORT_NAME, ChronoField.AMPM_OF_DAY))
          .put("PM", Part.name(Form.SHORT_NAME, ChronoField.AMPM_OF_DAY))
          .buildOrThrow();

  private static final ImmutableList<String> REFUSED_KEYWORDS =
      ImmutableList.of("TZ", "OF", "CC", "RM", "FF", "FX", "TM", "IY", "BC", "AD", "Y", "J");

  /** Each letter of {@code strftime} as a pattern of {@code to_char}. */
  private static final Map<String, String> SPECIFIERS =
      Splitter.on(' ')
          .withKeyValueSeparator('=')
          .split(
              "Y=YYYY y=YY m=MM d=DD e=DD j=DDD H=HH24 I=HH12 M=MI S=SS f=US g=MS p=AM a=Dy A=FMDay b=Mon h=Mon B=FMMonth u=ID V=IW G=IYYY F=YYYY-MM-DD T=HH24:MI:SS R=HH24:MI %=%");

  private final List<Part> parts;

  private TimePattern(List<Part> parts) {
    this.parts = parts;
  }

  public static TimePattern ofToChar(String pattern) {
    List<Part> parts = new ArrayList<>();
    String upper = Ascii.toUpperCase(pattern);
    for (int at = 0; at < pattern.length(); ) {
      boolean padded = !upper.startsWith("FM", at);
      int start = padded ? at : at + 2;
      String keyword =
          KEYWORDS.keySet().stream()
              .filter(word -> upper.startsWith(word, start))
              .findFirst()
              .orElse(null);
      if (keyword != null) {
        Part part = requireNonNull(KEYWORDS.get(keyword));
        at = start + keyword.length();
        parts.add(
            new Part(
                part.form,
                part.field,
                part.width,
                padded && (part.padded || part.form == Form.NAME),
                pattern.substring(start, at)));
        if (part.form == Form.NUMBER && upper.startsWith("TH", at)) {
          parts.add(new Part(Form.ORDINAL, part.field, 0, false, pattern.substring(at, at + 2)));
          at += 2;
        }
      } else if (pattern.charAt(at) == '"') {
        int end = (pattern + '"').indexOf('"', at + 1);
        parts.add(Part.text(pattern.substring(at + 1, end)));
        at = end + 1;
      } else {
        for (String refused : REFUSED_KEYWORDS) {
          if (upper.startsWith(refused, start)) {
            throw TenonException.unsupported(refused + " in a pattern of dates");
          }
        }
        parts.add(Part.text(pattern.substring(at, ++at)));
      }
    }
    return new TimePattern(parts);
  }

  public static TimePattern ofStrftime(String pattern) {
    List<Part> parts = new ArrayList<>();
    for (int at = 0; at < pattern.length(); at++) {
      if (pattern.charAt(at) != '%') {
        parts.add(Part.text(pattern.substring(at, at + 1)));
        continue;
      }
      boolean bare = pattern.startsWith("-", ++at);
      at += bare ? 1 : 0;
      String letter = pattern.substring(at, Math.min(pattern.length(), at + 1));
      String equivalent = SPECIFIERS.get(letter);
      if (equivalent == null) {
        throw TenonException.unsupported("%" + letter + " in a pattern of dates");
      } else if (letter.equals("e")) {
        parts.add(new Part(Form.SPACED_NUMBER, ChronoField.DAY_OF_MONTH, 2, !bare, ""));
      } else {
        parts.addAll(
            ofToChar(bare && !equivalent.startsWith("FM") ? "FM" + equivalent : equivalent).parts);
      }
    }
    return new TimePattern(parts);
  }

  public static String name(Enum<?> value) {
    return value.name().charAt(0) + Ascii.toLowerCase(value.name().substring(1));
  }

  private static String name(Part part, int value) {
    String name =
        part.field == ChronoField.AMPM_OF_DAY
            ? (value == 0 ? "Am" : "Pm")
            : name(part.field == ChronoField.DAY_OF_WEEK ? DayOfWeek.of(value) : Month.of(value));
    return part.form == Form.SHORT_NAME ? name.substring(0, Math.min(3, name.length())) : name;
  }

  public String format(LocalDateTime time) {
    StringBuilder text = new StringBuilder();
    for (Part part : parts) {
      int value = part.form == Form.TEXT ? 0 : time.get(part.field);
      int width = part.padded ? part.width : 0;
      text.append(
          switch (part.form) {
            case TEXT -> part.text;
            case NUMBER, SPACED_NUMBER ->
                Strings.padStart(
                    Integer.toString(part.width == 2 ? value % 100 : value),
                    width,
                    part.form == Form.NUMBER ? '0' : ' ');
            case ORDINAL ->
                inCaseOf(
                    part.text,
                    value % 10 > 3 || value / 10 % 10 == 1
                        ? "th"
                        : List.of("th", "st", "nd", "rd").get(value % 10));
            case NAME, SHORT_NAME ->
                Strings.padEnd(inCaseOf(part.text, name(part, value)), width, ' ');
          });
    }
    return text.toString();
  }

  private static String inCaseOf(String sample, String word) {
    return Ascii.isLowerCase(sample.charAt(0))
        ? Ascii.toLowerCase(word)
        : Ascii.isUpperCase(sample.charAt(1)) ? Ascii.toUpperCase(word) : word;
  }

  /** Fields that the pattern lacks are those of midnight on 1 January 1900. */
  public LocalDateTime parse(String text) {
    Map<TemporalField, Integer> fields = new HashMap<>();
    int at = 0;
    for (Part part : parts) {
      while (text.startsWith(" ", at)
          && !(part.form == Form.TEXT && part.text.startsWith(" ") && !part.text.isBlank())) {
        at++;
      }
      at = read(part, text, at, fields);
      if (at < 0) {
        break;
      }
    }
    if (at < 0 || !text.substring(at).isBlank()) {
      throw new TenonException(
          SqlState.INVALID_DATETIME,
          "'" + Ascii.truncate(text, 60, "...") + "' does not fit the pattern");
    }
    LocalDateTime time = LocalDate.of(1900, 1, 1).atStartOfDay();
    for (TemporalField field :
        List.<TemporalField>of(
            ChronoField.YEAR,
            ChronoField.MONTH_OF_YEAR,
            ChronoField.DAY_OF_MONTH,
            ChronoField.DAY_OF_YEAR,
            ChronoField.CLOCK_HOUR_OF_AMPM,
            ChronoField.AMPM_OF_DAY,
            ChronoField.HOUR_OF_DAY,
            ChronoField.MINUTE_OF_HOUR,
            ChronoField.SECOND_OF_MINUTE,
            ChronoField.SECOND_OF_DAY,
            ChronoField.MILLI_OF_SECOND,
            ChronoField.MICRO_OF_SECOND)) {
      Integer value = fields.remove(field);
      time = value == null ? time : time.with(field, value);
    }
    fields.remove(ChronoField.DAY_OF_WEEK);
    if (!fields.isEmpty()) {
      throw TenonException.unsupported("reading a date by its week or quarter");
    }
    return time;
  }

  /** Returns where the part ends in the text, or -1 if it is not there. */
  private static int read(Part part, String text, int from, Map<TemporalField, Integer> fields) {
    if (part.form == Form.TEXT) {
      return part.text.isBlank()
          ? from
          : text.startsWith(part.text, from) ? from + part.text.length() : -1;
    } else if (part.form == Form.ORDINAL) {
      return from + 2 <= text.length() ? from + 2 : -1;
    } else if (part.form == Form.NAME || part.form == Form.SHORT_NAME) {
      for (int value = (int) part.field.range().getMinimum();
          value <= part.field.range().getMaximum();
          value++) {
        String name = name(part, value);
        if (text.regionMatches(true, from, name, 0, name.length())) {
          fields.put(part.field, value);
          return from + name.length();
        }
      }
      return -1;
    }
    int end = from;
    while (end < Math.min(text.length(), from + part.width)
        && text.charAt(end) >= '0'
        && text.charAt(end) <= '9') {
      end++;
    }
    if (end == from) {
      return -1;
    }
    boolean fraction =
        part.field == ChronoField.MILLI_OF_SECOND || part.field == ChronoField.MICRO_OF_SECOND;
    int value =
        Integer.parseInt(Strings.padEnd(text.substring(from, end), fraction ? part.width : 0, '0'));
    boolean shortYear = part.field == ChronoField.YEAR && part.width == 2;
    fields.put(part.field, shortYear ? value + (value < 70 ? 2000 : 1900) : value);
    return end;
  }
}
