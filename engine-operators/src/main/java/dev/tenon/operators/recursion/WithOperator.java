package dev.tenon.operators.recursion;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;
import java.util.stream.Stream;

/**
 * Computes the results that a query shares, and then yields the query's rows.
 *
 * @param stores each a {@link StoreOperator}, after those that it reads
 */
public record WithOperator(List<PlanNode> stores, PlanNode body) implements Operator {
  @Override
  public List<DataType> types() {
    return body.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return Stream.concat(stores.stream(), Stream.of(body)).toList();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    stores.forEach(store -> run.runInput(store, List.of(), (worker, batch) -> {}));
    run.runInput(body, run.filters(), sink);
  }
}
