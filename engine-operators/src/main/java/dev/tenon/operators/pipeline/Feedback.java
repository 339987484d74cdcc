package dev.tenon.operators.pipeline;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/** What a statement tells its caller besides its result. Any thread may read it at any time. */
public final class Feedback {
  private final AtomicInteger stalledWorkers = new AtomicInteger();

  /** A batch may repeat a statement many times, and its warning with it. */
  private static final int MAX_WARNINGS = 100;

  private Set<String> warnings = Set.of();
  private final LongAdder doneBytes = new LongAdder();
  private final LongAdder addedBytes = new LongAdder();
  private volatile LongSupplier plannedBytes = () -> 0;

  public synchronized void warn(String message) {
    if (warnings.size() < MAX_WARNINGS) {
      warnings = warnings.isEmpty() ? new LinkedHashSet<>() : warnings;
      warnings.add(message);
    }
  }

  public synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Starts a pass over some input, whose size is worked out only if someone watches. */
  public void begin(LongSupplier bytes) {
    doneBytes.reset();
    addedBytes.reset();
    plannedBytes = bytes;
  }

  /** Adds input that the plan does not show, such as a file. */
  public void expect(long bytes) {
    addedBytes.add(bytes);
  }

  /** Counts input that has been dealt with, or skipped. */
  public void advance(long bytes) {
    doneBytes.add(bytes);
  }

  public long doneBytes() {
    return doneBytes.sum();
  }

  /** The share of the input that is done; empty if that says nothing about the work left. */
  public OptionalDouble progress() {
    long total = plannedBytes.getAsLong() + addedBytes.sum();
    long done = doneBytes.sum();
    return done < total ? OptionalDouble.of((double) done / total) : OptionalDouble.empty();
  }

  /** Notes that a worker has begun (1) or ended (-1) a wait for the statement's reader. */
  public void countStalled(int change) {
    stalledWorkers.addAndGet(change);
  }

  public boolean isStalled() {
    return stalledWorkers.get() > 0;
  }
}
