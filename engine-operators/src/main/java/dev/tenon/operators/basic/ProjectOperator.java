package dev.tenon.operators.basic;

import com.google.common.primitives.Longs;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.BitSet;
import java.util.List;

/** Computes columns. Those that are plain input columns are passed on without being read. */
public record ProjectOperator(PlanNode input, List<Expression> expressions) implements Operator {
  @Override
  public List<DataType> types() {
    return expressions.stream().map(Expression::type).toList();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    int[] sources =
        expressions.stream()
            .mapToInt(
                expression ->
                    expression instanceof ColumnReference reference ? reference.column() : -1)
            .toArray();
    PerWorker<Sink> lanes = new PerWorker<>(() -> new Lane(this, run, sources, sink));
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> sources[column]),
        (worker, batch) -> lanes.get(worker).accept(worker, batch));
  }

  /**
   * One worker's part. How long computed text will be is not known beforehand, so it is computed
   * for few rows at first, and then for as many as the last ones suggest will make one of {@link
   * TextPieces}.
   */
  private static final class Lane implements Sink {
    private static final int FIRST_ROWS = 32;

    private final int[] sources;
    private final Sink sink;
    private final Evaluator[] evaluators;
    private final ComposedBatch output;
    private final Slice slice;
    private final int nodes;

    /** The input's text columns that are computed from. */
    private final int[] textRead;

    private int rowsAtOnce = Batch.CAPACITY;

    Lane(ProjectOperator project, OperatorRun run, int[] sources, Sink sink) {
      this.sources = sources;
      this.sink = sink;
      List<DataType> inputTypes = project.input.types();
      evaluators = new Evaluator[sources.length];
      BitSet read = new BitSet();
      int work = 0;
      for (int column = 0; column < sources.length; column++) {
        Expression expression = project.expressions.get(column);
        evaluators[column] = expression.evaluator(run.parameters());
        work += expression.nodes() - 1;
        if (sources[column] < 0 && makesText(expression)) {
          read.or(expression.columns());
          rowsAtOnce = FIRST_ROWS;
        }
      }
      nodes = work;
      textRead =
          read.isEmpty()
              ? new int[0]
              : read.stream().filter(column -> inputTypes.get(column).isText()).toArray();
      output = new ComposedBatch(project.types());
      slice = new Slice(inputTypes);
    }

    private static boolean makesText(Expression expression) {
      List<Expression> operands = expression.operands();
      return !operands.isEmpty()
          && (expression.type().isText() || operands.stream().anyMatch(Lane::makesText));
    }

    @Override
    public void accept(Worker worker, Batch batch) {
      for (int from = 0, count; from < batch.size(); from += count) {
        count = Math.min(rowsAtOnce, batch.size() - from);
        compute(worker, slice.of(batch, from, count));
      }
    }

    private void compute(Worker worker, Batch batch) {
      worker.charge(Work.EVALUATE_VALUE, (long) nodes * batch.size());
      output.setSize(batch.size());
      long textBytes = 1;
      for (int column = 0; column < sources.length; column++) {
        if (sources[column] >= 0) {
          output.set(column, batch, sources[column]);
        } else {
          Vector computed = evaluators[column].evaluate(batch);
          textBytes += computed.textBytes(batch.size());
          output.set(column, computed);
        }
      }
      for (int column : textRead) {
        textBytes += batch.column(column).textBytes(batch.size());
      }
      rowsAtOnce =
          (int)
              Longs.constrainToRange(
                  (long) TextPieces.MAX_TEXT_BYTES * batch.size() / textBytes, 1, Batch.CAPACITY);
      sink.accept(worker, output);
    }
  }
}
