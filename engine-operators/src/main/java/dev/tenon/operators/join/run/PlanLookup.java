package dev.tenon.operators.join.run;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.join.IndexLookup;
import dev.tenon.operators.key.Keys;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.IndexProbe;
import dev.tenon.operators.scan.ScanOperator;
import java.util.List;
import java.util.stream.IntStream;

/** Looks up the rows of an input that is a table's scan, perhaps with its columns rearranged. */
final class PlanLookup implements IndexLookup {
  private final int keys;
  private final IndexProbe probe;
  private final Shape shape;
  private final Evaluator[] computed;
  private final ComposedBatch found;
  private int[] foundRows = Scratch.NO_INTS;

  private record Shape(IndexProbe.Way way, List<Expression> columns) {}

  PlanLookup(OperatorRun run, PlanNode input, int keys) {
    this.keys = keys;
    this.shape = run.derived(Shape.class, () -> shape(input, keys));
    this.probe = new IndexProbe(run, shape.way);
    this.computed = new Evaluator[shape.columns.size()];
    for (int column = 0; column < computed.length; column++) {
      computed[column] = shape.columns.get(column).evaluator(run.parameters());
    }
    this.found = new ComposedBatch(input.types());
  }

  private static Shape shape(PlanNode input, int keys) {
    List<DataType> types = input.types();
    Operator source = input.operator();
    List<Expression> expressions =
        IntStream.range(0, types.size())
            .<Expression>mapToObj(i -> new ColumnReference(i, types.get(i)))
            .toList();
    if (source instanceof ProjectOperator project) {
      expressions = project.expressions();
      source = project.input().operator();
    }
    return new Shape(
        new IndexProbe.Way(
            (ScanOperator) source,
            expressions.subList(0, keys).stream()
                .map(key -> key instanceof ColumnReference column ? column.column() : -1)
                .toList()),
        expressions);
  }

  @Override
  public void lookUp(Worker worker, Batch others, Visitor visitor) {
    probe.lookUp(
        worker,
        others,
        (rows, otherRows) -> {
          found.setSize(rows.size());
          foundRows = Scratch.fit(foundRows, rows.size());
          for (int column = 0; column < computed.length; column++) {
            found.set(column, computed[column].evaluate(rows));
          }
          int count = 0;
          for (int row = 0; row < rows.size(); row++) {
            foundRows[count] = row;
            otherRows[count] = otherRows[row];
            // The index may hold only some of the keys.
            count += keys == 1 || Keys.equal(found, row, others, otherRows[row], keys) ? 1 : 0;
          }
          if (count > 0) {
            visitor.visit(found, foundRows, otherRows, count);
          }
        });
  }
}
