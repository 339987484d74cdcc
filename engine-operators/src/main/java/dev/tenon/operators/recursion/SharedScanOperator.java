package dev.tenon.operators.recursion;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Reads the rows that a {@link WithOperator} above it has stored.
 *
 * @param inOrder whether one worker reads them in the order that they were stored in
 */
public record SharedScanOperator(StoreOperator store, boolean inOrder) implements Operator {
  @Override
  public List<DataType> types() {
    return store.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    store.rows(run).scan(run.worker(), inOrder ? 1 : run.workers(), sink);
  }
}
