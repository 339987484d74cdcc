package dev.tenon.operators.join.adaptive;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.scan.ScanOperator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs a join as planned, and watches its build input. If that far exceeds its estimate before any
 * row has been yielded, the join may start again with the sides swapped, or by another algorithm.
 *
 * @param swapped the same join building the other input, if its kind allows that
 * @param algorithms those that it may change to in key order can be relied on to be
 */
public record AdaptiveJoin(
    JoinOperator planned, @Nullable JoinOperator swapped, List<JoinAlgorithm> algorithms)
    implements Operator {
  /** An input is far from its estimate once it has this many times the rows. */
  public static final int SURPRISE = 4;

  /** Fewer rows than this cost little however they are joined. */
  public static final int MIN_ROWS = 1 << 11;

  @Override
  public List<DataType> types() {
    return planned.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return planned.inputs();
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    BuildWatch watch = new BuildWatch(this);
    PlanNode watched = new PlanNode(watch, planned.build().estimatedRows(), "");
    try (OperatorRun first = run.attempt(run.filters())) {
      JoinOperator join =
          new JoinOperator(
              planned.algorithm(),
              planned.facts(),
              planned.probe(),
              watched,
              planned.keys(),
              planned.residual());
      watch.supervise(sink, guarded -> join.run(first, guarded));
    }
    watch.revision().ifPresent(revision -> runAgain(run, revision, watch.rows(), sink));
  }

  /** Whether the inputs that were found in key order when it was planned can be relied on to be. */
  boolean keepsStoredOrder(Execution execution) {
    JoinFacts facts = planned.facts();
    return planned.algorithm().yieldsKeyOrder()
        || ((!facts.build().inKeyOrder() || ascends(execution, planned.build(), 0))
            && (!facts.probe().inKeyOrder() || ascends(execution, planned.probe(), 0)));
  }

  private static boolean ascends(Execution execution, PlanNode input, int column) {
    if (input.operator() instanceof ProjectOperator project) {
      return project.expressions().get(column) instanceof ColumnReference source
          && ascends(execution, project.input(), source.column());
    }
    return input.operator() instanceof ScanOperator scan && scan.ascendsBy(execution, column);
  }

  private void runAgain(OperatorRun run, Revision revision, long seenRows, Sink sink) {
    JoinOperator join = revision.join();
    run.note(
        "planned again",
        String.format(
            Locale.ROOT,
            "%s%s, after %,d build rows of an estimated %,d",
            revision.swapped() ? "sides swapped, " : "",
            join.algorithm().equals(planned.algorithm())
                ? "still " + join.algorithm().name()
                : "changed to " + join.algorithm().name(),
            seenRows,
            Math.round(planned.facts().build().rows())));
    // A swap changes the order of a pair's columns, and nothing else of the output.
    int shift =
        revision.swapped() && join.facts().kind().yieldsPairs()
            ? planned.build().types().size()
            : 0;
    int width = types().size();
    IntUnaryOperator place = column -> (column + shift) % width;
    PerWorker<ComposedBatch> views = new PerWorker<>(() -> new ComposedBatch(types()));
    try (OperatorRun second = run.attempt(ColumnFilter.remap(run.filters(), place))) {
      join.run(
          second,
          (worker, batch) -> {
            ComposedBatch view = views.get(worker);
            view.setSize(batch.size());
            for (int column = 0; column < width; column++) {
              view.set(column, batch, place.applyAsInt(column));
            }
            sink.accept(worker, view);
          });
    }
  }
}
