package dev.tenon.operators.window;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.SortKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One pass over sorted rows, a batch at a time, and what its functions share. */
final class Walk {
  private final WindowOperator window;
  private final Parameters parameters;
  private final SortedRows rows;
  private final Map<List<Object>, Edge> edges = new HashMap<>();
  private final Cursor partitions;
  private final Cursor groups;
  private long first;
  private int count;

  Walk(WindowOperator window, OperatorRun run, SortedRows rows) {
    this.window = window;
    this.parameters = run.parameters();
    this.rows = rows;
    this.partitions = cursor(rows.partitionStarts());
    this.groups = cursor(rows.groups());
  }

  void run(Sink sink) {
    List<WindowColumn> columns = window.calls().stream().map(this::column).toList();
    List<Vector> results = window.calls().stream().map(call -> new Vector(call.type())).toList();
    ComposedBatch output = new ComposedBatch(window.types());
    int width = window.input().types().size();
    for (; rows.has(first); first += rows.chunkRows()) {
      rows.worker().awaitTurn();
      Batch chunk = rows.chunkOf(first);
      count = chunk.size();
      partitions.seek(first);
      groups.seek(first);
      long oldest = first + count;
      for (Edge edge : edges.values()) {
        edge.find();
        oldest = Math.min(oldest, edge.oldestRow());
      }
      for (int i = 0; i < columns.size(); i++) {
        results.get(i).reset(count);
        columns.get(i).fill(results.get(i));
        oldest = Math.min(oldest, columns.get(i).oldestRow());
        output.set(width + i, results.get(i));
      }
      for (int column = 0; column < width; column++) {
        output.set(column, chunk, column);
      }
      output.setSize(count);
      rows.worker()
          .charge(Work.EVALUATE_VALUE, (long) count * (edges.size() + 2L * columns.size()));
      sink.accept(rows.worker(), output);
      rows.release(oldest);
    }
  }

  private WindowColumn column(WindowCall<Expression> call) {
    return switch (call.kind()) {
      case ROW_NUMBER, RANK, DENSE_RANK, PERCENT_RANK, CUME_DIST, NTILE -> Ranks.of(this, call);
      case LAG, LEAD, FIRST_VALUE, LAST_VALUE, NTH_VALUE -> new OtherRow(this, call);
      default ->
          call.kind().isOrdered() || call.options().contains(WindowCall.Option.DISTINCT)
              ? new OrderedAggregate(this, call)
              : new SlidingAggregate(this, call);
    };
  }

  /** One end of a frame. Functions that ask for the same one share it. */
  Edge edge(Frame.Unit unit, Frame.Bound<Expression> bound, boolean isEnd) {
    return edges.computeIfAbsent(
        List.of(unit, bound, isEnd), any -> new Edge(this, unit, bound, isEnd));
  }

  /** Where each row's peers start, or end. */
  Edge peers(boolean isEnd) {
    return edge(Frame.Unit.RANGE, Frame.Bound.of(Frame.Side.CURRENT), isEnd);
  }

  Edge partitionEnds() {
    return edge(Frame.Unit.ROWS, Frame.Bound.of(Frame.Side.LAST), true);
  }

  Cursor cursor(Expression expression) {
    return new Cursor(rows, expression, parameters);
  }

  SortedRows rows() {
    return rows;
  }

  List<SortKey> order() {
    return window.order();
  }

  /** The number of the current batch's first row. */
  long first() {
    return first;
  }

  int count() {
    return count;
  }

  long[] partitionStarts() {
    return partitions.vector().values();
  }

  long[] groups() {
    return groups.vector().values();
  }
}
