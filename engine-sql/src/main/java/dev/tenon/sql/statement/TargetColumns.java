package dev.tenon.sql.statement;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.List;

/** The columns of a table that an INSERT or a COPY fills. The others get their defaults. */
public final class TargetColumns {
  private final Table table;
  private final List<DataType> types;
  private final List<Column> columns;

  /** For each column of the table, its place among the targets, or -1. */
  private final int[] sources;

  private final boolean whole;

  /** No names stand for all columns that are not generated. */
  public TargetColumns(Table table, List<String> names) {
    this.table = table;
    this.types = table.types();
    this.columns =
        names.isEmpty()
            ? table.columns().stream()
                .filter(column -> !table.rules().generated().containsKey(column.name()))
                .toList()
            : Names.columns(table, names).stream().map(table.columns()::get).toList();
    this.sources = table.columns().stream().mapToInt(columns::indexOf).toArray();
    this.whole = columns.equals(table.columns());
  }

  /** Refuses to give values to generated columns. */
  static void refuseGenerated(Table table, List<String> given) {
    for (String column : given) {
      if (table.rules().generated().containsKey(column)) {
        throw new TenonException(
            SqlState.GENERATED_ALWAYS,
            "column "
                + column
                + " of "
                + table.label()
                + " is generated; leave it out, or give it DEFAULT");
      }
    }
  }

  /** The same for an identity that is GENERATED ALWAYS, unless an INSERT overrides that. */
  static void checkInserted(Table table, List<String> given, boolean overriding) {
    refuseGenerated(table, given);
    Rules.Identity identity = table.rules().identity();
    if (identity != null && identity.always() && !overriding && given.contains(identity.column())) {
      throw new TenonException(
          SqlState.GENERATED_ALWAYS,
          "column "
              + identity.column()
              + " of "
              + table.label()
              + " is GENERATED ALWAYS; leave it out, or write OVERRIDING SYSTEM VALUE");
    }
  }

  List<Column> columns() {
    return columns;
  }

  /** Whether the table's identity column is left to number the rows. */
  boolean numbersRows() {
    Rules.Identity identity = table.rules().identity();
    return identity != null && sources[table.position(identity.column())] < 0;
  }

  /** Rows of the targets as rows of the table. */
  public Batch widen(WriteScope scope, Batch rows) {
    if (whole) {
      return rows;
    }
    ComposedBatch wide = new ComposedBatch(types);
    wide.setSize(rows.size());
    for (int column = 0; column < sources.length; column++) {
      if (sources[column] >= 0) {
        wide.set(column, rows, sources[column]);
      } else {
        wide.set(
            column,
            scope
                .rules()
                .apply(table)
                .defaults(table.columns().get(column), rows, scope.parameters()));
      }
    }
    return wide;
  }
}
