package dev.tenon.core.schedule;

import com.google.common.base.Throwables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells a group of workers to stop, and why. The first cause wins. */
public final class Cancellation {
  /**
   * A batch of shorter strings takes only milliseconds, even if each is gone through many times.
   */
  private static final int LONG_BYTES = 1024;

  private static final Cancellation NEVER = new Cancellation();
  private static final ThreadLocal<@Nullable Cancellation> CURRENT = new ThreadLocal<>();

  private final @Nullable Cancellation parent;
  private final AtomicReference<@Nullable Throwable> cause = new AtomicReference<>();

  public Cancellation() {
    this.parent = null;
  }

  /** A cancellation of its own, which also fires when {@code parent} does. */
  Cancellation(Cancellation parent) {
    this.parent = parent;
  }

  /**
   * Throws if the statement that this thread works for must stop. It is for code that has no {@link
   * Worker} at hand and may run long: parsing, planning and kernels. It takes a few nanoseconds.
   */
  public static void poll() {
    current().check();
  }

  /** Polls before work on a string, unless that is too short to matter. */
  public static void pollIfLong(int bytes) {
    if (bytes >= LONG_BYTES) {
      poll();
    }
  }

  /** That of the statement that this thread works for; outside any, one that never fires. */
  public static Cancellation current() {
    Cancellation current = CURRENT.get();
    return current == null ? NEVER : current;
  }

  /** Runs a worker's task on this thread, as the one that {@link #poll} looks at. */
  void govern(Consumer<Worker> task, Worker worker) {
    Cancellation outer = CURRENT.get();
    CURRENT.set(this);
    try {
      task.accept(worker);
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Cancels at the user's wish. */
  public void cancel() {
    fail(new TenonException(SqlState.CANCELLED, "the statement was cancelled"));
  }

  /** Cancels with an unchecked exception or an error, which {@link #check} will throw. */
  public void fail(Throwable reason) {
    cause.compareAndSet(null, reason);
  }

  /** Throws the cause, if there is one. */
  public void check() {
    Throwable reason = cause.get();
    if (reason != null) {
      Throwables.throwIfUnchecked(reason);
      throw new IllegalStateException(reason);
    }
    if (parent != null) {
      parent.check();
    }
  }
}
