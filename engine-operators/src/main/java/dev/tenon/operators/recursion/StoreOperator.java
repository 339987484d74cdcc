package dev.tenon.operators.recursion;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Keeps its input's rows until the statement ends, and spills what a share of memory does not hold.
 */
public record StoreOperator(PlanNode input) implements Operator {
  private static final double MEMORY_SHARE = 0.25;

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
    StoredRows rows = rows(run);
    run.runInput(
        input,
        List.of(),
        (worker, batch) -> {
          rows.add(worker, batch);
          sink.accept(worker, batch);
        });
    rows.flush(run.worker());
  }

  StoredRows rows(OperatorRun run) {
    Execution execution = run.execution();
    return execution.stateOf(
        input,
        StoredRows.class,
        () ->
            new StoredRows(
                run, types(), execution.memory().reserveWork("a shared result", MEMORY_SHARE)));
  }
}
