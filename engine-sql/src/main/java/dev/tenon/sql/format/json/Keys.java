package dev.tenon.sql.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a reader keeps for each key. An object mostly has the keys of the one before it, in
 * the same order, and the parser checks an expected key faster than it looks one up.
 */
final class Keys<T> {
  private final Function<String, T> maker;
  private final Map<String, Key<T>> known = new HashMap<>();
  private final List<Key<T>> expected = new ArrayList<>();

  private record Key<T>(SerializedString name, T value) {}

  Keys(Function<String, T> maker) {
    this.maker = maker;
  }

  /** Reads the key at a position in its object. Returns null at the object's end. */
  @Nullable T next(JsonParser parser, int position) throws IOException {
    if (position >= expected.size()) {
      parser.nextToken();
    } else if (parser.nextFieldName(expected.get(position).name)) {
      return expected.get(position).value;
    }
    if (parser.currentToken() != JsonToken.FIELD_NAME) {
      return null;
    }
    Key<T> key = known.computeIfAbsent(parser.currentName(), this::key);
    if (position < expected.size()) {
      expected.set(position, key);
    } else if (position == expected.size() && position < known.size()) {
      expected.add(key);
    }
    return key.value;
  }

  private Key<T> key(String name) {
    if (!UTF_8.newEncoder().canEncode(name)) {
      throw new TenonException(SqlState.INVALID_ENCODING, "a key has half of a surrogate pair");
    }
    return new Key<>(new SerializedString(name), maker.apply(name));
  }
}
