package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.fail;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Connections to one database, and threads on which their statements can wait. */
final class Connections implements AutoCloseable {
  private final String url;
  private final List<Sql> opened = Collections.synchronizedList(new ArrayList<>());
  private final ExecutorService threads = Executors.newCachedThreadPool();

  /** Work for one of several threads. */
  interface Job {
    void run(Sql own, int number) throws Exception;
  }

  Connections(Path directory, String settings) {
    url = "jdbc:tenon:" + directory.resolve("shared.tenon") + "?" + settings;
  }

  /** A new connection that has run some statements. */
  Sql open(String... statements) throws SQLException {
    Sql sql = new Sql(url);
    opened.add(sql);
    sql.run(statements);
    return sql;
  }

  /** Starts a statement, and returns once it waits for a lock. The future gives its SQLState. */
  Future<String> blocked(Sql sql, String statement) throws InterruptedException {
    long before = lockWaiters();
    Future<String> state = threads.submit(() -> sql.stateOf(statement));
    while (lockWaiters() == before) {
      if (state.isDone()) {
        fail(statement + " did not wait");
      }
      Thread.sleep(2);
    }
    return state;
  }

  private static long lockWaiters() {
    return Thread.getAllStackTraces().values().stream()
        .filter(
            stack ->
                Stream.of(stack).anyMatch(frame -> frame.getClassName().endsWith(".CountDownLatch"))
                    && Stream.of(stack)
                        .anyMatch(frame -> frame.getClassName().endsWith(".LockTable")))
        .count();
  }

  /** Runs a job on so many threads at once, each with its own connection. */
  void inParallel(int count, Job job) throws Exception {
    List<Callable<Sql>> jobs = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int number = i;
      Sql own = open();
      jobs.add(
          () -> {
            try (own) {
              job.run(own, number);
            }
            return own;
          });
    }
    for (Future<Sql> ended : threads.invokeAll(jobs)) {
      ended.get();
    }
  }

  @Override
  public void close() throws SQLException {
    for (Sql sql : opened) {
      sql.close();
    }
    threads.shutdown();
  }
}
