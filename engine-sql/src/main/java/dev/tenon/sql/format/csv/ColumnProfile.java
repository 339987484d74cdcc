package dev.tenon.sql.format.csv;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.NumberSpelling;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.csv.spelling.Readings;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

  /** So many values are looked at once a column is text, to tell whether it nearly was not. */
  private static final int VALUES_AFTER_A_MISS = 200;

  /** A sparse column may begin with many words such as NA, which do not count among those. */
  private static final int MAX_LEADING_NULL_WORDS = 50_000;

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
  private final @Nullable DataType stated;
  private final Map<Seen, Evidence.Example> firstSeen = new EnumMap<>(Seen.class);

  /** The first value that rules out every type but text. */
  private @Nullable NearMiss miss;

  /** The first value that makes sense only in the less usual reading. */
  private Evidence.@Nullable Example firstUnusual;

  /** The first number with more digits than a double keeps. */
  private Evidence.@Nullable Example firstLong;

  /** The values that were numbers, dates or the like, or nearly so; and those that were words. */
  private long typed;

  private long words;
  private int leadingNullWords;
  private int valuesLeft = VALUES_AFTER_A_MISS;
  private int shortest = Integer.MAX_VALUE;
  private int longest;
  private int codeLength;

  /** Takes the type that an option has given to the column, if any. */
  ColumnProfile(CsvOptions options, @Nullable DataType given) {
    givenSeparator = Conventions.given(options, Doubt.DECIMAL_SEPARATOR).orElse(null);
    givenOrder = Conventions.given(options, Doubt.DATE_ORDER).orElse(null);
    dateOrder = options.dateOrder().orElse(null);
    stated = given == null && options.flag("all_varchar").orElse(false) ? DataType.VARCHAR : given;
  }

  boolean isInferred() {
    return stated == null;
  }

  Evidence evidence() {
    return evidence;
  }

  /** Takes in the field that a cursor has just read. */
  void add(FieldCursor cursor) {
    if (valuesLeft == 0 || cursor.isNull()) {
      return;
    } else if (stated != null) {
      Doubt doubt = Doubt.of(stated);
      if (doubt != null) {
        evidence.gather(doubt, dateOrder, cursor);
      }
      return;
    }
    if (addPlainNumber(cursor)) {
      typed++;
    } else if (cursor.isBlank()) {
      return;
    } else if (cursor.end - cursor.start == DateSpelling.ISO_DATE_BYTES
        && DateSpelling.isoDay(cursor.bytes, cursor.start) != DateSpelling.NO_DAY) {
      see(Seen.DATE, cursor);
      typed++;
    } else {
      addOther(NumberSpelling.SPACES.trimFrom(cursor.text()), cursor);
    }
    shortest = Math.min(shortest, cursor.end - cursor.start);
    longest = Math.max(longest, cursor.end - cursor.start);
    if (miss != null && (typed + words > 0 || ++leadingNullWords > MAX_LEADING_NULL_WORDS)) {
      valuesLeft--;
    }
  }

  private void addOther(String value, FieldCursor cursor) {
    String time = DateSpelling.time(value);
    if (value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false")) {
      see(Seen.BOOLEAN, cursor);
    } else if (time != null) {
      see(Seen.TIME, cursor);
      checkFraction(time, cursor);
    } else if (NOT_FINITE.matcher(value).matches()) {
      see(Seen.NOT_FINITE, cursor);
    } else if (!addNumber(value, cursor) && !addDate(value, cursor)) {
      NearMiss.Cause cause = NearMiss.of(value);
      miss(cause, cursor);
      words += cause == NearMiss.Cause.WORD ? 1 : 0;
      if (cause == NearMiss.Cause.WORD
          || cause == NearMiss.Cause.NULL_WORD
          || cause == NearMiss.Cause.EMPTY) {
        return;
      }
    }
    typed++;
  }

  private static Evidence.Example example(FieldCursor cursor) {
    return new Evidence.Example(cursor.excerpt(), cursor.place());
  }

  private void see(Seen kind, FieldCursor cursor) {
    if (seen.add(kind)) {
      firstSeen.put(kind, example(cursor));
    }
  }

  private void miss(NearMiss.Cause cause, FieldCursor cursor) {
    miss = miss == null ? new NearMiss(example(cursor), cause) : miss;
  }

  private void addEvidence(Readings readings, FieldCursor cursor) {
    evidence.add(readings, cursor);
    firstUnusual =
        firstUnusual == null && readings.usual() == null ? example(cursor) : firstUnusual;
  }

  /** Takes a time without a zone. */
  private void checkFraction(String time, FieldCursor cursor) {
    int point = time.indexOf('.');
    if (point >= 0
        && CharMatcher.is('0').trimTrailingFrom(time.substring(point + 1)).length()
            > TIMESTAMP_DIGITS) {
      miss(NearMiss.Cause.TOO_PRECISE, cursor);
    }
  }

  /** The quick path, for digits with a point that cannot be a thousands mark. */
  private boolean addPlainNumber(FieldCursor cursor) {
    byte[] bytes = cursor.bytes;
    int from = cursor.start;
    int to = cursor.end;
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
    see(Seen.NUMBER, cursor);
    seen.add(Seen.QUANTITY);
    return true;
  }

  private boolean addNumber(String value, FieldCursor cursor) {
    Readings readings = narrowed(NumberSpelling.read(value), givenSeparator);
    if (readings.isNone()) {
      return false;
    }
    addEvidence(readings, cursor);
    see(Seen.NUMBER, cursor);
    sizes.forEach(
        (reading, size) ->
            Optional.ofNullable(readings.under(reading))
                .ifPresent(number -> measure(number, size, cursor)));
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

  private void measure(String number, Size size, FieldCursor cursor) {
    if (LEADING_ZERO_OR_PLUS.matcher(number).matches()) {
      miss(NearMiss.Cause.CODE, cursor);
    }
    BigDecimal exact = new BigDecimal(number);
    int whole = exact.precision() - exact.scale();
    int significant = exact.stripTrailingZeros().precision();
    if (firstLong == null
        && Math.max(whole, exact.scale() + Math.max(0, whole)) > EXACT_DOUBLE_DIGITS
        && (significant > EXACT_DOUBLE_DIGITS || !number.matches(".*[eE].*"))) {
      firstLong = example(cursor);
    }
    if (number.indexOf('e') < 0 && number.indexOf('E') < 0) {
      size.add(Math.max(1, whole), exact.scale(), significant);
      size.beyondLong |= exact.toBigInteger().bitLength() >= Long.SIZE;
    } else {
      size.add(0, 0, significant);
      if (Math.abs(whole) > MAX_DOUBLE_EXPONENT) {
        miss(NearMiss.Cause.TOO_PRECISE, cursor);
      }
      see(number.matches("\\d+[eE]\\d+") ? Seen.BARE_EXPONENT : Seen.EXPONENT, cursor);
    }
  }

  private boolean addDate(String value, FieldCursor cursor) {
    Readings readings = narrowed(DateSpelling.read(value, dateOrder), givenOrder);
    String date = readings.usual() == null ? readings.other() : readings.usual();
    if (date == null) {
      return false;
    }
    addEvidence(readings, cursor);
    String time = date.substring(DateSpelling.ISO_DATE_BYTES);
    if (time.isEmpty()) {
      see(Seen.DATE, cursor);
    } else {
      int zone = Math.max(time.indexOf('+'), time.indexOf('-'));
      see(zone < 0 ? Seen.TIME_OF_DAY : Seen.INSTANT, cursor);
      checkFraction(zone < 0 ? time : time.substring(0, zone), cursor);
    }
    return true;
  }

  private static Readings narrowed(Readings readings, @Nullable Reading given) {
    return given == null ? readings : Readings.certain(readings.under(given));
  }

  void merge(ColumnProfile more) {
    miss = NearMiss.earlier(miss, more.miss);
    firstUnusual = Evidence.Example.earlier(firstUnusual, more.firstUnusual);
    firstLong = Evidence.Example.earlier(firstLong, more.firstLong);
    more.firstSeen.forEach(
        (kind, first) -> firstSeen.merge(kind, first, Evidence.Example::earlier));
    typed += more.typed;
    words += more.words;
    shortest = Math.min(shortest, more.shortest);
    longest = Math.max(longest, more.longest);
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

  /** What made text of a column that was found to be text, if most of its values are not words. */
  @Nullable NearMiss nearMiss() {
    if (stated != null || typed == 0 || typed < words) {
      return null;
    } else if (miss != null) {
      // Codes of one length, such as postcodes, were never meant as numbers.
      return miss.cause() == NearMiss.Cause.CODE && shortest == longest ? null : miss;
    }
    List<Evidence.Example> kinds = firstOfEachKind();
    if (kinds.size() > 1) {
      return new NearMiss(kinds.get(1), NearMiss.Cause.OTHER_KIND);
    } else if (evidence.isContradicted() && firstUnusual != null) {
      return new NearMiss(firstUnusual, NearMiss.Cause.OTHER_SPELLING);
    } else if (firstLong != null) {
      return new NearMiss(firstLong, NearMiss.Cause.TOO_PRECISE);
    }
    Evidence.Example code = firstSeen.get(Seen.BARE_EXPONENT);
    return code == null ? null : new NearMiss(code, NearMiss.Cause.CODE);
  }

  /** In the file's order, the first value of each group of kinds that one type can hold. */
  private List<Evidence.Example> firstOfEachKind() {
    return Stream.of(
            Evidence.Example.earlier(firstSeen.get(Seen.NUMBER), firstSeen.get(Seen.NOT_FINITE)),
            Evidence.Example.earlier(firstSeen.get(Seen.DATE), firstSeen.get(Seen.TIME_OF_DAY)),
            firstSeen.get(Seen.BOOLEAN),
            firstSeen.get(Seen.INSTANT),
            firstSeen.get(Seen.TIME))
        .filter(Objects::nonNull)
        .sorted(
            Comparator.comparingInt((Evidence.Example first) -> first.place().chunk())
                .thenComparingLong(first -> first.place().line()))
        .toList();
  }

  /** The column's type, if its values are read in a given way. */
  DataType type(Reading reading) {
    boolean dates = seen.contains(Seen.DATE) || seen.contains(Seen.TIME_OF_DAY);
    if (stated != null) {
      return stated;
    } else if (miss != null || firstOfEachKind().size() != 1 || evidence.isContradicted()) {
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
