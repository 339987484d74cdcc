package dev.tenon.sql.binder.relation;

import dev.tenon.core.type.Column;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.storage.catalog.Table;
import java.util.List;

/** Something that a FROM clause can name. */
public sealed interface Relation {
  String name();

  /**
   * A table of the database. If it has one more column than the table shows, that is the row's id.
   */
  record Stored(Table table, List<Column> columns) implements Relation {
    @Override
    public String name() {
      return table.name();
    }
  }

  /** Rows that the database does not store. */
  record Source(String name, TableSource source) implements Relation {}

  /** A stored query. Columns beyond those named keep the query's own labels. */
  record View(String name, String sql, List<String> columnNames) implements Relation {}
}
