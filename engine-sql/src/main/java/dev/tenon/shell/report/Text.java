package dev.tenon.shell.report;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;

/** Keeps text from being taken for markup, a formula or a terminal's command. */
public final class Text {
  private static final Pattern CONTROL =
      Pattern.compile("[\\p{Cc}\\u2028-\\u202E\\u2066-\\u2069&&[^\\n\\t]]");
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|\\s*[=+\\-@]");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");

  private Text() {}

  /** For an element's content or a quoted attribute, in HTML or SVG. */
  static String markup(String text) {
    return com.google.common.html.HtmlEscapers.htmlEscaper().escape(withoutControls(text));
  }

  static String csvField(String text) {
    boolean formula = FORMULA.matcher(text).lookingAt() && !NUMBER.matcher(text).matches();
    String field = withoutControls(formula ? "'" + text : text);
    // Some spreadsheets split at semicolons and tabs too.
    return CharMatcher.anyOf(",;\"\n\t").matchesAnyOf(field)
        ? '"' + field.replace("\"", "\"\"") + '"'
        : field;
  }

  /** One line that is safe to print. */
  public static String line(String text) {
    return withoutControls(CharMatcher.anyOf("\r\n\t").collapseFrom(text, ' '));
  }

  private static String withoutControls(String text) {
    return CONTROL
        .matcher(text.replace("\r\n", "\n"))
        .replaceAll(
            found -> String.format(Locale.ROOT, "\\\\u%04x", (int) found.group().charAt(0)));
  }

  /**
   * A number to so many significant digits, or whole if it is longer; empty if it is not finite.
   */
  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return "";
    }
    return Math.abs(value) >= Math.pow(10, digits)
        ? Long.toString(Math.round(value))
        : BigDecimal.valueOf(value)
            .round(new java.math.MathContext(digits))
            .stripTrailingZeros()
            .toPlainString();
  }
}
