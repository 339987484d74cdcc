package dev.tenon.operators.scan;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Reads a {@link TableSource}, and passes on the rows that meet its conditions and the joins'
 * filters.
 *
 * @param columns the source's columns in use, ascending
 * @param conditions over those columns
 * @param isVolatile whether a condition may judge equal rows differently, so that the source must
 *     not try it
 */
public record SourceScanOperator(
    TableSource source, List<Integer> columns, List<Expression> conditions, boolean isVolatile)
    implements Operator {

  @Override
  public List<DataType> types() {
    return columns.stream().map(column -> source.columns().get(column).type()).toList();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    if (conditions.isEmpty() && run.filters().isEmpty()) {
      source.scan(run, columns, conditions, sink);
      return;
    }
    List<DataType> types = types();
    List<Expression> all = KeyFilterCondition.before(conditions, run.filters(), types);
    PerWorker<RowFilter> filters =
        new PerWorker<>(() -> new RowFilter(types, types.size(), all, run.parameters()));
    source.scan(
        run,
        columns,
        isVolatile ? List.of() : all,
        (worker, batch) -> filters.get(worker).push(worker, batch, sink));
  }
}
