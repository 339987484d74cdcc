package dev.tenon.operators.pipeline;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** One run of one operator. What it reserves is given back when the run ends, however it ends. */
public final class OperatorRun implements AutoCloseable {
  private final Execution execution;
  private final PlanNode node;
  private final Worker worker;
  private final int workers;
  private final boolean inStoredOrder;
  private final List<ColumnFilter> filters;
  private final List<Reservation> reservations = new ArrayList<>(0);

  OperatorRun(
      Execution execution,
      PlanNode node,
      Worker worker,
      int workers,
      boolean inStoredOrder,
      List<ColumnFilter> filters) {
    this.execution = execution;
    this.node = node;
    this.worker = worker;
    this.workers = workers;
    this.inStoredOrder = inStoredOrder;
    this.filters = filters;
  }

  /**
   * Another try at this run, with filters on that try's output. Closing it frees what it reserved.
   */
  public OperatorRun attempt(List<ColumnFilter> ownFilters) {
    return new OperatorRun(execution, node, worker, workers, inStoredOrder, ownFilters);
  }

  public Execution execution() {
    return execution;
  }

  /** The worker that directs the run, and starts its parallel steps. */
  public Worker worker() {
    return worker;
  }

  /** The types of the operator's own rows. */
  public List<DataType> types() {
    return node.types();
  }

  /** The planner's estimate of how many there are. */
  public double estimatedRows() {
    return node.estimatedRows();
  }

  /** What an operator works out from its own fields. It is immutable, and serves all runs. */
  public <T> T derived(Class<T> kind, Supplier<T> derive) {
    return node.derived(kind, derive);
  }

  public int workers() {
    return workers;
  }

  public Parameters parameters() {
    return execution.parameters();
  }

  /** Filters on this operator's output, from the joins above it. */
  public List<ColumnFilter> filters() {
    return filters;
  }

  public IoCounters io() {
    return execution.isProfiled() ? execution.profile(node).io() : execution.io();
  }

  /** Runs an input to its end. */
  public void runInput(PlanNode input, List<ColumnFilter> inputFilters, Sink sink) {
    runInput(worker, workers, input, inputFilters, sink);
  }

  /** Runs an input on at most so many workers. */
  public void runInput(
      Worker director,
      int inputWorkers,
      PlanNode input,
      List<ColumnFilter> inputFilters,
      Sink sink) {
    execution.run(input, director, inputWorkers, inStoredOrder, inputFilters, sink);
  }

  /** Runs an input on one worker, and has a table's rows come in their stored order. */
  public void runInputInOrder(
      Worker director, PlanNode input, List<ColumnFilter> inputFilters, Sink sink) {
    execution.run(input, director, 1, true, inputFilters, sink);
  }

  /** Whether an operator above relies on that order. */
  public boolean inStoredOrder() {
    return inStoredOrder;
  }

  /** The memory of an operator that spills when it is refused more. */
  public Reservation reserveWork(String name) {
    return track(execution.reserveWork(node, name));
  }

  /** Memory that counts towards {@code memory_limit} only. */
  public Reservation reserve(String name) {
    return track(execution.memory().reserve(name));
  }

  private Reservation track(Reservation reservation) {
    reservations.add(reservation);
    return reservation;
  }

  public SpillRun newSpillRun(List<DataType> types, int blockBytes, boolean doubleBuffered) {
    return new SpillRun(execution.spills(), io(), types, blockBytes, doubleBuffered);
  }

  /** Adds a line to this operator's part of EXPLAIN ANALYZE. */
  public void note(String label, String text) {
    if (execution.isProfiled()) {
      execution.profile(node).notes().put(label, text);
    }
  }

  @Override
  public void close() {
    for (Reservation reservation : reservations) {
      if (execution.isProfiled()) {
        execution.profile(node).countMemory(reservation.peakBytes());
      }
      reservation.close();
    }
  }
}
