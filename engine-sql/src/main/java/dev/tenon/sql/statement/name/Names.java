package dev.tenon.sql.statement.name;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks the keys of the catalog, and the names of columns. {@link SearchPath} gives the keys. */
public final class Names {
  private Names() {}

  /** The key for a name that is to be given to something. */
  public static String key(Catalog catalog, QualifiedName name) {
    SearchPath.checkSchema(catalog, name.schema());
    if (!catalog.nameOf(name.key()).equals(name)) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "the name "
              + SqlText.name(name)
              + " would be taken for one in schema "
              + catalog.nameOf(name.key()).schema());
    }
    return name.key();
  }

  public static Table table(Catalog catalog, String key) {
    checkKind(catalog, key, "table");
    return catalog.table(key);
  }

  /** What the relation with a key is: a table, a view or a sequence. */
  public static String kindOf(Catalog catalog, String key) {
    return catalog.tables().containsKey(key)
        ? "table"
        : catalog.views().containsKey(key) ? "view" : "sequence";
  }

  public static void checkKind(Catalog catalog, String key, String kind) {
    if (!kindOf(catalog, key).equals(kind)) {
      throw new TenonException(
          SqlState.WRONG_OBJECT_TYPE, key + " is a " + kindOf(catalog, key) + ", not a " + kind);
    }
  }

  /** The positions of some distinct columns of a table. */
  public static List<Integer> columns(Table table, List<String> names) {
    checkDistinct(names);
    for (String name : names) {
      if (table.position(name) < 0) {
        throw new TenonException(
            SqlState.UNDEFINED_COLUMN,
            table.label()
                + " has no column "
                + name
                + Suggestions.didYouMean(
                    name, Lists.transform(table.visibleColumns(), Column::name)));
      }
    }
    return table.positions(names);
  }

  /** Whether a name can be given to something new; a taken one is an error unless tolerated. */
  public static boolean isFree(Catalog catalog, String name, boolean tolerateTaken) {
    boolean taken = catalog.hasRelation(name);
    if (taken && !tolerateTaken) {
      throw new TenonException(
          SqlState.DUPLICATE_TABLE, kindOf(catalog, name) + " " + name + " already exists");
    }
    return !taken;
  }

  public static void checkDistinct(List<String> columns) {
    Set<String> seen = new HashSet<>();
    for (String column : columns) {
      if (!seen.add(column)) {
        throw new TenonException(
            SqlState.DUPLICATE_COLUMN, "column " + column + " is named more than once");
      }
    }
  }

  /** A query's columns as those of a new table or view, the first ones renamed. */
  public static List<Column> rename(List<Column> columns, List<String> names) {
    if (names.size() > columns.size()) {
      throw new TenonException(
          SqlState.SYNTAX_ERROR,
          names.size() + " columns are named, but the query has " + columns.size());
    }
    List<Column> renamed = new ArrayList<>();
    for (Column column : columns) {
      int position = renamed.size();
      renamed.add(
          new Column(
              position < names.size() ? names.get(position) : column.name(), column.type(), true));
    }
    checkDistinct(Lists.transform(renamed, Column::name));
    return renamed;
  }
}
