package dev.tenon.jdbc.internal;

import com.google.common.primitives.Ints;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.statement.Arguments;
import dev.tenon.sql.statement.ListValue;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A list of values, for a parameter of ANY, ALL or unnest. */
public final class ValueArray implements java.sql.Array {
  private final DataType type;
  private final @Nullable Object[] elements;

  private ValueArray(DataType type, @Nullable Object[] elements) {
    this.type = type;
    this.elements = elements;
  }

  /** Takes the name of a type as SQL spells it. */
  public static ValueArray of(String typeName, @Nullable Object[] elements) throws SQLException {
    return new ValueArray(SqlErrors.call(() -> Arguments.typeNamed(typeName)), elements.clone());
  }

  /**
   * The engine's form of a JDBC array, a Java array or a collection; null for any other object.
   *
   * @param expected the type to take if no element has one
   */
  public static @Nullable ListValue toEngine(Object value, DataType expected) throws SQLException {
    if (value instanceof ValueArray own) {
      return list(own.type, Arrays.<@Nullable Object>asList(own.elements), true);
    } else if (value instanceof java.sql.Array foreign) {
      return toEngine(foreign.getArray(), expected);
    } else if (value instanceof Collection<?> collection) {
      return list(expected, new ArrayList<@Nullable Object>(collection), false);
    } else if (!value.getClass().isArray() || value instanceof byte[]) {
      return null;
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (int at = 0; at < java.lang.reflect.Array.getLength(value); at++) {
      elements.add(java.lang.reflect.Array.get(value, at));
    }
    return list(expected, elements, false);
  }

  private static ListValue list(DataType given, List<@Nullable Object> elements, boolean stated)
      throws SQLException {
    List<@Nullable Object> values = new ArrayList<>(elements.size());
    DataType own = null;
    for (Object element : elements) {
      Object value = element == null ? null : Conversions.toEngine(element, null);
      if (value != null && stated && given.kind() == TypeKind.DECIMAL) {
        value = Conversions.to(value, BigDecimal.class);
      } else if (value != null && !stated) {
        DataType type = Objects.requireNonNullElse(Values.typeOf(value), DataType.BARE_DECIMAL);
        DataType before = Objects.requireNonNullElse(own, type);
        own = SqlErrors.call(() -> Casts.commonType(before, type));
      }
      values.add(value);
    }
    // Like a string literal, text takes the type that its place needs.
    DataType type = own == null || (own.isCharacter() && !Casts.isNumber(given)) ? given : own;
    return SqlErrors.call(
        () ->
            ListValue.of(
                type.isCharacter() || (!stated && type.equals(DataType.JSON))
                    ? DataType.VARCHAR
                    : type,
                values));
  }

  @Override
  public String getBaseTypeName() {
    return JdbcType.of(type).name();
  }

  @Override
  public int getBaseType() {
    return JdbcType.of(type).code();
  }

  @Override
  public Object getArray() {
    return elements.clone();
  }

  @Override
  public Object getArray(Map<String, Class<?>> types) {
    return getArray();
  }

  @Override
  public Object getArray(long index, int count) throws SQLException {
    int first = SqlErrors.index("element", Ints.saturatedCast(index), elements.length);
    SqlErrors.checkNotNegative("the count", count);
    return Arrays.copyOfRange(elements, first, first + Math.min(count, elements.length - first));
  }

  @Override
  public Object getArray(long index, int count, Map<String, Class<?>> types) throws SQLException {
    return getArray(index, count);
  }

  @Override
  public ResultSet getResultSet() throws SQLException {
    throw SqlErrors.unsupported("an array as a result set");
  }

  @Override
  public ResultSet getResultSet(Map<String, Class<?>> types) throws SQLException {
    return getResultSet();
  }

  @Override
  public ResultSet getResultSet(long index, int count) throws SQLException {
    return getResultSet();
  }

  @Override
  public ResultSet getResultSet(long index, int count, Map<String, Class<?>> types)
      throws SQLException {
    return getResultSet();
  }

  @Override
  public void free() {}
}
