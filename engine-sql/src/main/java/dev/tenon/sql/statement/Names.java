package dev.tenon.sql.statement;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.binder.Relations;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;

/** Resolves the names that statements other than queries use. */
public final class Names {
  private Names() {}

  /** A table's or view's name without its schema, which must be the one that users can change. */
  public static String of(SqlIdentifier name) {
    String schema = String.join(".", name.names.subList(0, name.names.size() - 1));
    if (schema.equals("sys") || schema.equals("information_schema")) {
      throw new TenonException(
          SqlState.NOT_PERMITTED, "the schema " + schema + " cannot be changed");
    } else if (name.names.size() > 1 && !schema.equals(Relations.PUBLIC)) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT,
          "there is no schema " + schema + "; tables and views are in public");
    }
    return Iterables.getLast(name.names);
  }

  public static Table table(Catalog catalog, String name) {
    Table table = catalog.tables().get(name);
    if (table != null) {
      return table;
    } else if (catalog.views().containsKey(name)) {
      throw new TenonException(SqlState.WRONG_OBJECT_TYPE, name + " is a view, not a table");
    }
    throw new TenonException(
        SqlState.UNDEFINED_TABLE,
        "there is no table " + name + Suggestions.didYouMean(name, catalog.tables().keySet()));
  }

  public static Sequence sequence(Catalog catalog, String name) {
    Sequence sequence = catalog.sequences().get(name);
    if (sequence == null) {
      throw new TenonException(
          SqlState.UNDEFINED_TABLE,
          "there is no sequence "
              + name
              + Suggestions.didYouMean(name, catalog.sequences().keySet()));
    }
    return sequence;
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
                + Suggestions.didYouMean(name, Lists.transform(table.columns(), Column::name)));
      }
    }
    return table.positions(names);
  }

  /** Whether a name can be given to something new; a taken one is an error unless tolerated. */
  public static boolean isFree(Catalog catalog, String name, boolean tolerateTaken) {
    boolean table = catalog.tables().containsKey(name);
    boolean view = catalog.views().containsKey(name);
    boolean taken = table || view || catalog.sequences().containsKey(name);
    if (taken && !tolerateTaken) {
      throw new TenonException(
          SqlState.DUPLICATE_TABLE,
          (table ? "table " : view ? "view " : "sequence ") + name + " already exists");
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
  static List<Column> rename(List<Column> columns, List<String> names) {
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

  /** Refuses to drop what a view reads. */
  public static void checkUnused(Catalog catalog, String kind, String name) {
    for (View view : catalog.views().values()) {
      if (view.relationsUsed().contains(name)) {
        throw new TenonException(
            SqlState.DEPENDENT_OBJECTS,
            "cannot drop "
                + kind
                + " "
                + name
                + ": view "
                + view.name()
                + " depends on it; drop that first");
      }
    }
  }
}
