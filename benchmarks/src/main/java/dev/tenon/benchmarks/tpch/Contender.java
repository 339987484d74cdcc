package dev.tenon.benchmarks.tpch;

import com.google.common.util.concurrent.Futures;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An engine with its open connection. */
final class Contender implements AutoCloseable {
  final Engine engine;
  final String version;
  private final Connection connection;
  private final @Nullable Duration timeout;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  Contender(Engine engine, Connection connection, @Nullable Duration timeout) throws SQLException {
    this.engine = engine;
    this.connection = connection;
    this.timeout = timeout;
    version = connection.getMetaData().getDatabaseProductVersion();
  }

  /** Runs a query once, from its text to its last row, and records the outcome. */
  void run(String sql, Measurement into, boolean timed) {
    if (!into.succeeded()) {
      return;
    }
    String adapted = engine.adapt(sql);
    AtomicBoolean expired = new AtomicBoolean();
    try (Statement statement = connection.createStatement()) {
      // SQLite's setQueryTimeout bounds only waits for locks, so every engine is cancelled instead.
      Future<?> alarm =
          timeout == null
              ? Futures.immediateVoidFuture()
              : timer.schedule(
                  () -> {
                    expired.set(true);
                    statement.cancel();
                    return true;
                  },
                  timeout.toMillis(),
                  TimeUnit.MILLISECONDS);
      try {
        long start = System.nanoTime();
        Answer answer = Answer.fetch(statement, adapted);
        double millis = (System.nanoTime() - start) / 1e6;
        if (into.answers.isEmpty()) {
          into.firstMillis = millis;
        }
        if (timed) {
          into.runMillis.add(millis);
        }
        into.answers.add(answer);
      } finally {
        alarm.cancel(false);
      }
      into.counters = engine.counters(connection);
    } catch (SQLException e) {
      into.timedOut = expired.get();
      into.error = into.timedOut ? null : String.valueOf(e.getMessage());
    }
  }

  boolean startModelledPass() {
    try {
      return engine.startModelledPass(connection);
    } catch (SQLException e) {
      throw new IllegalStateException("cannot turn the page cache off", e);
    }
  }

  @Override
  public void close() throws SQLException {
    timer.shutdownNow();
    connection.close();
  }
}
