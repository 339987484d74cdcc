package dev.tenon.core.schedule;

import static com.google.common.base.Preconditions.checkState;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs workers one at a time, always the one whose virtual clock is lowest, so that any number can
 * be modelled on any machine and a run repeats exactly.
 *
 * <p>Each worker has a thread, and the threads pass a baton. Whoever holds it owns all of the run's
 * state, and handing it over is what publishes that state to the next holder.
 */
public final class VirtualScheduler implements Scheduler {
  private static final double NANOS_PER_SECOND = 1e9;

  /** Waking a parked thread costs more than most turns, so the next in line polls this long. */
  private static final long POLL_NANOS = 500_000;

  private static final boolean HAS_SPARE_CORE = Runtime.getRuntime().availableProcessors() > 1;

  private final Executor threads;
  private final double nanosPerCycle;

  /** Takes the speed of one modelled core. Every worker has a core to itself. */
  public VirtualScheduler(Executor threads, double cyclesPerSecond) {
    this.threads = threads;
    this.nanosPerCycle = NANOS_PER_SECOND / cyclesPerSecond;
  }

  @Override
  public long run(Cancellation cancellation, Consumer<Worker> task) {
    VirtualWorker first = new VirtualWorker(new Baton(), 0, 0, cancellation);
    cancellation.govern(task, first);
    return first.clockNanos();
  }

  /** The workers of one run that could go on. */
  private static final class Baton {
    final PriorityQueue<VirtualWorker> ready =
        new PriorityQueue<>(
            Comparator.comparingDouble((VirtualWorker worker) -> worker.clock)
                .thenComparingLong(worker -> worker.serial));

    /** Those that wait for a {@link Handoff}. */
    final List<VirtualWorker> blocked = new ArrayList<>();

    long serials;

    void pass() {
      if (ready.isEmpty()) {
        // No one is left to hand anything over, so a waiter wakes to find out why.
        ready.add(blocked.remove(blocked.size() - 1));
      }
      VirtualWorker next = ready.remove();
      VirtualWorker after = ready.peek();
      if (after != null && HAS_SPARE_CORE) {
        after.alert();
      }
      next.resume();
    }
  }

  private final class VirtualWorker implements Worker {
    private final Baton baton;
    private final int index;
    private final long serial;
    private final Cancellation cancellation;
    private double clock;

    /** What to start on a new thread at the first turn, for a worker that has no thread yet. */
    private @Nullable Runnable start;

    private volatile @Nullable Thread waiting;
    private volatile boolean nextInLine;
    private volatile boolean turn;

    VirtualWorker(Baton baton, int index, double clock, Cancellation cancellation) {
      this.baton = baton;
      this.index = index;
      this.serial = baton.serials++;
      this.clock = clock;
      this.cancellation = cancellation;
    }

    @Override
    public int index() {
      return index;
    }

    @Override
    public void parallel(int count, Consumer<Worker> task) {
      if (count == 1) {
        task.accept(this);
        return;
      }
      Cancellation group = new Cancellation(cancellation);
      VirtualWorker own = new VirtualWorker(baton, 0, clock, group);
      int[] running = {count};
      for (int i = 1; i < count; i++) {
        VirtualWorker child = new VirtualWorker(baton, i, clock, group);
        child.start =
            () -> {
              runChild(child, task, running);
              baton.pass();
            };
        baton.ready.add(child);
      }
      runChild(own, task, running);
      passAndWait();
      group.check();
    }

    /** The last child to end makes its parent ready again, at the time of the latest. */
    private void runChild(VirtualWorker child, Consumer<Worker> task, int[] running) {
      try {
        child.cancellation.govern(task, child);
      } catch (RuntimeException | Error failure) {
        child.cancellation.fail(failure);
      }
      clock = Math.max(clock, child.clock);
      if (--running[0] == 0) {
        baton.ready.add(this);
      }
    }

    @Override
    public void awaitTurn() {
      VirtualWorker first = baton.ready.peek();
      if (first != null && first.clock < clock) {
        baton.ready.add(this);
        passAndWait();
      }
      cancellation.check();
    }

    // Yielding only spares a busy machine the polling; nothing depends on it.
    @SuppressWarnings("ThreadPriorityCheck")
    private void passAndWait() {
      turn = false;
      nextInLine = false;
      waiting = Thread.currentThread();
      baton.pass();
      while (!turn) {
        if (nextInLine) {
          nextInLine = false;
          for (long end = System.nanoTime() + POLL_NANOS; !turn && System.nanoTime() < end; ) {
            Thread.yield();
          }
        } else {
          LockSupport.park(this);
        }
      }
    }

    void alert() {
      nextInLine = true;
      LockSupport.unpark(waiting);
    }

    void resume() {
      Runnable first = start;
      start = null;
      if (first != null) {
        threads.execute(first);
      } else {
        Thread thread = waiting;
        turn = true;
        LockSupport.unpark(thread);
      }
    }

    @Override
    public void checkCancelled() {
      cancellation.check();
    }

    @Override
    public void charge(Work work, long units) {
      clock += work.cycles() * units * nanosPerCycle;
    }

    @Override
    public long clockNanos() {
      return (long) clock;
    }

    @Override
    public void awaitTime(long nanos) {
      clock = Math.max(clock, (double) nanos);
    }

    @Override
    public <T> Handoff<T> newHandoff() {
      return new VirtualHandoff<>();
    }
  }

  private record Timed<T>(T item, double clock) {}

  private static final class VirtualHandoff<T> implements Handoff<T> {
    private final Queue<Timed<T>> items = new ArrayDeque<>();
    private @Nullable VirtualWorker taker;

    @Override
    public void put(Worker worker, T item) {
      VirtualWorker giver = (VirtualWorker) worker;
      items.add(new Timed<>(item, giver.clock));
      VirtualWorker waiter = taker;
      if (waiter != null && giver.baton.blocked.remove(waiter)) {
        waiter.clock = Math.max(waiter.clock, giver.clock);
        giver.baton.ready.add(waiter);
      }
    }

    @Override
    public T take(Worker worker) {
      VirtualWorker own = (VirtualWorker) worker;
      if (items.isEmpty()) {
        taker = own;
        own.baton.blocked.add(own);
        own.passAndWait();
        taker = null;
        own.checkCancelled();
        checkState(!items.isEmpty(), "every worker is waiting for another");
      }
      Timed<T> oldest = items.remove();
      own.clock = Math.max(own.clock, oldest.clock());
      own.awaitTurn();
      return oldest.item();
    }
  }
}
