package dev.tenon.operators.pipeline;

import dev.tenon.core.schedule.Handoff;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.expression.Sequences;
import java.util.function.Consumer;

/**
 * The only worker of a plan that is expected to be small. If the plan proves larger, it ends the
 * run with {@link #TOO_LARGE}, and the statement starts again with all workers.
 */
public final class BriefWorker implements Worker {
  public static final StopSignal TOO_LARGE = new StopSignal();

  /** Ends the run before it can use a sequence, which starting again would not undo. */
  public static final Sequences NO_SEQUENCES =
      new Sequences() {
        @Override
        public long next(String name) {
          throw TOO_LARGE;
        }

        @Override
        public long current(String name) {
          throw TOO_LARGE;
        }

        @Override
        public long last() {
          throw TOO_LARGE;
        }

        @Override
        public void set(String name, long value, boolean taken) {
          throw TOO_LARGE;
        }
      };

  /** About the cost of planning a statement, and many times that of waking a thread. */
  private static final double MAX_CYCLES = 1_000_000;

  private final Worker caller;
  private double cycles;

  /** Takes a worker on a real thread. */
  public BriefWorker(Worker caller) {
    this.caller = caller;
  }

  @Override
  public int index() {
    return 0;
  }

  @Override
  public void parallel(int count, Consumer<Worker> task) {
    if (count > 1) {
      throw TOO_LARGE;
    }
    task.accept(this);
  }

  @Override
  public void awaitTurn() {
    checkCancelled();
  }

  @Override
  public void checkCancelled() {
    caller.checkCancelled();
    if (cycles > MAX_CYCLES) {
      throw TOO_LARGE;
    }
  }

  @Override
  public void charge(Work work, long units) {
    cycles += work.cycles() * units;
  }

  @Override
  public long clockNanos() {
    return 0;
  }

  @Override
  public void awaitTime(long nanos) {}

  @Override
  public <T> Handoff<T> newHandoff() {
    throw TOO_LARGE;
  }
}
