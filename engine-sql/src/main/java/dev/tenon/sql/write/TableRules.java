package dev.tenon.sql.write;

import com.google.common.collect.Sets;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.storage.catalog.Table;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;

/**
 * A table's defaults, checks and generated columns, ready to run. Many threads may use it at once.
 */
public final class TableRules {
  /** A default may name no column, but its rows must have one. */
  private static final List<Column> NO_COLUMNS =
      List.of(new Column("no column", DataType.BOOLEAN, true));

  private final Table table;
  private final List<DataType> types;
  private final Map<String, RowProgram> defaults = new HashMap<>();
  private final Map<String, RowProgram> checks = new LinkedHashMap<>();

  /** By position. The hidden ones come last, since they may read the others. */
  private final Map<Integer, RowProgram> generated = new LinkedHashMap<>();

  /** Refuses an expression that does not suit the table. */
  public TableRules(Table table) {
    this.table = table.emptied();
    this.types = table.types();
    for (boolean hidden : new boolean[] {false, true}) {
      table
          .rules()
          .generated()
          .forEach(
              (column, rule) -> {
                int position = table.position(column);
                if (rule.hidden() == hidden) {
                  generated.put(
                      position,
                      bind(
                          "generated column",
                          rule.text(),
                          this.table,
                          table.columns().get(position)));
                }
              });
    }
    table
        .rules()
        .defaults()
        .forEach(
            (column, text) ->
                defaults.put(
                    column,
                    bind(
                        "DEFAULT",
                        text,
                        RowExpressions.row(table.name(), NO_COLUMNS),
                        table.columns().get(table.position(column)))));
    table
        .rules()
        .checks()
        .forEach(
            (name, text) ->
                checks.put(
                    name,
                    bind("CHECK", text, this.table, new Column(name, DataType.BOOLEAN, true))));
  }

  private RowProgram bind(String clause, String text, Table row, Column target) {
    RowProgram program =
        RowProgram.bind(clause, Relations.BUILT_IN, row, List.of(parse(text)), List.of(target));
    if (!program.parameterTypes().isEmpty()) {
      throw new TenonException(
          SqlState.INVALID_STATEMENT, "a " + clause + " cannot have ? parameters");
    }
    return program;
  }

  public List<DataType> types() {
    return types;
  }

  /** What the word DEFAULT stands for in a column. */
  public static SqlNode defaultOf(Table table, String column) {
    String text = table.rules().defaults().get(column);
    return text == null ? SqlLiteral.createNull(SqlParserPos.ZERO) : parse(text);
  }

  private static SqlNode parse(String text) {
    return StoredNames.pinned(StatementParser.parseExpression(text));
  }

  /** Whole rows, with their generated columns computed from the others. */
  public Batch generate(Batch rows, Parameters parameters) {
    Batch whole = rows;
    for (Map.Entry<Integer, RowProgram> column : generated.entrySet()) {
      ComposedBatch next = ComposedBatch.firstColumns(whole, rows.types());
      next.set(column.getKey(), column.getValue().apply(whole, parameters).column(0));
      whole = next;
    }
    return whole;
  }

  /** The columns that an update may change if it sets some. */
  Set<Integer> changedWith(Set<Integer> assigned) {
    return generated.isEmpty() ? assigned : Sets.union(assigned, generated.keySet());
  }

  /** A column's default, for as many rows as a batch has. */
  public Vector defaults(Column column, Batch rows, Parameters parameters) {
    RowProgram program = defaults.get(column.name());
    if (program != null) {
      return program.apply(rows, parameters).column(0);
    }
    Vector nulls = new Vector(column.type());
    nulls.fillNulls(rows.size());
    return nulls;
  }

  /** Whether all rows of one statement get the same value in a column that it leaves out. */
  public boolean givesOneValue(Column column) {
    RowProgram program = defaults.get(column.name());
    return !table.rules().isIdentity(column.name())
        && !table.rules().generated().containsKey(column.name())
        && (program == null || !program.isVolatile());
  }

  /** A column's default, for one row. */
  public Vector oneDefault(Column column, Parameters parameters) {
    RowBuffer row = new RowBuffer(Column.types(NO_COLUMNS));
    row.extend(1);
    return defaults(column, row, parameters);
  }

  /** Refuses rows that break NOT NULL or a check. */
  public void check(Batch rows, Parameters parameters) {
    table.checkNotNull(rows);
    checks.forEach(
        (name, program) -> {
          Vector truth = program.apply(rows, parameters).column(0);
          for (int row = 0; row < rows.size(); row++) {
            if (!truth.isNull(row) && truth.values()[row] == 0) {
              throw Violations.check(table, name, rows, row);
            }
          }
        });
  }
}
