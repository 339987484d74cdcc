package dev.tenon.operators.basic;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Operands;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.json.JsonVectors;
import dev.tenon.operators.expression.time.DateArithmetic;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;

/**
 * Repeats each row once for every value from a start to a stop, and adds that value as a column.
 *
 * @param bounds the start, the stop and the step: exact numbers of one type, or two timestamps and
 *     an interval. Or one JSON array, whose elements are the values.
 */
public record SeriesOperator(PlanNode input, List<Expression> bounds) implements Operator {
  @Override
  public List<DataType> types() {
    return Stream.concat(input.types().stream(), Stream.of(bounds.get(0).type())).toList();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    PerWorker<Lane> lanes = new PerWorker<>(() -> new Lane(this, run.parameters(), sink));
    int width = input.types().size();
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> column < width ? column : -1),
        (worker, batch) -> lanes.get(worker).accept(worker, batch));
  }

  private static final class Lane implements Sink {
    private final Operands bounds;
    private final ZoneId zone;
    private final Sink sink;
    private final Selection repeated;
    private final ComposedBatch output;
    private final Vector values;
    private final int[] rows = new int[Batch.CAPACITY];
    private int count;

    Lane(SeriesOperator series, Parameters parameters, Sink sink) {
      this.bounds = new Operands(series.bounds, parameters);
      this.values = new Vector(series.bounds.get(0).type());
      this.zone = values.type().equals(DataType.TIMESTAMPTZ) ? parameters.zone() : ZoneOffset.UTC;
      this.sink = sink;
      this.repeated = new Selection(series.input.types());
      this.output = new ComposedBatch(series.types());
      values.reset(Batch.CAPACITY);
    }

    @Override
    public void accept(Worker worker, Batch batch) {
      Vector[] vectors = bounds.evaluate(batch);
      for (int row = 0; row < batch.size(); row++) {
        if (vectors.length == 1) {
          addElements(worker, batch, vectors[0], row);
        } else if (!vectors[0].isNull(row) && !vectors[1].isNull(row) && !vectors[2].isNull(row)) {
          expand(worker, batch, vectors, row);
        }
      }
      flush(worker, batch);
    }

    private void addElements(Worker worker, Batch batch, Vector arrays, int row) {
      if (!arrays.isNull(row)) {
        values.borrow(arrays.bytes());
        JsonVectors.array(JsonVectors.get(arrays, row))
            .forEachElement(
                element -> {
                  rows[count] = row;
                  values.values()[count++] =
                      Text.reference(element.from(), element.to() - element.from());
                  if (count == Batch.CAPACITY) {
                    flush(worker, batch);
                  }
                });
      }
    }

    private void expand(Worker worker, Batch batch, Vector[] vectors, int row) {
      long stop = vectors[1].values()[row];
      long step = vectors[2].values()[row];
      if ((vectors[0].excessAt(row) | vectors[1].excessAt(row) | vectors[2].orderedExcessAt(row))
          != 0) {
        throw TenonException.unsupported("a series of numbers with more than 18 digits");
      } else if (step == 0) {
        throw new TenonException(
            SqlState.INVALID_PARAMETER, "the step of a series must not be zero");
      }
      Interval interval =
          vectors[2].type().equals(DataType.INTERVAL) ? Values.interval(vectors[2], row) : null;
      for (long value = vectors[0].values()[row]; step > 0 ? value <= stop : value >= stop; ) {
        rows[count] = row;
        values.values()[count++] = value;
        if (count == Batch.CAPACITY) {
          flush(worker, batch);
        }
        long next =
            interval == null || value == stop
                ? value + step
                : DateArithmetic.shift(value, interval, zone);
        if (step > 0 ? next <= value : next >= value) {
          return;
        }
        value = next;
      }
    }

    private void flush(Worker worker, Batch batch) {
      if (count > 0) {
        output.setSize(count);
        output.setAll(0, repeated.of(batch, rows, count));
        output.set(batch.types().size(), values);
        worker.charge(Work.EVALUATE_VALUE, count);
        worker.awaitTurn();
        count = 0;
        sink.accept(worker, output);
      }
    }
  }
}
