package dev.tenon.sql.format.csv.spelling;

import com.google.common.base.Strings;
import dev.tenon.core.type.Dates;
import dev.tenon.core.vector.Bytes;
import java.time.Month;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates, with any time of day, as spreadsheets and people write them. */
public final class DateSpelling {
  public static final int ISO_DATE_BYTES = 10;
  public static final long NO_DAY = Long.MIN_VALUE;

  private static final int MAX_CHARACTERS = 80;

  /** As in POSIX, a year of two digits lies from 1969 to 2068. */
  private static final int FIRST_SHORT_YEAR = 69;

  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?";
  private static final String DAY = "(\\d\\d?)(?:st|nd|rd|th|\\.)?";
  private static final String MONTH = "([a-z]{3,9})\\.?";
  private static final String YEAR = "(\\d{4}|\\d\\d)";
  private static final String CLOCK =
      "(\\d\\d?)(:[0-5]\\d(?::[0-5]\\d(?:\\.\\d+)?)?)(?: ?([ap])\\.?m\\.?)?";
  private static final Pattern TIME_ALONE = pattern(CLOCK);
  private static final Pattern TIME =
      pattern(
          "(?:,? +(?:at )?|T)" + CLOCK + "(?: ?(Z|UTC|GMT|[+-](?:0\\d|1[0-5])(?::?[0-5]\\d)?))?$");
  private static final Pattern YEAR_FIRST = pattern("(\\d{4})([-/.])(\\d\\d?)\\2(\\d\\d?)");
  private static final Pattern COMPACT = pattern("(\\d{4})()(\\d\\d)(\\d\\d)");
  private static final Pattern YEAR_LAST = pattern("(\\d\\d?)([-/]|\\. ?)(\\d\\d?)\\2" + YEAR);
  private static final Pattern DAY_THEN_NAME =
      pattern(WEEKDAY + DAY + "[- /]?" + MONTH + ",?[- /]?" + YEAR);
  private static final Pattern NAME_THEN_DAY =
      pattern(WEEKDAY + MONTH + "[- /]" + DAY + ",?[- /]" + YEAR);

  /** The digits of {@code YYYY-MM-} in a little-endian word, and its two hyphens. */
  private static final long DIGIT_BYTES = 0x00FFFF00FFFFFFFFL;

  private static final long PATTERN = 0x2D30302D30303030L;
  private static final long SIXES = 0x0606060606060606L;
  private static final long HIGH_NIBBLES = 0xF0F0F0F0F0F0F0F0L;

  private DateSpelling() {}

  private static Pattern pattern(String text) {
    return Pattern.compile(text, Pattern.CASE_INSENSITIVE);
  }

  /** The day that ten bytes spell as {@code YYYY-MM-DD}, or {@link #NO_DAY}. */
  public static long isoDay(byte[] bytes, int at) {
    long word = Bytes.getLong(bytes, at) ^ PATTERN;
    int tens = bytes[at + 8] - '0';
    int ones = bytes[at + 9] - '0';
    if (((word | (word + SIXES)) & HIGH_NIBBLES) != 0
        || (word & ~DIGIT_BYTES) != 0
        || (char) tens > 3
        || (char) ones > 9) {
      return NO_DAY;
    }
    long pairs = word * 10 + (word >>> 8);
    int year = (int) (pairs & 0xFF) * 100 + (int) (pairs >>> 16 & 0xFF);
    int month = (int) (pairs >>> 40 & 0xFF);
    int day = tens * 10 + ones;
    return exists(year, month, day) ? Dates.day(year, month, day) : NO_DAY;
  }

  private static boolean exists(int year, int month, int day) {
    return year > 0
        && month > 0
        && month <= 12
        && day > 0
        && (day <= 28 || day <= Dates.daysInMonth(year, month));
  }

