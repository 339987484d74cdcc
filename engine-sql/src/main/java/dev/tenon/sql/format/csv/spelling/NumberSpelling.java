package dev.tenon.sql.format.csv.spelling;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.text.Normalizer;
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
  private static final CharMatcher FULL_WIDTH = CharMatcher.inRange('\uff10', '\uff19');
  private static final CharMatcher DIGITS = CharMatcher.inRange('0', '9');

  /** A sign such as $ or R$, before the digits or after them. */
  private static final Pattern CURRENCY =
      Pattern.compile("(?<![\\d.,])[A-Z]{0,2}\\p{Sc}|[A-Z]{0,2}\\p{Sc}(?=[\\s)-]*$)");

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
    String narrow =
        FULL_WIDTH.matchesAnyOf(field) ? Normalizer.normalize(field, Normalizer.Form.NFKC) : field;
    String text = SPACES.trimFrom(narrow).replace('\u2212', '-');
    return new Readings(standard(WITH_POINT, text), standard(WITH_COMMA, text));
  }

  /** Also reads what accounts write: a currency's sign, and brackets or a last minus for a debt. */
  public static Readings readAmount(String field) {
    Readings plain = read(field);
    if (!plain.isNone() || field.length() > MAX_CHARACTERS) {
      return plain;
    }
    String text = SPACES.trimFrom(CURRENCY.matcher(field).replaceFirst(""));
    if (text.startsWith("(") && text.endsWith(")")) {
      return read("-" + SPACES.trimFrom(text.substring(1, text.length() - 1)));
    } else if (text.startsWith("-") || text.endsWith("-")) {
      return read("-" + SPACES.trimFrom(text.replaceFirst("^-|-$", "")));
    }
    return read(text);
  }

  /** The sign of an amount's currency, or nothing. */
  public static String currency(String field) {
    Matcher sign = CURRENCY.matcher(field);
    return sign.find() ? sign.group() : "";
  }

  public static boolean isPercentage(String field) {
    String text = SPACES.trimFrom(field);
    return text.endsWith("%") && !read(text.substring(0, text.length() - 1)).isNone();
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
