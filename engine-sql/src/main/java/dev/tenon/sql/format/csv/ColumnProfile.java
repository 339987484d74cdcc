package dev.tenon.sql.format.csv;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Booleans;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.NumberSpelling;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.csv.spelling.Readings;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a type that holds every value of a column without harm; in doubt, that is VARCHAR. */
final class ColumnProfile {
  /** No more digits than these are needed to tell doubles apart, and fifteen always survive. */
  private static final int DOUBLE_DIGITS = 17;

  private static final int EXACT_DOUBLE_DIGITS = 15;
  private static final int MAX_DOUBLE_EXPONENT = 307;
  private static final int TIMESTAMP_DIGITS = 6;

  /** Values of one length from here up, in groups, are more likely telephones or addresses. */
  private static final int CODE_DIGITS = 9;

  private static final Pattern CLOCK =
      Pattern.compile("([01]\\d|2[0-3])(:[0-5]\\d){2}(\\.\\d{1,6})?");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[+-]?inf(inity)?");
  private static final Pattern LEADING_ZERO_OR_PLUS = Pattern.compile("[+-]?0\\d.*|\\+\\d+");
  private static final Pattern SPACED_OR_DOTTED = Pattern.compile("\\d+([ .])\\d+\\1[\\d .]+");

  /** Something that some value was. */
  private enum Seen {
    BOOLEAN,
    NUMBER,
    NOT_FINITE,
    /** Such as 1.5e3 or 1e+20. */
    EXPONENT,
    /** Such as 12E3, which may be a product's code. */
    BARE_EXPONENT,
    /** A number that does not look like a code in groups. */
    QUANTITY,
    DATE,
    /** A date and a time, without a zone. */
    TIME_OF_DAY,
    /** A date and a time, with a zone. */
    INSTANT,
    /** A time alone. */
    TIME
  }

  /** The room that a column's numbers need under one reading. */
  private static final class Size {
    int wholeDigits;
    int scale;
    int significantDigits;
    boolean beyondLong;

    void add(int whole, int fraction, int significant) {
      wholeDigits = Math.max(wholeDigits, whole);
      scale = Math.max(scale, fraction);
      significantDigits = Math.max(significantDigits, significant);
    }
  }

  private final EnumSet<Seen> seen = EnumSet.noneOf(Seen.class);
  private final Map<Reading, Size> sizes =
      new EnumMap<>(Map.of(Reading.USUAL, new Size(), Reading.OTHER, new Size()));
  private final Size either = new Size();
  private final Evidence evidence = new Evidence();
  private final @Nullable Reading givenSeparator;
  private final @Nullable Reading givenOrder;
  private final @Nullable String dateOrder;
  private Evidence.@Nullable Example firstWord;
  private int codeLength;
  private boolean text;

  ColumnProfile(CsvOptions options) {
    givenSeparator = Conventions.given(options, Doubt.DECIMAL_SEPARATOR).orElse(null);
    givenOrder = Conventions.given(options, Doubt.DATE_ORDER).orElse(null);
    dateOrder = options.dateOrder().orElse(null);
    text = options.flag("all_varchar").orElse(false);
  }

  Evidence evidence() {
    return evidence;
  }

  /** Takes in the field that a cursor has just read. */
  void add(FieldCursor cursor) {
    if (text
        || cursor.isNull()
        || addPlainNumber(cursor.bytes, cursor.start, cursor.end)
        || cursor.isBlank()) {
      return;
    } else if (cursor.end - cursor.start == DateSpelling.ISO_DATE_BYTES
        && DateSpelling.isoDay(cursor.bytes, cursor.start) != DateSpelling.NO_DAY) {
      seen.add(Seen.DATE);
      return;
    }
    String value = NumberSpelling.SPACES.trimFrom(cursor.text());
    if (value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false")) {
      seen.add(Seen.BOOLEAN);
    } else if (CLOCK.matcher(value).matches()) {
      seen.add(Seen.TIME);
    } else if (NOT_FINITE.matcher(value).matches()) {
      seen.add(Seen.NOT_FINITE);
    } else if (!addNumber(value, cursor) && !addDate(value, cursor)) {
      text = true;
      firstWord = new Evidence.Example(cursor.excerpt(), cursor.place());
    }
  }

  /** The quick path, for digits with a point that cannot be a thousands mark. */
  private boolean addPlainNumber(byte[] bytes, int from, int to) {
    int start = bytes[from] == '-' ? from + 1 : from;
    int point = to;
    for (int at = start; at < to; at++) {
      if (bytes[at] == '.' && point == to) {
        point = at;
      } else if (bytes[at] < '0' || bytes[at] > '9') {
        return false;
      }
    }
    int whole = point - start;
    int fraction = Math.max(0, to - point - 1);
    if (whole <= 0
        || whole + fraction > EXACT_DOUBLE_DIGITS
        || (whole > 1 && bytes[start] == '0')
        || (point < to
            && (givenSeparator == Reading.OTHER
                || (fraction == 3 && evidence.proven() != Reading.USUAL)))) {
      return false;
    } else if (point < to) {
      evidence.prove(Reading.USUAL);
    }
    either.add(whole, fraction, whole + fraction);
    seen.add(Seen.NUMBER);
    seen.add(Seen.QUANTITY);
    return true;
  }

