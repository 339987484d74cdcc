package dev.tenon.operators.expression.format;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Formats numbers by PostgreSQL's patterns of {@code 9}, {@code 0}, commas and a point. */
public final class NumberPattern {
  private static final Pattern FORM = Pattern.compile("(FM)?([90,]*+)(?:\\.([90]*+))?");

  private static final int MAX_LENGTH = 10_000;

  private NumberPattern() {}

  public static String format(BigDecimal number, String pattern) {
    Matcher form =
        FORM.matcher(pattern.toUpperCase(Locale.ROOT).replace('G', ',').replace('D', '.'));
    if (pattern.length() > MAX_LENGTH) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a number pattern may have at most " + MAX_LENGTH + " characters");
    } else if (!form.matches()) {
      throw TenonException.unsupported(
          "a number pattern with anything but FM, 9, 0, commas and a point");
    }
    boolean trimmed = form.group(1) != null;
    String whole = form.group(2);
    String fraction = Objects.requireNonNullElse(form.group(3), "");
    BigDecimal rounded = number.setScale(fraction.length(), RoundingMode.HALF_UP);
    List<String> parts = Splitter.on('.').splitToList(rounded.abs().toPlainString());
    String digits = parts.get(0).equals("0") && !fraction.isEmpty() ? "" : parts.get(0);
    String point = fraction.isEmpty() ? "" : ".";
    String decimals = fraction.isEmpty() ? "" : parts.get(1);
    int places = CharMatcher.isNot(',').countIn(whole);
    if (places + fraction.length() == 0) {
      return "";
    } else if (digits.length() > places) {
      digits = "#".repeat(places);
      decimals = "#".repeat(fraction.length());
      point = form.group(3) == null ? "" : ".";
    }
    StringBuilder text = new StringBuilder();
    int firstZero = whole.contains("0") ? whole.indexOf('0') : whole.length();
    for (int at = whole.length() - 1, left = digits.length();
        at >= 0 && (left > 0 || at >= firstZero);
        at--) {
      text.append(whole.charAt(at) == ',' ? ',' : left > 0 ? digits.charAt(--left) : '0');
    }
    String signed = text.append(rounded.signum() < 0 ? "-" : "").reverse().toString();
    if (trimmed) {
      int kept =
          Math.max(
              fraction.lastIndexOf('0') + 1,
              CharMatcher.is('0').trimTrailingFrom(decimals).length());
      return (signed.isEmpty() && kept == 0 ? "0" : signed) + point + decimals.substring(0, kept);
    }
    return Strings.padStart(signed, whole.length() + 1, ' ') + point + decimals;
  }
}
