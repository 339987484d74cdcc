package dev.tenon.sql.format.csv;

import com.google.common.base.CharMatcher;
import dev.tenon.core.type.Column;
import dev.tenon.sql.format.file.ColumnNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Pairs the names in a header with a table's columns, whatever their case, spaces and marks. */
public final class HeaderMatch {
  private static final CharMatcher WORD = CharMatcher.forPredicate(Character::isLetterOrDigit);

  private HeaderMatch() {}

  /** For each field its column, or null. No column is given twice. */
  public static List<@Nullable Column> of(List<String> names, List<Column> columns) {
    List<@Nullable Column> matched =
        new ArrayList<>(Collections.<@Nullable Column>nCopies(names.size(), null));
    Set<Column> free = new LinkedHashSet<>(columns);
    for (UnaryOperator<String> key :
        List.<UnaryOperator<String>>of(
            name -> name, ColumnNames::asIdentifier, HeaderMatch::letters)) {
      Map<String, Column> byKey = new HashMap<>();
      free.forEach(column -> byKey.putIfAbsent(key.apply(column.name()), column));
      byKey.remove("");
      for (int field = 0; field < names.size() && !byKey.isEmpty(); field++) {
        if (matched.get(field) == null) {
          Column column = byKey.remove(key.apply(names.get(field)));
          matched.set(field, column);
          free.remove(column);
        }
      }
    }
    return matched;
  }

  static int count(List<String> names, List<Column> columns) {
    return (int) of(names, columns).stream().filter(Objects::nonNull).count();
  }

  private static String letters(String name) {
    return WORD.retainFrom(ColumnNames.asIdentifier(name));
  }
}
