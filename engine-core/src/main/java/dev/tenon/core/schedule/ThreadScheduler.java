package dev.tenon.core.schedule;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Runs workers at once on real threads, and keeps no virtual time. */
public final class ThreadScheduler implements Scheduler {
  private final Executor threads;

  public ThreadScheduler(Executor threads) {
    this.threads = threads;
  }

  @Override
  public long run(Cancellation cancellation, Consumer<Worker> task) {
    cancellation.govern(task, new ThreadWorker(0, cancellation));
    return 0;
  }

  private final class ThreadWorker implements Worker {
    private final int index;
    private final Cancellation cancellation;

    ThreadWorker(int index, Cancellation cancellation) {
      this.index = index;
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
      Semaphore ended = new Semaphore(0);
      int started = 0;
      try {
        for (; started < count - 1; started++) {
          Worker child = new ThreadWorker(started + 1, group);
          threads.execute(
              () -> {
                try {
                  group.govern(task, child);
                } catch (RuntimeException | Error failure) {
                  group.fail(failure);
                } finally {
                  ended.release();
                }
              });
        }
        group.govern(task, new ThreadWorker(0, group));
      } catch (RuntimeException | Error failure) {
        group.fail(failure);
      }
      ended.acquireUninterruptibly(started);
      group.check();
    }

    @Override
    public void awaitTurn() {
      cancellation.check();
    }

    @Override
    public void checkCancelled() {
      cancellation.check();
    }

    @Override
    public void charge(Work work, long units) {}

    @Override
    public long clockNanos() {
      return 0;
    }

    @Override
    public void awaitTime(long nanos) {}

    @Override
    public <T> Handoff<T> newHandoff() {
      return new ThreadHandoff<>();
    }
  }

  private static final class ThreadHandoff<T> implements Handoff<T> {
    /** How often a waiting worker looks whether it has been cancelled. */
    private static final long POLL_MILLIS = 10;

    private final Queue<T> items = new ConcurrentLinkedQueue<>();
    private final Semaphore available = new Semaphore(0);

    @Override
    public void put(Worker worker, T item) {
      items.add(item);
      available.release();
    }

    @Override
    public T take(Worker worker) {
      do {
        worker.checkCancelled();
      } while (!Uninterruptibles.tryAcquireUninterruptibly(
          available, POLL_MILLIS, TimeUnit.MILLISECONDS));
      return items.remove();
    }
  }
}
