package dev.tenon.sql.format.csv.spelling;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers with either decimal separator, and with their thousands grouped. */
public final class NumberSpelling {
  public static final CharMatcher SPACES = CharMatcher.whitespace();

  private static final int MAX_CHARACTERS = 100;
  private static final String GROUP_MARKS = " '\u2019\u00a0\u2009\u202f";
  private static final String LAKHS = "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}";
  private static final Pattern WITH_POINT = pattern(",", LAKHS, "\\.");
  private static final Pattern WITH_COMMA = pattern(".", "", ",");
  private static final CharMatcher DIGITS = CharMatcher.inRange('0', '9');

  private NumberSpelling() {}

  private static Pattern pattern(String groupMark, String otherGrouping, String separator) {
    return Pattern.compile(
        "([+-]?)(\\d*+|[1-9]\\d{0,2}(["
            + groupMark
            + GROUP_MARKS
            + "])\\d{3}(?:\\3\\d{3})*"
            + otherGrouping
            + ")(?:"
            + separator
            + "(\\d*+))?([eE][+-]?\\d{1,4})?");
  }

  public static Readings read(String field) {
    if (field.length() > MAX_CHARACTERS) {
      return Readings.NONE;
    }
    String text = SPACES.trimFrom(field).replace('\u2212', '-');
    return new Readings(standard(WITH_POINT, text), standard(WITH_COMMA, text));
  }

  private static @Nullable String standard(Pattern style, String text) {
    Matcher number = style.matcher(text);
    if (!number.matches()) {
      return null;
    }
    String whole = DIGITS.retainFrom(number.group(2));
    String fraction = number.group(4);
    if (whole.isEmpty() && Strings.isNullOrEmpty(fraction)) {
      return null;
    }
    return number.group(1)
        + whole
        + (fraction == null ? "" : "." + fraction)
        + Strings.nullToEmpty(number.group(5));
  }
}
