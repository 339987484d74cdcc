package dev.tenon.operators.scan;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** A source that makes all of its rows at once. */
public interface BatchSource extends TableSource {
  /** The rows now, with all columns. */
  Batch rows(Parameters parameters);

  @Override
  default void scan(
      OperatorRun run, List<Integer> columns, List<Expression> conditions, Sink sink) {
    Batch all = rows(run.parameters());
    ComposedBatch chosen = new ComposedBatch(columns.stream().map(all.types()::get).toList());
    chosen.setSize(all.size());
    for (int i = 0; i < columns.size(); i++) {
      chosen.set(i, all, columns.get(i));
    }
    new Slice(chosen.types())
        .forEach(
            chosen,
            batch -> {
              run.worker().awaitTurn();
              sink.accept(run.worker(), batch);
            });
  }
}
