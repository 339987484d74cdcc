package dev.tenon.operators.join.adaptive;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.pipeline.StopSignal;
import dev.tenon.operators.scan.ScanOperator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a build input during one run, and stops the join if another way has become better.
 */
final class BuildWatch implements Operator {
  private enum State {
    OPEN,
    /** A row has been yielded, or the input has ended, so there is no going back. */
    COMMITTED,
    STOPPED
  }

  private final AdaptiveJoin plan;
  private final JoinFacts facts;
  private final AtomicReference<State> state = new AtomicReference<>(State.OPEN);
  private final AtomicLong rows = new AtomicLong();
  private final StopSignal stop = new StopSignal();
  private volatile double nextLook;
  private volatile long firstRowBytes = -1;
  private @Nullable Revision revision;

  BuildWatch(AdaptiveJoin plan) {
    this.plan = plan;
    this.facts = plan.planned().facts();
    // What has been seen must matter by itself, since the rest is only a projection.
    double halfOfMemory =
        facts.memoryBytes() / 2.0 / JoinTable.memoryBytes(facts.build().withRows(1));
    double material =
        plan.swapped() == null ? halfOfMemory : Math.min(halfOfMemory, facts.probe().rows() / 2);
    this.nextLook =
        Math.max(
            Math.max(AdaptiveJoin.MIN_ROWS, AdaptiveJoin.SURPRISE * facts.build().rows()),
            material);
  }

  @Override
  public List<DataType> types() {
    return plan.planned().build().types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(plan.planned().build());
  }

  /**
   * Runs a join into a sink, until it ends or is stopped. A join that is stopped has yielded
   * nothing.
   */
  void supervise(Sink sink, Consumer<Sink> join) {
    stop.runUntilThrown(
        () ->
            join.accept(
                (worker, batch) -> {
                  commit();
                  sink.accept(worker, batch);
                }));
  }

  private void commit() {
    if (state.get() != State.COMMITTED
        && state.compareAndExchange(State.OPEN, State.COMMITTED) == State.STOPPED) {
      throw stop;
    }
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    Feedback feedback = run.execution().feedback();
    long startBytes = feedback.doneBytes();
    run.runInput(
        plan.planned().build(),
        run.filters(),
        (worker, batch) -> {
          if (firstRowBytes < 0) {
            firstRowBytes = feedback.doneBytes() - startBytes;
          }
          if (rows.addAndGet(batch.size()) >= nextLook && state.get() == State.OPEN) {
            look(run, feedback.doneBytes() - startBytes);
          }
          sink.accept(worker, batch);
        });
    commit();
  }

  /**
   * Projects the input's size from the share of its tables that has been read since rows began to
   * come.
   */
  private synchronized void look(OperatorRun run, long doneBytes) {
    long seen = rows.get();
    if (seen < nextLook) {
      return;
    }
    nextLook = 2.0 * seen;
    double totalBytes =
        (double) ScanOperator.pagesUnder(plan.planned().build()) * facts.pageBytes();
    boolean flowing = doneBytes > firstRowBytes && totalBytes > doneBytes;
    double projected =
        flowing ? seen * (totalBytes - firstRowBytes) / (doneBytes - firstRowBytes) : seen;
    Optional<Revision> better =
        Revision.of(plan, run.execution(), projected, flowing ? doneBytes / totalBytes : 1);
    if (better.isPresent() && state.compareAndSet(State.OPEN, State.STOPPED)) {
      revision = better.get();
      throw stop;
    }
  }

  synchronized Optional<Revision> revision() {
    return Optional.ofNullable(revision);
  }

  long rows() {
    return rows.get();
  }
}
