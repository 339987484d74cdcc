package dev.tenon.operators.expression.format;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.vector.Text;
import dev.tenon.operators.expression.format.TimePart.Form;
import java.nio.CharBuffer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.time.temporal.WeekFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A pattern of {@code to_char} or of {@code strftime}, for writing timestamps and reading them.
 * Names are English, whatever the JVM's locale.
 */
public final class TimePattern {
  /** Longer keywords come before those that they start with. */
  private static final ImmutableMap<String, TimePart> KEYWORDS =
      ImmutableMap.<String, TimePart>builder()
          .put("YYYY", TimePart.of(Form.NUMBER, ChronoField.YEAR, 4))
          .put("Y,YYY", TimePart.of(Form.GROUPED_YEAR, ChronoField.YEAR, 5))
          .put("YYY", TimePart.of(Form.YEAR_END, ChronoField.YEAR, 3))
          .put("YY", TimePart.of(Form.YEAR_END, ChronoField.YEAR, 2))
          .put("Y", TimePart.of(Form.YEAR_END, ChronoField.YEAR, 1))
          .put("IYYY", TimePart.of(Form.NUMBER, IsoFields.WEEK_BASED_YEAR, 4))
          .put("IYY", TimePart.of(Form.YEAR_END, IsoFields.WEEK_BASED_YEAR, 3))
          .put("IY", TimePart.of(Form.YEAR_END, IsoFields.WEEK_BASED_YEAR, 2))
          .put("IW", TimePart.of(Form.NUMBER, IsoFields.WEEK_OF_WEEK_BASED_YEAR, 2))
          .put("IDDD", TimePart.of(Form.ISO_DAY_OF_YEAR, IsoFields.WEEK_OF_WEEK_BASED_YEAR, 3))
          .put("ID", TimePart.of(Form.NUMBER, ChronoField.DAY_OF_WEEK, 1))
          .put("I", TimePart.of(Form.YEAR_END, IsoFields.WEEK_BASED_YEAR, 1))
          .put("CC", TimePart.of(Form.CENTURY, ChronoField.YEAR, 2))
          .put("J", TimePart.of(Form.NUMBER, JulianFields.JULIAN_DAY, 0))
          .put("MONTH", TimePart.of(Form.NAME, ChronoField.MONTH_OF_YEAR, 9))
          .put("MON", TimePart.of(Form.SHORT_NAME, ChronoField.MONTH_OF_YEAR, 3))
          .put("MM", TimePart.of(Form.NUMBER, ChronoField.MONTH_OF_YEAR, 2))
          .put("RM", TimePart.of(Form.ROMAN, ChronoField.MONTH_OF_YEAR, 4))
          .put("DAY", TimePart.of(Form.NAME, ChronoField.DAY_OF_WEEK, 9))
          .put("DY", TimePart.of(Form.SHORT_NAME, ChronoField.DAY_OF_WEEK, 3))
          .put("DDD", TimePart.of(Form.NUMBER, ChronoField.DAY_OF_YEAR, 3))
          .put("DD", TimePart.of(Form.NUMBER, ChronoField.DAY_OF_MONTH, 2))
          .put("D", TimePart.of(Form.NUMBER, WeekFields.SUNDAY_START.dayOfWeek(), 1))
          .put("WW", TimePart.of(Form.NUMBER, ChronoField.ALIGNED_WEEK_OF_YEAR, 2))
          .put("W", TimePart.of(Form.NUMBER, ChronoField.ALIGNED_WEEK_OF_MONTH, 1))
          .put("Q", TimePart.of(Form.NUMBER, IsoFields.QUARTER_OF_YEAR, 1))
          .put("HH24", TimePart.of(Form.NUMBER, ChronoField.HOUR_OF_DAY, 2))
          .put("HH12", TimePart.of(Form.NUMBER, ChronoField.CLOCK_HOUR_OF_AMPM, 2))
          .put("HH", TimePart.of(Form.NUMBER, ChronoField.CLOCK_HOUR_OF_AMPM, 2))
          .put("MI", TimePart.of(Form.NUMBER, ChronoField.MINUTE_OF_HOUR, 2))
          .put("SSSSS", TimePart.of(Form.NUMBER, ChronoField.SECOND_OF_DAY, 0))
          .put("SSSS", TimePart.of(Form.NUMBER, ChronoField.SECOND_OF_DAY, 0))
          .put("SS", TimePart.of(Form.NUMBER, ChronoField.SECOND_OF_MINUTE, 2))
          .put("MS", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 3))
          .put("US", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 6))
          .put("FF1", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 1))
          .put("FF2", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 2))
          .put("FF3", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 3))
          .put("FF4", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 4))
          .put("FF5", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 5))
          .put("FF6", TimePart.of(Form.FRACTION, ChronoField.MICRO_OF_SECOND, 6))
          .put("AM", TimePart.of(Form.SHORT_NAME, ChronoField.AMPM_OF_DAY, 0))
          .put("PM", TimePart.of(Form.SHORT_NAME, ChronoField.AMPM_OF_DAY, 0))
          .put("A.M.", TimePart.of(Form.DOTTED_NAME, ChronoField.AMPM_OF_DAY, 0))
          .put("P.M.", TimePart.of(Form.DOTTED_NAME, ChronoField.AMPM_OF_DAY, 0))
          .put("AD", TimePart.of(Form.SHORT_NAME, ChronoField.ERA, 0))
          .put("BC", TimePart.of(Form.SHORT_NAME, ChronoField.ERA, 0))
          .put("A.D.", TimePart.of(Form.DOTTED_NAME, ChronoField.ERA, 0))
          .put("B.C.", TimePart.of(Form.DOTTED_NAME, ChronoField.ERA, 0))
          .put("TZH", TimePart.of(Form.OFFSET_HOURS, ChronoField.OFFSET_SECONDS, 2))
          .put("TZM", TimePart.of(Form.OFFSET_MINUTES, ChronoField.OFFSET_SECONDS, 2))
          .put("TZ", TimePart.of(Form.ZONE_NAME, ChronoField.OFFSET_SECONDS, 0))
          .put("OF", TimePart.of(Form.OFFSET, ChronoField.OFFSET_SECONDS, 2))
          .buildOrThrow();

  /** Each letter of {@code strftime} as a pattern of {@code to_char}. */
  private static final Map<String, String> SPECIFIERS =
      Splitter.on(' ')
          .withKeyValueSeparator('=')
          .split(
              "Y=YYYY y=YY m=MM d=DD e=DD j=DDD H=HH24 I=HH12 M=MI S=SS f=US g=MS p=AM a=Dy A=FMDay b=Mon h=Mon B=FMMonth u=ID V=IW G=IYYY F=YYYY-MM-DD T=HH24:MI:SS R=HH24:MI %=%");

  /** Each piece takes some dozens of bytes. */
  private static final int MAX_LENGTH = 1 << 20;

  private final List<TimePart> parts = new ArrayList<>();

  private TimePattern(String pattern) {
    if (pattern.length() > MAX_LENGTH) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a pattern of dates may have at most " + MAX_LENGTH + " characters");
    }
  }

  public static TimePattern ofToChar(String pattern) {
    TimePattern compiled = new TimePattern(pattern);
    for (int at = 0; at < pattern.length(); ) {
      Cancellation.poll();
      at =
          pattern.charAt(at) == '"'
              ? compiled.addQuoted(pattern, at + 1)
              : compiled.addKeyword(pattern, at);
    }
    return compiled;
  }

  /** Adds text up to a closing quote, and returns where the pattern goes on. */
  private int addQuoted(String pattern, int from) {
    StringBuilder text = new StringBuilder();
    int at = from;
    for (; at < pattern.length() && pattern.charAt(at) != '"'; at++) {
      at += pattern.charAt(at) == '\\' && at + 1 < pattern.length() ? 1 : 0;
      text.append(pattern.charAt(at));
    }
    parts.add(TimePart.text(text.toString()));
    return at + 1;
  }

  /**
   * Adds a keyword with its modifiers, or else one character, and returns where the pattern goes
   * on.
   */
  private int addKeyword(String pattern, int from) {
    boolean fill = has(pattern, from, "FM");
    int start = fill || has(pattern, from, "TM") ? from + 2 : from;
    for (Map.Entry<String, TimePart> keyword : KEYWORDS.entrySet()) {
      if (has(pattern, start, keyword.getKey())) {
        int end = start + keyword.getKey().length();
        TimePart part = keyword.getValue();
        // TM asks for a translated name, which is never padded.
        parts.add(
            part.spelt(pattern.substring(start, end), !fill && !(start > from && part.isName())));
        if (has(pattern, end, "SP")) {
          throw TenonException.unsupported("SP in a pattern of dates");
        } else if (!has(pattern, end, "TH")) {
          return end;
        } else if (part.isNumber()) {
          parts.add(
              new TimePart(Form.ORDINAL, part.field(), 0, false, pattern.substring(end, end + 2)));
        }
        return end + 2;
      }
    }
    if (has(pattern, start, "FX")
        || has(pattern, start, "FF")
        || (start > from && (has(pattern, start, "FM") || has(pattern, start, "TM")))) {
      throw TenonException.unsupported(
          pattern.substring(from, start + 2) + " in a pattern of dates");
    } else if (start > from) {
      return start;
    }
    int at = pattern.startsWith("\\\"", from) ? from + 1 : from;
    parts.add(TimePart.text(pattern.substring(at, at + 1)));
    return at + 1;
  }

  private static boolean has(String pattern, int at, String keyword) {
    return at + keyword.length() <= pattern.length()
        && Ascii.equalsIgnoreCase(CharBuffer.wrap(pattern, at, at + keyword.length()), keyword);
  }

  public static TimePattern ofStrftime(String pattern) {
    TimePattern compiled = new TimePattern(pattern);
    List<TimePart> parts = compiled.parts;
    for (int at = 0; at < pattern.length(); at++) {
      Cancellation.poll();
      if (pattern.charAt(at) != '%') {
        parts.add(TimePart.text(pattern.substring(at, at + 1)));
        continue;
      }
      boolean bare = pattern.startsWith("-", ++at);
      at += bare ? 1 : 0;
      String letter = pattern.substring(at, Math.min(pattern.length(), at + 1));
      String equivalent = SPECIFIERS.get(letter);
      if (equivalent == null) {
        throw TenonException.unsupported("%" + letter + " in a pattern of dates");
      } else if (letter.equals("e")) {
        parts.add(new TimePart(Form.SPACED_NUMBER, ChronoField.DAY_OF_MONTH, 2, !bare, ""));
      } else {
        parts.addAll(
            ofToChar(bare && !equivalent.startsWith("FM") ? "FM" + equivalent : equivalent).parts);
      }
    }
    return compiled;
  }

  public static String name(Enum<?> value) {
    return value.name().charAt(0) + Ascii.toLowerCase(value.name().substring(1));
  }

  /** Writes a timestamp that has no zone. */
  public String format(LocalDateTime time) {
    return format(time.atZone(ZoneOffset.UTC), false);
  }

  public String format(ZonedDateTime time) {
    return format(time, true);
  }

  public String format(LocalTime time) {
    for (TimePart part : parts) {
      if (part.field().isDateBased()) {
        throw new TenonException(
            SqlState.INVALID_DATETIME, "a TIME has no date for " + part.text() + " in its pattern");
      }
    }
    return format(time.atDate(LocalDate.EPOCH));
  }

  private String format(ZonedDateTime time, boolean zoned) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < parts.size(); i++) {
      TimePart part = parts.get(i);
      text.append(
          part.form() == Form.ORDINAL
              ? TimePart.inCaseOf(part.text(), ordinal(parts.get(i - 1).number(time)))
              : part.write(time, zoned));
      Text.checkLength(text.length());
    }
    return text.toString();
  }

  private static String ordinal(long number) {
    return number % 10 > 3 || number / 10 % 10 == 1
        ? "th"
        : List.of("th", "st", "nd", "rd").get((int) (number % 10));
  }

  public LocalDateTime parse(String text) {
    return TimeReader.read(parts, text);
  }
}
