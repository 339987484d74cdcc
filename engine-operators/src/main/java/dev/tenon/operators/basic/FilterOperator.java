package dev.tenon.operators.basic;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.RowList;
import dev.tenon.operators.expression.Selector;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** Passes on the rows for which a condition is TRUE. */
public record FilterOperator(PlanNode input, Expression condition) implements Operator {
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
    int nodes = run.derived(Integer.class, condition::nodes);
    PerWorker<Sink> lanes =
        new PerWorker<>(
            () -> {
              Selector selector = condition.selector(run.parameters());
              RowList passing = new RowList();
              return (worker, batch) -> {
                worker.charge(Work.EVALUATE_VALUE, (long) nodes * batch.size());
                int[] rows = passing.reserve(batch.size());
                int count = selector.select(batch, rows);
                if (count > 0) {
                  sink.accept(
                      worker, count == batch.size() ? batch : passing.view(batch, rows, count));
                }
              };
            });
    run.runInput(input, run.filters(), (worker, batch) -> lanes.get(worker).accept(worker, batch));
  }
}
