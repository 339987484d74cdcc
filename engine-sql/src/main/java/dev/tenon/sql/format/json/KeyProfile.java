package dev.tenon.sql.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Ascii;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the values of one key have been, and so which type holds them all. */
final class KeyProfile {
  private static final int DATE_CHARACTERS = 10;
  private static final Pattern ZONED = Pattern.compile(".{11}[\\d:.]+ ?(Z|[+-][\\d:]+)");

  private final Vector date = new Vector(DataType.DATE);
  private final Vector instant = new Vector(DataType.TIMESTAMPTZ);
  private final byte[] ascii = new byte[4 * DATE_CHARACTERS];
  private boolean truths;
  private boolean nested;
  private boolean numbers;
  private boolean exponents;
  private boolean beyondLong;
  private int wholeDigits;
  private int scale;
  private long strings;
  private long times;
  private boolean clocks;
  private boolean zones;
  private @Nullable String stray;

  /** Orders the keys as the file first has them, whichever workers meet them. */
  final long rank;

  KeyProfile(long rank) {
    this.rank = rank;
  }

  void add(JsonParser parser, JsonToken token) throws IOException {
    switch (token) {
      case VALUE_STRING -> addString(parser);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> addNumber(parser);
      case VALUE_TRUE, VALUE_FALSE -> truths = true;
      case VALUE_NULL -> {}
      default -> {
        nested = true;
        parser.skipChildren();
      }
    }
  }

  private void addNumber(JsonParser parser) throws IOException {
    char[] text = parser.getTextCharacters();
    int from = parser.getTextOffset();
    int to = from + parser.getTextLength();
    int point = to;
    if (parser.currentToken() == JsonToken.VALUE_NUMBER_FLOAT) {
      for (int at = from; at < to; at++) {
        point = text[at] == '.' ? at : point;
        exponents |= text[at] > '9';
      }
      scale = Math.max(scale, to - point - 1);
    } else if (to - from > DataType.MAX_LONG_DIGITS) {
      beyondLong |= parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER;
    }
    wholeDigits = Math.max(wholeDigits, point - from - (text[from] == '-' ? 1 : 0));
    numbers = true;
  }

  private void addString(JsonParser parser) throws IOException {
    // Once four in five are no times, the column is plain text, and its values need not be decoded.
    if (strings++ > 5 * times + 100) {
      return;
    } else if (isTime(parser)) {
      times++;
    } else if (stray == null) {
      stray = parser.getText();
    }
  }

  private boolean isTime(JsonParser parser) throws IOException {
    char[] text = parser.getTextCharacters();
    int from = parser.getTextOffset();
    int length = parser.getTextLength();
    if (length < DATE_CHARACTERS
        || length > ascii.length
        || text[from + 4] != '-'
        || text[from + 7] != '-') {
      return false;
    }
    for (int at = 0; at < length; at++) {
      ascii[at] = (byte) Math.min(text[from + at], Byte.MAX_VALUE);
    }
    Vector target = length == DATE_CHARACTERS ? date : instant;
    try {
      target.reset(1);
      ValueParser.parse(ascii, 0, length, target, 0);
    } catch (TenonException notATime) {
      return false;
    }
    clocks |= length > DATE_CHARACTERS;
    zones = zones || (length > DATE_CHARACTERS && ZONED.matcher(parser.getText()).matches());
    return true;
  }

  void merge(KeyProfile other) {
    truths |= other.truths;
    nested |= other.nested;
    numbers |= other.numbers;
    exponents |= other.exponents;
    beyondLong |= other.beyondLong;
    wholeDigits = Math.max(wholeDigits, other.wholeDigits);
    scale = Math.max(scale, other.scale);
    strings += other.strings;
    times += other.times;
    clocks |= other.clocks;
    zones |= other.zones;
    stray = stray == null ? other.stray : stray;
  }

  private List<String> kinds() {
    List<String> kinds = new ArrayList<>();
    boolean[] seen = {truths, numbers, strings > 0, nested};
    String[] names = {"truth values", "numbers", "strings", "objects or arrays"};
    for (int kind = 0; kind < seen.length; kind++) {
      if (seen[kind]) {
        kinds.add(names[kind]);
      }
    }
    return kinds;
  }

  DataType type() {
    if (nested || kinds().size() > 1) {
      return DataType.JSON;
    } else if (truths) {
      return DataType.BOOLEAN;
    } else if (numbers) {
      if (exponents || wholeDigits + scale > DataType.MAX_DECIMAL_DIGITS) {
        return DataType.DOUBLE;
      }
      boolean narrow = wholeDigits + scale <= DataType.MAX_LONG_DIGITS;
      return scale == 0 && !beyondLong
          ? DataType.BIGINT
          : DataType.decimal(
              narrow ? DataType.MAX_LONG_DIGITS : DataType.MAX_DECIMAL_DIGITS, scale);
    } else if (times == 0 || times < strings) {
      return DataType.VARCHAR;
    }
    return zones ? DataType.TIMESTAMPTZ : clocks ? DataType.TIMESTAMP : DataType.DATE;
  }

  /** Why it has a type that its user may not expect, if it has. */
  @Nullable String surprise() {
    if (kinds().size() > 1) {
      return "is JSON because it holds " + String.join(" and ", kinds());
    }
    if (stray != null
        && times == 0
        && stray.matches(".*\\D.*")
        && !DateSpelling.read(stray, null).isNone()) {
      return "is VARCHAR because its dates, such as '" + stray + "', are not written as YYYY-MM-DD";
    }
    return stray != null && times > strings / 2
        ? "is VARCHAR because of '" + Ascii.truncate(stray, 40, "...") + "' among its dates"
        : null;
  }
}
