package dev.tenon.sql.statement.meter;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.storage.device.IoCounters;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds up what one statement costs. It may be read while the statement runs. */
public final class Meter {
  private static final double NANOS_PER_MILLI = 1e6;

  private final int pageBytes;
  private final Feedback feedback;
  private final long startNanos = System.nanoTime();
  private final Instant startedAt = Instant.now();
  private final IoCounters io = new IoCounters();
  private final AtomicReference<Supplier<Figures>> reading = new AtomicReference<>(this::figures);
  private @Nullable Execution running;
  private @Nullable Long elapsedNanos;
  private @Nullable Worker virtualWorker;
  private long peakMemoryBytes;
  private long runningNanos;
  private List<String> joinAlgorithms = List.of();

  private boolean fineQuotients;

  public Meter(int pageBytes, Feedback feedback) {
    this.pageBytes = pageBytes;
    this.feedback = feedback;
  }

  public Instant startedAt() {
    return startedAt;
  }

  public Feedback feedback() {
    return feedback;
  }

  /** Counts the I/O that no operator does, such as a commit's. */
  public IoCounters io() {
    return io;
  }

  /** Says whose virtual clock is the statement's modelled time. */
  public synchronized void model(Worker first) {
    virtualWorker = first;
  }

  public synchronized boolean isModelled() {
    return virtualWorker != null;
  }

  public synchronized void begin(Execution execution, List<String> joins) {
    execution.reportTo(feedback);
    running = execution;

    joinAlgorithms = joins;
  }

  public synchronized void end(Execution execution) {
    io.addAll(execution.io());
    peakMemoryBytes = Math.max(peakMemoryBytes, execution.memory().peakBytes());
    running = null;
  }

  public synchronized void addRunning(long nanos) {
    runningNanos += nanos;
  }

  /** How long the plans have taken that were not brief. */
  public synchronized long runningNanos() {
    return runningNanos;
  }

  /** Stops the clock. */
  public synchronized void stop() {
    elapsedNanos = System.nanoTime() - startNanos;
    reading.set(Suppliers.ofInstance(figures()));
  }

  /**
   * The figures, for the next statement to see. Once the clock has stopped it holds nothing else,
   * or each statement would keep the one before it in memory.
   */
  public Supplier<Figures> reading() {
    AtomicReference<Supplier<Figures>> latest = reading;
    return () -> requireNonNull(latest.get()).get();
  }

  public synchronized Figures figures() {
    return new Figures(
        (elapsedNanos == null ? System.nanoTime() - startNanos : elapsedNanos) / NANOS_PER_MILLI,
        virtualWorker == null ? null : Modelled.of(virtualWorker.clockNanos(), io.timelines()),
        pages(IoCounters.Kind.READ),
        pages(IoCounters.Kind.REREAD),
        pages(IoCounters.Kind.WRITTEN),
        bytes(IoCounters.Kind.SPILLED),
        bytes(IoCounters.Kind.READ) + bytes(IoCounters.Kind.WRITTEN),
        Math.max(peakMemoryBytes, running == null ? 0 : running.memory().peakBytes()),
        joinAlgorithms);
  }

  private long bytes(IoCounters.Kind kind) {
    return io.bytes(kind) + (running == null ? 0 : running.io().bytes(kind));
  }

  private long pages(IoCounters.Kind kind) {
    return (bytes(kind) + pageBytes - 1) / pageBytes;
  }

  public void note(Quotients.Risk overflow) {
    fineQuotients |= overflow != Quotients.Risk.NONE;
  }

  /** Whether anything that has run since the last call had quotients of a fine scale. */
  public boolean pollFineQuotients() {
    boolean had = fineQuotients;
    fineQuotients = false;
    return had;
  }
}
