package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Groups rows that one worker brings sorted by their first {@code keyColumns} columns. It yields
 * each group as soon as the next begins, in the same order, and holds no more than a batch.
 */
public record StreamAggregateOperator(
    PlanNode input, int keyColumns, List<Aggregation> aggregations) implements Operator {

  @Override
  public List<DataType> types() {
    return Aggregation.outputTypes(input.types(), keyColumns, aggregations);
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    List<DataType> types = run.types();
    GroupTable partial = new GroupTable(types, aggregations);
    GroupTable combined = new GroupTable(types, Aggregation.combining(aggregations, keyColumns));
    RowBuffer unfinished = new RowBuffer(types);
    Slice slice = new Slice(types);
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> column < keyColumns ? column : -1),
        (worker, batch) -> {
          partial.clear();
          partial.addSorted(worker, batch);
          combined.clear();
          if (unfinished.size() > 0) {
            combined.addSorted(worker, unfinished);
          }
          combined.addSorted(worker, partial.rows());
          int finished = combined.size() - 1;
          if (finished > 0) {
            sink.accept(worker, slice.of(combined.rows(), 0, finished));
          }
          unfinished.clear();
          unfinished.append(slice.of(combined.rows(), finished, 1));
        });
    if (unfinished.size() > 0) {
      sink.accept(run.worker(), unfinished);
    }
  }
}
