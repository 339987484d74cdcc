package dev.tenon.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Reads values from UTF-8 text, for casts and for loading files. Integers, decimals of up to 18
 * digits, dates and timestamps are read without allocating.
 */
public final class ValueParser {
  /** Longer numbers are refused, since reading one takes time quadratic in its length. */
  private static final int MAX_NUMBER_BYTES = 2000;

  private static final int EXACT_DOUBLE_DIGITS = 15;

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?+\\d{1,9})?");

  private ValueParser() {}

  /** Fills a fresh row of {@code target} from a string. */
  public static void parse(String text, Vector target, int row) {
    byte[] bytes = text.getBytes(UTF_8);
    parse(bytes, 0, bytes.length, target, row);
  }

  /**
   * Fills a fresh row of {@code target} from {@code length} bytes, which need no slack after them.
   * Text is copied and must fit its type; around any other value, white space is ignored.
   */
  public static void parse(byte[] bytes, int offset, int length, Vector target, int row) {
    DataType type = target.type();
    int from = offset;
    int to = offset + length;
    if (type.kind() == TypeKind.VARBINARY) {
      parseBinary(bytes, from, to, target, row);
      return;
    } else if (type.isText()) {
      checkEncoding(bytes, from, to);
      if (type.kind() == TypeKind.JSON) {
        Json.check(bytes, from, to);
      }
      target.setText(row, bytes, from, fitText(bytes, from, to, type) - from);
      return;
    }
    while (from < to && isSpace(bytes[from])) {
      from++;
    }
    while (from < to && isSpace(bytes[to - 1])) {
      to--;
    }
    switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT, DECIMAL -> parseExact(bytes, from, to, target, row);
      case DATE, TIMESTAMP -> target.values()[row] = DateTimeParser.parse(bytes, from, to, type);
      case TIME -> target.values()[row] = DateTimeParser.parseTime(bytes, from, to);
      case TIMESTAMPTZ ->
          target.values()[row] =
              DateTimeParser.parseInstant(bytes, from, to, ZoneId.systemDefault());
      case INTERVAL -> {
        Interval interval = IntervalParser.parse(word(bytes, from, to));
        if (interval == null) {
          throw new TenonException(
              SqlState.INVALID_DATETIME,
              Quoting.excerpt(bytes, from, to)
                  + " is not an INTERVAL; write it as in '1 year 2 days 03:04:05'");
        }
        Values.set(target, row, interval);
      }
      case REAL, DOUBLE ->
          target.values()[row] = Double.doubleToRawLongBits(parseFloating(bytes, from, to, type));
      case BOOLEAN -> target.values()[row] = parseBoolean(bytes, from, to);
      default -> Values.set(target, row, parseUuid(bytes, from, to));
    }
  }

  /** The value of a TIMESTAMP WITH TIME ZONE, which is read in the given zone if it names none. */
  public static long parseInstant(String text, ZoneId zone) {
    byte[] bytes = text.strip().getBytes(UTF_8);
    return DateTimeParser.parseInstant(bytes, 0, bytes.length, zone);
  }

  /** Hexadecimal digits after {@code \x}; any other text stands for its own bytes. */
  private static void parseBinary(byte[] bytes, int from, int to, Vector target, int row) {
    if (to - from < 2 || bytes[from] != '\\' || bytes[from + 1] != 'x') {
      target.setText(row, bytes, from, to - from);
      return;
    }
    try {
      Values.set(target, row, HexFormat.of().parseHex(word(bytes, from, to).replace("\\x", "")));
    } catch (IllegalArgumentException notHex) {
      throw invalid(bytes, from, to, target.type());
    }
  }

  private static UUID parseUuid(byte[] bytes, int from, int to) {
    boolean braced = to - from > 1 && bytes[from] == '{' && bytes[to - 1] == '}';
    String digits =
        (braced ? word(bytes, from + 1, to - 1) : word(bytes, from, to)).replace("-", "");
    if (digits.length() != 32 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
      throw invalid(bytes, from, to, DataType.UUID);
    }
    return new UUID(
        HexFormat.fromHexDigitsToLong(digits, 0, 16),
        HexFormat.fromHexDigitsToLong(digits, 16, 32));
  }

  /** Where text ends once stored in a type. Only trailing spaces may be lost to make it fit. */
  public static int fitText(byte[] bytes, int from, int to, DataType type) {
    int end = type.kind() == TypeKind.CHAR ? Utf8.trimEnd(bytes, from, to) : to;
    if (type.precision() == DataType.UNBOUNDED || end - from <= type.precision()) {
      return end;
    }
    int limit = Utf8.skip(bytes, from, end, type.precision());
    if (Utf8.trimEnd(bytes, limit, end) > limit) {
      throw new TenonException(
          SqlState.STRING_TOO_LONG, Quoting.excerpt(bytes, from, to) + " is too long for " + type);
    }
    return limit;
  }

  /** Refuses bytes that are not UTF-8. */
  public static void checkEncoding(byte[] bytes, int from, int to) {
    if (!Utf8.isAscii(bytes, from, to)
        && !com.google.common.base.Utf8.isWellFormed(bytes, from, to - from)) {
      throw new TenonException(
          SqlState.INVALID_ENCODING, Quoting.excerpt(bytes, from, to) + " is not valid UTF-8");
    }
  }

  private static void parseExact(byte[] bytes, int from, int to, Vector target, int row) {
    DataType type = target.type();
    boolean negative = from < to && bytes[from] == '-';
    int start = negative || (from < to && bytes[from] == '+') ? from + 1 : from;
    long value = 0;
    int point = -1;
    int at = start;
    for (; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
      } else if (bytes[at] == '.' && point < 0) {
        point = at;
      } else {
        break;
      }
    }
    int digits = at - start - (point < 0 ? 0 : 1);
    if (digits == 0 || (type.isInteger() && (point >= 0 || at < to))) {
      throw invalid(bytes, from, to, type);
    }
    int shift = type.scale() - (point < 0 ? 0 : at - point - 1);
    if (at == to && digits + Math.max(shift, 0) <= DataType.MAX_LONG_DIGITS) {
      long factor = ExactNumbers.powerOfTen(Math.abs(shift));
      value = shift >= 0 ? value * factor : (value + factor / 2) / factor;
      if (value <= ExactNumbers.max(type)) {
        target.values()[row] = negative ? -value : value;
        return;
      }
    } else if (type.kind() == TypeKind.BIGINT && digits == 19 && value >= 0) {
      // Nineteen digits stay below 2^64, so a value that is too large has wrapped to negative.
      target.values()[row] = negative ? -value : value;
      return;
    }
    ExactNumbers.set(target, row, new BigDecimal(number(bytes, from, to, type)));
  }

  private static String number(byte[] bytes, int from, int to, DataType type) {
    String text = new String(bytes, from, to - from, UTF_8);
    if (to - from > MAX_NUMBER_BYTES || !NUMBER.matcher(text).matches()) {
      throw invalid(bytes, from, to, type);
    }
    return text;
  }

  private static double parseFloating(byte[] bytes, int from, int to, DataType type) {
    if (from < to && bytes[to - 1] > '9') {
      return switch (word(bytes, from, to)) {
        case "nan" -> Double.NaN;
        case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
        case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
        default -> throw invalid(bytes, from, to, type);
      };
    }
    double plain = type.kind() == TypeKind.DOUBLE ? plainDouble(bytes, from, to) : Double.NaN;
    if (!Double.isNaN(plain)) {
      return plain;
    }
    String text = number(bytes, from, to, type);
    double value = type.kind() == TypeKind.REAL ? Float.parseFloat(text) : Double.parseDouble(text);
    if (Double.isInfinite(value) || (value == 0 && new BigDecimal(text).signum() != 0)) {
      throw ExactNumbers.outOfRange(Quoting.excerpt(bytes, from, to), type);
    }
    return value;
  }

  /**
   * Reads up to 15 digits without an exponent, or gives NaN. The digits and the power of ten are
   * both exact as doubles, so their quotient is rounded correctly.
   */
  private static double plainDouble(byte[] bytes, int from, int to) {
    boolean negative = from < to && bytes[from] == '-';
    long value = 0;
    int digits = 0;
    int point = -1;
    for (int at = negative ? from + 1 : from; at < to; at++) {
      if (bytes[at] == '.' && point < 0) {
        point = at;
      } else if (bytes[at] >= '0' && bytes[at] <= '9' && ++digits <= EXACT_DOUBLE_DIGITS) {
        value = value * 10 + (bytes[at] - '0');
      } else {
        return Double.NaN;
      }
    }
    double quotient = (double) value / ExactNumbers.powerOfTen(point < 0 ? 0 : to - point - 1);
    return digits == 0 ? Double.NaN : negative ? -quotient : quotient;
  }

  private static long parseBoolean(byte[] bytes, int from, int to) {
    return switch (word(bytes, from, to)) {
      case "t", "true", "y", "yes", "on", "1" -> 1;
      case "f", "false", "n", "no", "off", "0" -> 0;
      default -> throw invalid(bytes, from, to, DataType.BOOLEAN);
    };
  }

  private static String word(byte[] bytes, int from, int to) {
    return new String(bytes, from, to - from, UTF_8).toLowerCase(Locale.ROOT);
  }

  private static boolean isSpace(byte value) {
    return value <= ' ' && (value == ' ' || (value >= '\t' && value <= '\r'));
  }

  private static TenonException invalid(byte[] bytes, int from, int to, DataType type) {
    String article = type.kind() == TypeKind.INTEGER ? "an " : "a ";
    return new TenonException(
        SqlState.INVALID_TEXT, Quoting.excerpt(bytes, from, to) + " is not " + article + type);
  }

  /** A text's value, as one of the Java objects of {@link Values}. */
  public static Object parse(String text, DataType type) {
    Vector vector = new Vector(type);
    vector.reset(1);
    parse(text, vector, 0);
    return requireNonNull(Values.get(vector, 0));
  }
}
