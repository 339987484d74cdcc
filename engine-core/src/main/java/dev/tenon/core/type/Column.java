package dev.tenon.core.type;

import java.util.Arrays;
import java.util.List;

/**
 * A named, typed column of a table or a result.
 *
 * @param secondDigits the p of a table's TIMESTAMP(p) or TIME(p). Times are rounded to it as they
 *     are stored, and are then values like any other, so it is no part of their type.
 */
public record Column(String name, DataType type, boolean nullable, int secondDigits) {
  public static final int ALL_SECOND_DIGITS = 6;

  public Column(String name, DataType type, boolean nullable) {
    this(name, type, nullable, ALL_SECOND_DIGITS);
  }

  public Column withName(String other) {
    return new Column(other, type, nullable, secondDigits);
  }

  public Column withNullable(boolean allowed) {
    return new Column(name, type, allowed, secondDigits);
  }

  /** The type as a definition spells it. */
  public String declaredType() {
    return secondDigits == ALL_SECOND_DIGITS
        ? type.toString()
        : type.toString().replaceFirst("^\\w+", "$0(" + secondDigits + ")");
  }

  public static List<DataType> types(List<Column> columns) {
    DataType[] types = new DataType[columns.size()];
    Arrays.setAll(types, i -> columns.get(i).type());
    return List.of(types);
  }
}
