package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Counts and extremes of a whole table. Its statistics have them exactly, until a row is deleted or
 * waits in its tail; the count of its rows is always known.
 *
 * @param computed the same by a scan, for when they are not known
 * @param columns the table's column that each aggregate is of, or -1 for its rows
 */
public record KnownTotalsOperator(
    PlanNode computed, Table table, List<Aggregation.Kind> kinds, List<Integer> columns)
    implements Operator {
  /**
   * Whether statistics can have an aggregate of a column of some type, or with null of the rows.
   */
  public static boolean mayKnow(Aggregation.Kind kind, @Nullable DataType type) {
    return kind == Aggregation.Kind.COUNT_ROWS
        || kind == Aggregation.Kind.COUNT
        || ((kind == Aggregation.Kind.MIN || kind == Aggregation.Kind.MAX)
            && type != null
            && type.comparesAsLong());
  }

  @Override
  public List<DataType> types() {
    return computed.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(computed);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    Table now = run.execution().current(table);
    boolean exact = now.tail().size() == 0 && now.deletions().count() == 0;
    if (!exact && columns.stream().anyMatch(column -> column >= 0)) {
      run.runInput(computed, List.of(), sink);
      return;
    }
    run.execution().reads().addWhole(table.name());
    RowBuffer totals = new RowBuffer(run.types());
    totals.extend(1);
    for (int i = 0; i < columns.size(); i++) {
      ColumnStatistics known =
          columns.get(i) < 0 ? null : now.contents().statistics().get(columns.get(i));
      Vector total = totals.column(i);
      if (known == null || kinds.get(i) == Aggregation.Kind.COUNT) {
        total.values()[0] = known == null ? now.rows() : known.values();
      } else if (known.values() == 0) {
        total.setNull(0);
      } else {
        total.values()[0] = kinds.get(i) == Aggregation.Kind.MIN ? known.min() : known.max();
      }
    }
    sink.accept(run.worker(), totals);
  }
}
