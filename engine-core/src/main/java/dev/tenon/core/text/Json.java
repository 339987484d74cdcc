package dev.tenon.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One JSON value, as a stretch of UTF-8 text that has passed {@link #check}. Its parts are found by
 * reading that text again, and are stretches of it too.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Json(byte[] bytes, int from, int to) {
  public static final int MAX_DEPTH = 1000;
  public static final int MAX_BYTES = 64 << 20;
  public static final int MAX_NUMBER_CHARACTERS = 1000;

  private static final JsonFactory PARSERS =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNumberLength(MAX_NUMBER_CHARACTERS)
                  .maxStringLength(MAX_BYTES)
                  .maxNameLength(MAX_BYTES)
                  .build())
          .build();

  /** What a value is. */
  public enum Kind {
    OBJECT,
    ARRAY,
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  private interface Reading<T> {
    T from(JsonParser parser) throws IOException;
  }

  /** Leaves out the white space around the value. */
  public Json {
    while (from < to && bytes[from] >= 0 && bytes[from] <= ' ') {
      from++;
    }
    while (from < to && bytes[to - 1] >= 0 && bytes[to - 1] <= ' ') {
      to--;
    }
  }

  /** A parser of some bytes, under the limits above. Its offsets count from {@code from}. */
  public static JsonParser parser(byte[] bytes, int from, int to) throws IOException {
    return PARSERS.createParser(bytes, from, to - from);
  }

  /** Refuses text that is not exactly one JSON value, or that is beyond the limits. */
  public static void check(byte[] bytes, int from, int to) {
    if (to - from > MAX_BYTES) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED, "a JSON value may take at most " + (MAX_BYTES >> 20) + " MB");
    }
    String fault;
    try (JsonParser parser = PARSERS.createParser(bytes, from, to - from)) {
      boolean empty = parser.nextToken() == null;
      parser.skipChildren();
      fault =
          empty
              ? "it is empty"
              : parser.nextToken() != null ? "more follows its first value" : null;
    } catch (StreamConstraintsException excess) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a JSON value may be nested at most "
              + MAX_DEPTH
              + " deep, and a number in it may have at most "
              + MAX_NUMBER_CHARACTERS
              + " digits",
          excess);
    } catch (JsonProcessingException malformed) {
      JsonLocation place = malformed.getLocation();
      fault =
          malformed instanceof JsonEOFException
                  || place == null
                  || place.getByteOffset() >= to - from
              ? "it goes wrong at its end"
              : "it goes wrong near byte " + (place.getByteOffset() + 1);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    if (fault != null) {
      throw new TenonException(
          SqlState.INVALID_TEXT, Quoting.excerpt(bytes, from, to) + " is not JSON: " + fault);
    }
  }

  /** The JSON string of some text. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    JsonStringEncoder.getInstance().quoteAsString(text, quoted);
    return quoted.append('"').toString();
  }

  private <T> T read(Reading<T> reading) {
    Cancellation.pollIfLong(to - from);
    try (JsonParser parser = PARSERS.createParser(bytes, from, to - from)) {
      parser.nextToken();
      return reading.from(parser);
    } catch (IOException damage) {
      throw new TenonException(SqlState.DATA_CORRUPTED, "a stored JSON value is damaged", damage);
    }
  }

  public Kind kind() {
    return switch (bytes[from]) {
      case '{' -> Kind.OBJECT;
      case '[' -> Kind.ARRAY;
      case '"' -> Kind.STRING;
      case 't', 'f' -> Kind.BOOLEAN;
      case 'n' -> Kind.NULL;
      default -> Kind.NUMBER;
    };
  }

  public boolean isScalar() {
    return kind() != Kind.OBJECT && kind() != Kind.ARRAY;
  }

  /** The value that a parser has just met, which it then moves past. */
  private Json current(JsonParser parser) throws IOException {
    int start = from + (int) parser.currentTokenLocation().getByteOffset();
    if (parser.currentToken().isStructStart() || parser.currentToken() == JsonToken.VALUE_STRING) {
      parser.skipChildren().finishToken();
      return new Json(bytes, start, from + (int) parser.currentLocation().getByteOffset());
    }
    return new Json(bytes, start, start + parser.getTextLength());
  }

  /** Passes on each element, if this is an array, and returns their count. */
  public int forEachElement(Consumer<Json> action) {
    return kind() != Kind.ARRAY
        ? 0
        : read(
            parser -> {
              int count = 0;
              for (; parser.nextToken() != JsonToken.END_ARRAY; count++) {
                action.accept(current(parser));
              }
              return count;
            });
  }

  /** The element at a position from 0, or from the end if it is negative. */
  public @Nullable Json element(long position) {
    long wanted = position < 0 ? position + forEachElement(any -> {}) : position;
    return kind() != Kind.ARRAY || wanted < 0
        ? null
        : read(parser -> {
              for (long at = 0; parser.nextToken() != JsonToken.END_ARRAY; at++) {
                if (at == wanted) {
                  return Optional.of(current(parser));
                }
                parser.skipChildren();
              }
              return Optional.<Json>empty();
            })
            .orElse(null);
  }

  /**
   * The members whose names pass a test, if this is an object. Of a repeated name, the last counts.
   */
  public Map<String, Json> members(Predicate<String> wanted) {
    return kind() != Kind.OBJECT
        ? Map.of()
        : read(
            parser -> {
              Map<String, Json> members = new LinkedHashMap<>();
              for (String name; (name = parser.nextFieldName()) != null; ) {
                parser.nextToken();
                if (wanted.test(name)) {
                  members.put(name, current(parser));
                } else {
                  parser.skipChildren();
                }
              }
              return members;
            });
  }

  public @Nullable Json member(String name) {
    return members(name::equals).get(name);
  }

  /** A string without its quotes, null for JSON's null, and any other value as it is written. */
  public @Nullable String text() {
    return switch (kind()) {
      case NULL -> null;
      case STRING -> read(JsonParser::getText);
      default -> toString();
    };
  }

  /**
   * A text that two values share exactly if they differ only in spacing, spelling and key order.
   */
  public String canonical() {
    return read(parser -> canonical(parser).toString());
  }

  private static CharSequence canonical(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      StringBuilder elements = new StringBuilder("[");
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.append(canonical(parser)).append(',');
      }
      return elements.append(']');
    } else if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, CharSequence> members = new TreeMap<>();
      for (String name; (name = parser.nextFieldName()) != null; ) {
        parser.nextToken();
        members.put(quote(name), canonical(parser));
      }
      return members.toString();
    } else if (parser.currentToken().isNumeric()) {
      try {
        return new BigDecimal(parser.getText()).stripTrailingZeros().toString();
      } catch (NumberFormatException | ArithmeticException hugeExponent) {
        return parser.getText();
      }
    }
    return parser.currentToken() == JsonToken.VALUE_STRING
        ? quote(parser.getText())
        : parser.getText();
  }

  /** The value as it is written. */
  @Override
  public String toString() {
    return new String(bytes, from, to - from, UTF_8);
  }
}
