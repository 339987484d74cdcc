package dev.tenon.sql.session;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.SharedHeap;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.pipeline.BriefWorker;
import dev.tenon.operators.pipeline.Feedback;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A running statement, as its caller sees it. The engine's workers put rows in a small queue, and
 * wait while it is full.
 *
 * <p>Only the statement's own thread decides how it ended, so one that is reported as cancelled has
 * not committed. The caller's interrupts are kept, and otherwise ignored.
 */
public final class Result implements AutoCloseable {
  /** The caller is woken for this many rows, so that a small result arrives whole, errors first. */
  private static final int WAKE_ROWS = Batch.CAPACITY / 2;

  /** Fewer rows are handed over once the caller has waited this long. */
  private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** How long closing waits for a statement to stop. */
  static final long STOP_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final int MAX_QUEUED_BATCHES = 4;
  private static final long MAX_QUEUED_BYTES = 1 << 20;

  private static final long MAX_KEPT_BYTES = 64 << 10;

  private final Cancellation cancellation = new Cancellation();
  private final Feedback feedback = new Feedback();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition readable = lock.newCondition();
  private final Condition writable = lock.newCondition();
  private final Deque<RowBuffer> queue = new ArrayDeque<>(1);
  private final Duration timeout;
  private long waitedNanos;

  // The caller reads these two only after it has taken the lock to await rows or the end.
  private List<Column> columns = List.of();
  private List<Long> counts = List.of();

  private @Nullable TenonException failure;
  private boolean stopping;
  private volatile boolean timedOut;
  private volatile boolean ended;
  private volatile boolean hadRows;

  /** What the heap has been told that this result may hold while it waits for its reader. */
  private long countedBytes;

  /** The result of a statement that is about to start, and can already be cancelled. */
  public Result(Duration timeout) {
    this.timeout = timeout;
  }

