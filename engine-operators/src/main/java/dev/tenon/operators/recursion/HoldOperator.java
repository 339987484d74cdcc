package dev.tenon.operators.recursion;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** Passes on its input's rows, in their order, but only once there are no more. */
public record HoldOperator(PlanNode input) implements Operator {
  @Override
  public List<DataType> types() {
    return input.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    StoreOperator store = new StoreOperator(input);
    store.run(run, (worker, batch) -> {});
    store.rows(run).scan(run.worker(), 1, sink);
  }
}
