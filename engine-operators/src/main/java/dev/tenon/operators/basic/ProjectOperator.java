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
import org.jspecify.annotations.Nullable;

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
    Shape shape = run.derived(Shape.class, this::shape);
    PerWorker<Sink> lanes = new PerWorker<>(() -> new Lane(this, shape, run, sink));
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> shape.sources[column]),
        (worker, batch) -> lanes.get(worker).accept(worker, batch));
  }

  /**
   * What the expressions do.
   *
   * @param sources for each column, the input's that it is, or -1
   * @param nodes the work for a row
   * @param textRead the input's text columns from which text is made
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Shape(int[] sources, int nodes, boolean makesText, int[] textRead) {}

  private Shape shape() {
    BitSet read = new BitSet();
    expressions.stream()
        .filter(ProjectOperator::makesText)
        .forEach(text -> read.or(text.columns()));
    return new Shape(
        expressions.stream()
            .mapToInt(
                expression ->
                    expression instanceof ColumnReference reference ? reference.column() : -1)
            .toArray(),
        expressions.stream().mapToInt(expression -> expression.nodes() - 1).sum(),
        expressions.stream().anyMatch(ProjectOperator::makesText),
        read.stream().filter(column -> input.types().get(column).isText()).toArray());
  }

  private static boolean makesText(Expression expression) {
    List<Expression> operands = expression.operands();
    return !operands.isEmpty()
        && (expression.type().isText() || operands.stream().anyMatch(ProjectOperator::makesText));
  }

  /**
   * One worker's part. How long computed text will be is not known beforehand, so it is computed
   * for few rows at first, and then for as many as the last ones suggest will make one of {@link
   * TextPieces}.
   */
  private static final class Lane implements Sink {
    private static final int FIRST_ROWS = 32;

    private final Shape shape;
    private final Sink sink;
    private final @Nullable Evaluator[] evaluators;
    private final ComposedBatch output;
    private @Nullable Slice slice;
    private int rowsAtOnce;

    Lane(ProjectOperator project, Shape shape, OperatorRun run, Sink sink) {
      this.shape = shape;
      this.sink = sink;
      evaluators = new Evaluator[shape.sources.length];
      for (int column = 0; column < evaluators.length; column++) {
        if (shape.sources[column] < 0) {
          evaluators[column] = project.expressions.get(column).evaluator(run.parameters());
        }
      }
      rowsAtOnce = shape.makesText ? FIRST_ROWS : Batch.CAPACITY;
      output = new ComposedBatch(run.types());
    }

    @Override
    public void accept(Worker worker, Batch batch) {
      if (batch.size() <= rowsAtOnce) {
        compute(worker, batch);
        return;
      } else if (slice == null) {
        slice = new Slice(batch.types());
      }
      for (int from = 0, count; from < batch.size(); from += count) {
        count = Math.min(rowsAtOnce, batch.size() - from);
        compute(worker, slice.of(batch, from, count));
      }
    }

    private void compute(Worker worker, Batch batch) {
      worker.charge(Work.EVALUATE_VALUE, (long) shape.nodes * batch.size());
      output.setSize(batch.size());
      long textBytes = 1;
      for (int column = 0; column < evaluators.length; column++) {
        Evaluator evaluator = evaluators[column];
        if (evaluator == null) {
          output.set(column, batch, shape.sources[column]);
        } else {
          Vector computed = evaluator.evaluate(batch);
          textBytes += computed.textBytes(batch.size());
          output.set(column, computed);
        }
      }
      for (int column : shape.textRead) {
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