  /** Rows that are already at hand. */
  public static Result of(List<Column> columns, RowBuffer rows) {
    Result result = new Result(Duration.ZERO);
    result.setRows(columns, rows);
    result.end(null);
    return result;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  /** The statement's warnings, and how far it has come. */
  public Feedback feedback() {
    return feedback;
  }

  void setColumns(List<Column> described) {
    columns = described;
  }

  void setCounts(List<Long> changed) {
    counts = changed;
  }

  /** Gives a whole result at once, without waiting. */
  void setRows(List<Column> described, RowBuffer rows) {
    setColumns(described);
    if (rows.size() > 0) {
      locked(() -> queue.add(rows));
    }
  }

  /** Queues a copy of some rows, once there is room. */
  void put(Worker worker, Batch batch) {
    TextPieces.forEach(batch, piece -> queue(worker, RowBuffer.copyOf(piece)));
  }

  /**
   * The same for a statement that cannot wait for its reader, since it runs on that one's thread.
   */
  void keep(Worker worker, Batch batch) {
    RowBuffer kept = queue.peekLast();
    if (kept == null) {
      kept = new RowBuffer(batch.types());
      queue.add(kept);
    }
    if (kept.size() + batch.size() > 1 && kept.memoryBytesAfter(batch) > MAX_KEPT_BYTES) {
      throw BriefWorker.TOO_LARGE;
    }
    kept.append(batch);
  }

  /** Forgets what a run that is given up has kept. */
  void startAgain() {
    queue.clear();
    columns = List.of();
  }

  boolean hasHadRows() {
    return hadRows;
  }

  private void queue(Worker worker, RowBuffer copy) {
    lock.lock();
    try {
      while (isFull() && !stopping) {
        feedback.countStalled(1);
        writable.awaitUninterruptibly();
        feedback.countStalled(-1);
      }
      worker.checkCancelled();
      hadRows = true;
      RowBuffer last = queue.peekLast();
      if (last != null && last.size() < WAKE_ROWS && copy.size() < WAKE_ROWS) {
        last.append(copy);
      } else if (copy.size() > 0) {
        queue.add(copy);
      }
      if (isWorthWaking()) {
        countAsOpen();
        readable.signalAll();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Before the caller first sees rows, so that a refusal is the statement's failure. */
  private void countAsOpen() {
    if (countedBytes == 0) {
      // Beside the queue, its workers hold a batch or so.
      long batchBytes = queue.getFirst().memoryBytes();
      long bytes = Math.min(MAX_QUEUED_BYTES, MAX_QUEUED_BATCHES * batchBytes) + 3 * batchBytes + 1;
      try {
        SharedHeap.JVM.openResult(bytes);
      } catch (TenonException refused) {
        queue.clear();
        throw refused;
      }
      countedBytes = bytes;
    }
  }

  private boolean isFull() {
    long bytes = 0;
    for (RowBuffer rows : queue) {
      bytes += rows.memoryBytes();
    }
    return queue.size() >= MAX_QUEUED_BATCHES || bytes >= MAX_QUEUED_BYTES;
  }

  private boolean isWorthWaking() {
    return !queue.isEmpty()
        && (queue.size() > 1 || queue.getFirst().size() >= WAKE_ROWS || isFull());
  }

  /** Called once the statement has given back all that it held. */
  void end(@Nullable TenonException cause) {
    locked(
        () -> {
          if (countedBytes > 0) {
            SharedHeap.JVM.closeResult(countedBytes);
            countedBytes = 0;
          }
          failure = cause;
          if (cause != null) {
            queue.clear();
          }
          ended = true;
          readable.signalAll();
        });
  }

  /** Waits for the first rows or the end, and throws the statement's failure if it has one. */
  public void await() {
    if (!ended || failure != null) {
      locked(this::awaitRows);
    }
  }

  /** The next rows, never none, or null at the end. */
  public @Nullable RowBuffer next() {
    lock.lock();
    try {
      awaitRows();
      writable.signalAll();
      return queue.poll();
    } finally {
      lock.unlock();
    }
  }

  /** Whether {@link #next} has rows at hand. */
  public boolean hasQueuedRows() {
    lock.lock();
    try {
      return !queue.isEmpty();
    } finally {
      lock.unlock();
    }
  }

  private void awaitRows() {
    boolean interrupted = false;
    boolean lingered = false;
    while (!ended && (stopping || !(lingered ? !queue.isEmpty() : isWorthWaking()))) {
      long left = timeout.isZero() || stopping ? LINGER_NANOS : timeout.toNanos() - waitedNanos;
      if (left <= 0) {
        expire();
        continue;
      }
      long start = System.nanoTime();
      try {
        lingered = readable.awaitNanos(Math.min(left, LINGER_NANOS)) <= 0;
      } catch (InterruptedException kept) {
        interrupted = true;
      }
      waitedNanos += System.nanoTime() - start;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** After {@link #await}: the columns, or none if the statement gives no rows. */
  public List<Column> columns() {
    return columns;
  }

  /** After {@link #await}, of a statement that gives no rows: how many each run added. */
  public List<Long> counts() {
    return counts;
  }

  /** After a failure: whether the timeout was reached. */
  public boolean timedOut() {
    return timedOut;
  }

  /** Asks the statement to stop. Any thread may call it. */
  public void cancel() {
    cancellation.cancel();
    locked(this::wakeWorkers);
  }

  private void expire() {
    timedOut = true;
    cancellation.fail(
        new TenonException(
            SqlState.CANCELLED,
            "the statement ran past its timeout of " + timeout.toSeconds() + " s"));
    wakeWorkers();
  }

  /**
   * Keeps the timeout while the caller does the work itself, and so is not waiting to notice it.
   */
  void underTimeout(Runnable work) {
    if (timeout.isZero()) {
      work.run();
      return;
    }
    CompletableFuture<Boolean> late =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, timeout.toNanos(), TimeUnit.NANOSECONDS);
    var unused =
        late.thenAccept(
            isLate -> {
              if (isLate) {
                locked(this::expire);
              }
            });
    try {
      work.run();
    } finally {
      late.complete(false);
    }
  }

  private void wakeWorkers() {
    stopping = true;
    writable.signalAll();
  }

  /**
   * Stops the statement, and waits until its memory, spills and snapshot are released. One that
   * cannot stop, such as a read from a silent pipe, is left to release them when it can.
   */
  @Override
  public void close() {
    if (!ended) {
      stopBy(System.nanoTime() + STOP_NANOS);
    }
  }

  /** Stops the statement, and returns whether it has ended by a time of {@link System#nanoTime}. */
  boolean stopBy(long deadlineNanos) {
    boolean interrupted = false;
    lock.lock();
    try {
      if (!ended) {
        cancel();
      }
      for (long left; !ended && (left = deadlineNanos - System.nanoTime()) > 0; ) {
        try {
          readable.await(left, TimeUnit.NANOSECONDS);
        } catch (InterruptedException kept) {
          interrupted = true;
        }
      }
      return ended;
    } finally {
      lock.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