  /** Takes the order that the user gave, without which a year of two digits is not read. */
  public static Readings read(String field, @Nullable String order) {
    if (field.length() > MAX_CHARACTERS) {
      return Readings.NONE;
    }
    String text = NumberSpelling.SPACES.trimAndCollapseFrom(field, ' ');
    Matcher time = TIME.matcher(text);
    if (text.indexOf(':') < 0 || !time.find()) {
      return date(text, "", order);
    }
    String clock = clock(time);
    if (clock == null) {
      return Readings.NONE;
    }
    String zone = Strings.nullToEmpty(time.group(4));
    String offset = !zone.isEmpty() && Character.isLetter(zone.charAt(0)) ? "+00" : zone;
    return date(text.substring(0, time.start()), " " + clock + offset, order);
  }

  /** A time of day such as 9:03 or 6:50 PM as SQL spells it, or null if the field is none. */
  public static @Nullable String time(String field) {
    if (field.length() > MAX_CHARACTERS || field.indexOf(':') < 0) {
      return null;
    }
    Matcher time = TIME_ALONE.matcher(NumberSpelling.SPACES.trimAndCollapseFrom(field, ' '));
    return time.matches() ? clock(time) : null;
  }

  /** Whether some bytes have the shape of {@code HH:MM:SS}, and so need no other spelling. */
  public static boolean isFullTime(byte[] bytes, int from, int to) {
    return to - from == "HH:MM:SS".length() && bytes[from + 2] == ':' && bytes[from + 5] == ':';
  }

  private static @Nullable String clock(Matcher time) {
    int hour = Integer.parseInt(time.group(1));
    String half = time.group(3);
    if (half == null ? hour > 23 : hour < 1 || hour > 12) {
      return null;
    } else if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    return padded(hour, 2) + time.group(2);
  }

  private static Readings date(String text, String time, @Nullable String order) {
    Matcher parts = YEAR_FIRST.matcher(text);
    if (parts.matches() || parts.usePattern(COMPACT).matches()) {
      return Readings.certain(iso(parts.group(1), number(parts, 3), number(parts, 4), time, order));
    } else if (parts.usePattern(YEAR_LAST).matches()) {
      if ("ymd".equals(order)) {
        return Readings.certain(
            iso(parts.group(1), number(parts, 3), number(parts, 4), time, order));
      }
      return new Readings(
          iso(parts.group(4), number(parts, 3), number(parts, 1), time, order),
          iso(parts.group(4), number(parts, 1), number(parts, 3), time, order));
    } else if (parts.usePattern(DAY_THEN_NAME).matches()) {
      int year = "ymd".equals(order) && parts.group(3).length() == 2 ? 1 : 3;
      return Readings.certain(
          iso(parts.group(year), month(parts.group(2)), number(parts, 4 - year), time, order));
    } else if (parts.usePattern(NAME_THEN_DAY).matches()) {
      return Readings.certain(
          iso(parts.group(3), month(parts.group(1)), number(parts, 2), time, order));
    }
    return Readings.NONE;
  }

  private static int number(Matcher parts, int group) {
    return Integer.parseInt(parts.group(group));
  }

  /** The number of the month whose English name starts so, or 0. */
  private static int month(String name) {
    for (Month month : Month.values()) {
      if (month.name().regionMatches(true, 0, name, 0, name.length())) {
        return month.getValue();
      }
    }
    return 0;
  }

  private static @Nullable String iso(
      String yearText, int month, int day, String time, @Nullable String order) {
    int year = Integer.parseInt(yearText);
    if (yearText.length() <= 2) {
      if (order == null) {
        return null;
      }
      year += year < FIRST_SHORT_YEAR ? 2000 : 1900;
    }
    return exists(year, month, day)
        ? padded(year, 4) + "-" + padded(month, 2) + "-" + padded(day, 2) + time
        : null;
  }

  private static String padded(int number, int digits) {
    return Strings.padStart(Integer.toString(number), digits, '0');
  }
}
