package dev.tenon.operators.scan;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.RowList;
import dev.tenon.operators.expression.Selector;
import dev.tenon.operators.expression.logic.Logic;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One worker's means of testing a table's rows, and pushing the first columns of those that pass.
 */
final class RowFilter {
  private final RowList passing = new RowList();
  private final @Nullable Selector selector;
  private final int conditionNodes;
  private final int outputs;

  /** Null if all columns are passed on. */
  private final @Nullable ComposedBatch output;

  private int[] selected = Scratch.NO_INTS;

  /** Some conditions as one, which is null if there are none, and the work of it for a row. */
  record Test(@Nullable Expression condition, int nodes) {
    static Test of(List<Expression> conditions) {
      return new Test(
          conditions.isEmpty() ? null : Logic.and(conditions),
          conditions.stream().mapToInt(Expression::nodes).sum());
    }
  }

  RowFilter(List<DataType> types, int outputs, List<Expression> conditions, Parameters parameters) {
    this(types, types.subList(0, outputs), Test.of(conditions), parameters);
  }

  RowFilter(List<DataType> types, List<DataType> outputTypes, Test test, Parameters parameters) {
    outputs = outputTypes.size();
    output = outputs == types.size() ? null : new ComposedBatch(outputTypes);
    selector = test.condition == null ? null : test.condition.selector(parameters);
    conditionNodes = test.nodes;
  }

  /** Returns how many rows pass. */
  int select(Worker worker, Batch rows) {
    worker.charge(Work.EVALUATE_VALUE, (long) rows.size() * conditionNodes);
    if (selector == null || rows.size() == 0) {
      return rows.size();
    }
    selected = passing.reserve(rows.size());
    return selector.select(rows, selected);
  }

  /** Where a row that was last pushed lay among those tested. */
  int source(int row) {
    return selector == null ? row : selected[row];
  }

  void push(Worker worker, Batch rows, Sink sink) {
    int count = select(worker, rows);
    if (count > 0) {
      Batch passed = passing.view(rows, selected, count);
      if (output != null) {
        output.setSize(count);
        for (int column = 0; column < outputs; column++) {
          output.set(column, passed, column);
        }
      }
      worker.charge(Work.READ_VALUE, (long) count * outputs);
      sink.accept(worker, output == null ? passed : output);
    }
  }
}