  private boolean addNumber(String value, FieldCursor cursor) {
    Readings readings = narrowed(NumberSpelling.read(value), givenSeparator);
    if (readings.isNone()) {
      return false;
    }
    evidence.add(readings, cursor);
    seen.add(Seen.NUMBER);
    sizes.forEach(
        (reading, size) ->
            Optional.ofNullable(readings.under(reading))
                .ifPresent(number -> measure(number, size)));
    boolean code = value.length() > CODE_DIGITS + 1 && SPACED_OR_DOTTED.matcher(value).matches();
    addCodeLength(code ? value.length() : -1);
    return true;
  }

  private void addCodeLength(int length) {
    if (length < 0 || (codeLength != 0 && length != 0 && length != codeLength)) {
      seen.add(Seen.QUANTITY);
    }
    codeLength = Math.max(codeLength, length);
  }

  private void measure(String number, Size size) {
    text |= LEADING_ZERO_OR_PLUS.matcher(number).matches();
    BigDecimal exact = new BigDecimal(number);
    int whole = exact.precision() - exact.scale();
    int significant = exact.stripTrailingZeros().precision();
    if (number.indexOf('e') < 0 && number.indexOf('E') < 0) {
      size.add(Math.max(1, whole), exact.scale(), significant);
      size.beyondLong |= exact.toBigInteger().bitLength() >= Long.SIZE;
    } else {
      size.add(0, 0, significant);
      text |= Math.abs(whole) > MAX_DOUBLE_EXPONENT;
      seen.add(number.matches("\\d+[eE]\\d+") ? Seen.BARE_EXPONENT : Seen.EXPONENT);
    }
  }

  private boolean addDate(String value, FieldCursor cursor) {
    Readings readings = narrowed(DateSpelling.read(value, dateOrder), givenOrder);
    String date = readings.usual() == null ? readings.other() : readings.usual();
    if (date == null) {
      return false;
    }
    evidence.add(readings, cursor);
    String time = date.substring(DateSpelling.ISO_DATE_BYTES);
    if (time.isEmpty()) {
      seen.add(Seen.DATE);
    } else {
      int zone = Math.max(time.indexOf('+'), time.indexOf('-'));
      seen.add(zone < 0 ? Seen.TIME_OF_DAY : Seen.INSTANT);
      int point = time.indexOf('.');
      String fraction = point < 0 ? "" : time.substring(point + 1, zone < 0 ? time.length() : zone);
      text |= CharMatcher.is('0').trimTrailingFrom(fraction).length() > TIMESTAMP_DIGITS;
    }
    return true;
  }

  private static Readings narrowed(Readings readings, @Nullable Reading given) {
    return given == null ? readings : Readings.certain(readings.under(given));
  }

  void merge(ColumnProfile more) {
    text |= more.text;
    firstWord = Evidence.Example.earlier(firstWord, more.firstWord);
    seen.addAll(more.seen);
    addCodeLength(more.codeLength);
    evidence.merge(more.evidence);
    add(either, more.either);
    sizes.forEach((reading, size) -> add(size, requireNonNull(more.sizes.get(reading))));
  }

  private static void add(Size size, Size more) {
    size.add(more.wholeDigits, more.scale, more.significantDigits);
    size.beyondLong |= more.beyondLong;
  }

  /** The word that made text of a column of numbers or dates, such as the label of a total. */
  Evidence.@Nullable Example strayWord() {
    return seen.contains(Seen.QUANTITY) || seen.contains(Seen.DATE) ? firstWord : null;
  }

  /** The column's type, if its values are read in a given way. */
  DataType type(Reading reading) {
    boolean numbers = seen.contains(Seen.NUMBER) || seen.contains(Seen.NOT_FINITE);
    boolean dates = seen.contains(Seen.DATE) || seen.contains(Seen.TIME_OF_DAY);
    int kinds =
        Booleans.countTrue(
            numbers,
            dates,
            seen.contains(Seen.BOOLEAN),
            seen.contains(Seen.INSTANT),
            seen.contains(Seen.TIME));
    if (text || kinds != 1 || evidence.isContradicted()) {
      return DataType.VARCHAR;
    } else if (seen.contains(Seen.BOOLEAN)) {
      return DataType.BOOLEAN;
    } else if (seen.contains(Seen.TIME)) {
      return DataType.TIME;
    } else if (seen.contains(Seen.INSTANT)) {
      return DataType.TIMESTAMPTZ;
    } else if (dates) {
      return seen.contains(Seen.TIME_OF_DAY) ? DataType.TIMESTAMP : DataType.DATE;
    }
    Size size = new Size();
    add(size, either);
    add(size, requireNonNull(sizes.get(reading)));
    return seen.contains(Seen.QUANTITY) ? numberType(size) : DataType.VARCHAR;
  }

  private DataType numberType(Size size) {
    if (seen.contains(Seen.EXPONENT)
        || seen.contains(Seen.BARE_EXPONENT)
        || seen.contains(Seen.NOT_FINITE)) {
      boolean codes =
          seen.contains(Seen.BARE_EXPONENT) && !seen.contains(Seen.EXPONENT) && size.scale == 0;
      return codes
              || size.wholeDigits > EXACT_DOUBLE_DIGITS
              || size.significantDigits > DOUBLE_DIGITS
          ? DataType.VARCHAR
          : DataType.DOUBLE;
    }
    int digits = size.wholeDigits + size.scale;
    if (size.scale == 0 && !size.beyondLong) {
      return DataType.BIGINT;
    } else if (digits > DataType.MAX_DECIMAL_DIGITS) {
      return DataType.VARCHAR;
    }
    return DataType.decimal(
        digits <= DataType.MAX_LONG_DIGITS ? DataType.MAX_LONG_DIGITS : DataType.MAX_DECIMAL_DIGITS,
        size.scale);
  }
}
