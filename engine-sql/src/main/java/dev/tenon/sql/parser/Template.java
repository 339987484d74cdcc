package dev.tenon.sql.parser;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement with markers in place of the literals that only say which rows, or which values to
 * store. Statements that differ in no more have the same text, and can share a plan. It is found in
 * one pass, without the grammar.
 *
 * <p>A literal stays wherever it could decide a type, a column's name or a function's meaning. So
 * only these go: one side of a comparison, a bound of BETWEEN, an item of IN, an OFFSET, a value of
 * INSERT or SET, and the step in {@code SET n = n + 1}.
 *
 * @param runs the markers' values. An INSERT of several rows of literals has a run for each row.
 * @param inserts whether it is an INSERT of VALUES, whose plan no value could change
 */
public record Template(String text, List<List<@Nullable Object>> runs, boolean inserts) {
  /** The template of a query or a change of rows; null if it has no such literal. */
  public static @Nullable Template of(String sql) {
    return sql.length() > TokenCursor.MAX_CHARACTERS ? null : new TemplateScanner(sql).scan();
  }

  /** Whether markers of some types take the values just as they would take the literals. */
  public boolean suits(List<DataType> types) {
    for (List<@Nullable Object> values : runs) {
      for (int i = 0; i < values.size(); i++) {
        if (!suits(values.get(i), types.get(i))) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean suits(@Nullable Object value, DataType type) {
    if (value instanceof Number) {
      // A literal makes a REAL beside it a DOUBLE, where a marker would itself become a REAL.
      return Casts.isNumber(type) && (inserts || type.kind() != TypeKind.REAL);
    } else if (value instanceof Boolean) {
      return type.kind() == TypeKind.BOOLEAN;
    }
    return value == null || value instanceof String || Casts.isDateOrTimestamp(type);
  }
}
