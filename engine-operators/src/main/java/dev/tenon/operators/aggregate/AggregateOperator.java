package dev.tenon.operators.aggregate;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Groups rows by their first {@code keyColumns} columns. With none, it yields one row even from no
 * input.
 *
 * @param inRuns whether there is one key, a whole number, and each input batch is a stretch of rows
 *     that are all in its order
 */
public record AggregateOperator(
    PlanNode input, int keyColumns, List<Aggregation> aggregations, boolean inRuns)
    implements Operator {
  @Override
  public List<DataType> types() {
    return Aggregation.outputTypes(input.types(), keyColumns, aggregations);
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public boolean holdsRows() {
    return keyColumns > 0;
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    List<DataType> types = run.types();
    Reservation memory = holdsRows() ? run.reserveWork("grouping") : run.reserve("aggregation");
    List<ColumnFilter> filters =
        ColumnFilter.remap(run.filters(), column -> column < keyColumns ? column : -1);
    HashAggregation groups =
        new HashAggregation(
            run,
            types,
            inRuns ? Aggregation.combining(aggregations, 1) : aggregations,
            memory,
            run.workers(),
            0);
    if (!inRuns && run.estimatedRows() > input.estimatedRows() / 2) {
      groups.expectFewRepeats();
    }
    PerWorker<Sink> lanes =
        new PerWorker<>(
            () ->
                inRuns ? new RunAggregation(types, aggregations, sink, groups::add) : groups::add);
    run.runInput(input, filters, (worker, batch) -> lanes.get(worker).accept(worker, batch));
    if (keyColumns == 0 && groups.isEmpty()) {
      sink.accept(run.worker(), Aggregation.ofNoRows(aggregations));
    } else {
      groups.finish(run.worker(), sink);
    }
  }
}
