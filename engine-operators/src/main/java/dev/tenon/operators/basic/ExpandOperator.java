package dev.tenon.operators.basic;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Passes each row on several times, so that grouping sets and DISTINCT aggregates need one pass.
 *
 * @param copies for each copy of a row, the values of the columns that are added to it
 */
public record ExpandOperator(PlanNode input, List<List<Expression>> copies) implements Operator {
  @Override
  public List<DataType> types() {
    return Stream.concat(input.types().stream(), copies.get(0).stream().map(Expression::type))
        .toList();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    int kept = input.types().size();
    PerWorker<Sink> lanes =
        new PerWorker<>(
            () -> {
              Map<Expression, Evaluator> evaluators = new HashMap<>();
              ComposedBatch output = new ComposedBatch(types());
              return (worker, batch) -> {
                output.setSize(batch.size());
                output.setAll(0, batch);
                for (List<Expression> copy : copies) {
                  for (int i = 0; i < copy.size(); i++) {
                    Evaluator value =
                        evaluators.computeIfAbsent(
                            copy.get(i), added -> added.evaluator(run.parameters()));
                    output.set(kept + i, value.evaluate(batch));
                  }
                  worker.checkCancelled();
                  sink.accept(worker, output);
                }
              };
            });
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> column < kept ? column : -1),
        (worker, batch) -> lanes.get(worker).accept(worker, batch));
  }
}
