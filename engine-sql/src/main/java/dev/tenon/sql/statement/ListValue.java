package dev.tenon.sql.statement;

import dev.tenon.core.text.Json;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import java.math.BigDecimal;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A list that is bound to a marker, for ANY, ALL or unnest.
 *
 * @param json an array of the elements' texts
 */
public record ListValue(DataType elementType, String json) {
  /** Takes objects of {@link Values}. For DECIMAL, the type is widened to hold them all. */
  public static ListValue of(DataType type, List<@Nullable Object> elements) {
    StringJoiner json = new StringJoiner(",", "[", "]");
    DataType widest = type.kind() == TypeKind.DECIMAL ? DataType.decimal(1, 0) : type;
    for (Object element : elements) {
      json.add(element == null ? "null" : Json.quote(ValueFormatter.format(element)));
      if (element instanceof BigDecimal number && type.kind() == TypeKind.DECIMAL) {
        widest = Casts.commonType(widest, Casts.decimal(number).type());
      }
    }
    if (widest.kind() == TypeKind.DECIMAL) {
      // Lists of one scale share a plan.
      widest = DataType.decimal(DataType.MAX_DECIMAL_DIGITS, widest.scale());
    }
    return new ListValue(widest, json.toString());
  }
}
