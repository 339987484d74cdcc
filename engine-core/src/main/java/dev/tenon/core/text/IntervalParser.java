package dev.tenon.core.text;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads intervals such as {@code 1 year 2 mons}, {@code 3 04:05:06}, {@code 1-2} and {@code
 * P1DT2H}.
 */
public final class IntervalParser {
  private static final String NUMBER = "([+-]?(?:\\d{1,19}(?:\\.\\d{0,19})?|\\.\\d{1,19}))";
  private static final Pattern PART =
      Pattern.compile(
          "\\G[\\s,@]*+(?:([+-]?)(\\d{1,10}):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d{0,19})?))?"
              + "|([+-]?)(\\d{1,9})-(\\d\\d?)|"
              + NUMBER
              + "\\s*([a-z]*))(?![\\d:.])");
  private static final Pattern ISO_PART = Pattern.compile("\\G(t?)" + NUMBER + "([ymwdhs])");
  private static final ImmutableMap<String, Interval> UNITS = units();

  private BigDecimal months = BigDecimal.ZERO;
  private BigDecimal days = BigDecimal.ZERO;
  private BigDecimal micros = BigDecimal.ZERO;

  private IntervalParser() {}

  private static ImmutableMap<String, Interval> units() {
    ImmutableMap.Builder<String, Interval> units = ImmutableMap.builder();
    Map.ofEntries(
            Map.entry("millennium millennia", new Interval(12_000, 0, 0)),
            Map.entry("century centuries", new Interval(1200, 0, 0)),
            Map.entry("decade", new Interval(120, 0, 0)),
            Map.entry("year yr y", new Interval(12, 0, 0)),
            Map.entry("quarter", new Interval(3, 0, 0)),
            Map.entry("month mon", new Interval(1, 0, 0)),
            Map.entry("week w", new Interval(0, 7, 0)),
            Map.entry("day d", new Interval(0, 1, 0)),
            Map.entry("hour hr h", new Interval(0, 0, Dates.MICROS_PER_HOUR)),
            Map.entry("minute min m", new Interval(0, 0, Dates.MICROS_PER_MINUTE)),
            Map.entry("second sec s", new Interval(0, 0, Dates.MICROS_PER_SECOND)),
            Map.entry("millisecond msec ms", new Interval(0, 0, 1000)),
            Map.entry("microsecond usec us", new Interval(0, 0, 1)))
        .forEach(
            (names, unit) -> Splitter.on(' ').split(names).forEach(name -> units.put(name, unit)));
    return units.buildOrThrow();
  }

  /** One of the unit with this lower-case name, singular or plural. */
  public static @Nullable Interval unit(String name) {
    return UNITS.containsKey(name) || !name.endsWith("s")
        ? UNITS.get(name)
        : UNITS.get(name.substring(0, name.length() - 1));
  }

  /** The interval, or null if the text is none. */
  static @Nullable Interval parse(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    boolean ago = lower.endsWith(" ago");
    String parts = ago ? lower.substring(0, lower.length() - " ago".length()).strip() : lower;
    IntervalParser sum = new IntervalParser();
    if (parts.isEmpty()
        || !(parts.startsWith("p") ? sum.readIso(parts.substring(1)) : sum.read(parts))) {
      return null;
    }
    Interval interval = Interval.of(sum.months, sum.days, sum.micros);
    return ago ? interval.negate() : interval;
  }

  private boolean read(String text) {
    int end = 0;
    for (Matcher part = PART.matcher(text); part.find(); end = part.end()) {
      Cancellation.pollIfLong(text.length());
      if (part.group(2) != null) {
        String sign = part.group(1);
        String seconds = Objects.requireNonNullElse(part.group(4), "0");
        if (Integer.parseInt(part.group(3)) > 59 || Double.parseDouble(seconds) > 60) {
          return false;
        }
        add(sign + part.group(2), "h");
        add(sign + part.group(3), "m");
        add(sign + seconds, "s");
      } else if (part.group(6) != null) {
        add(part.group(5) + part.group(6), "y");
        add(part.group(5) + part.group(7), "mon");
      } else {
        String bare = part.end() == text.length() ? "s" : "d";
        if (!add(part.group(8), part.group(9).isEmpty() ? bare : part.group(9))) {
          return false;
        }
      }
    }
    return end == text.length();
  }

  private boolean readIso(String text) {
    int end = 0;
    boolean inTime = false;
    for (Matcher part = ISO_PART.matcher(text); part.find(); end = part.end()) {
      Cancellation.pollIfLong(text.length());
      inTime |= !part.group(1).isEmpty();
      add(part.group(2), part.group(3).equals("m") && !inTime ? "mon" : part.group(3));
    }
    return end > 0 && end == text.length();
  }

  private boolean add(String number, String unitName) {
    Interval unit = unit(unitName);
    if (unit == null) {
      return false;
    }
    BigDecimal amount = new BigDecimal(number);
    BigDecimal asMonths = amount.multiply(BigDecimal.valueOf(unit.months()));
    months =
        months.add(unit.months() > 1 ? asMonths.setScale(0, RoundingMode.HALF_EVEN) : asMonths);
    days = days.add(amount.multiply(BigDecimal.valueOf(unit.days())));
    micros = micros.add(amount.multiply(BigDecimal.valueOf(unit.micros())));
    return true;
  }
}
