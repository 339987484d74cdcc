package dev.tenon.operators.expression.json;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.Json;
import dev.tenon.core.text.Quoting;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;

/** Moves between vectors and {@link Json}. */
public final class JsonVectors {
  private JsonVectors() {}

  /** The value in a row that is not NULL. */
  public static Json get(Vector vector, int row) {
    long text = vector.values()[row];
    return new Json(vector.bytes(), Text.offset(text), Text.offset(text) + Text.length(text));
  }

  /** Refuses anything but an array. */
  public static Json array(Json value) {
    if (value.kind() != Json.Kind.ARRAY) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          Quoting.excerpt(value.bytes(), value.from(), value.to()) + " is not a JSON array");
    }
    return value;
  }

  /** The JSON for a row of any type. What is not a finite number or a truth value is a string. */
  public static String format(Vector vector, int row) {
    Object value = Values.get(vector, row);
    if (value == null) {
      return "null";
    } else if (vector.type().equals(DataType.JSON)) {
      return get(vector, row).toString();
    }
    String text = ValueFormatter.format(value);
    if (value instanceof Boolean
        || (value instanceof Number number && Double.isFinite(number.doubleValue()))) {
      return text;
    } else if (value instanceof LocalDateTime || value instanceof OffsetDateTime) {
      return Json.quote(text.replace(' ', 'T') + (value instanceof OffsetDateTime ? ":00" : ""));
    }
    return Json.quote(text);
  }
}
