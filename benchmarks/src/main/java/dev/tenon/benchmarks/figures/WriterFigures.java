package dev.tenon.benchmarks.figures;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Threads that each read their own row, change it, pause and commit durably. */
final class WriterFigures {
  private static final int THREADS = 8;
  private static final Duration FIRST = Duration.ofSeconds(1);
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration MEASURED = Duration.ofSeconds(3);

  private final String url;
  private final AtomicLong commits = new AtomicLong();
  private final AtomicLong failures = new AtomicLong();

  private WriterFigures(String url) {
    this.url = url;
  }

  static void measure(Sheet sheet, Path scratch) throws SQLException {
    sheet.heading(
        "Commits a second, with a pause of 1 ms in each", THREADS + " threads", "1 thread");
    for (String level : List.of("serializable", "repeatable read", "read committed")) {
      WriterFigures run =
          new WriterFigures(
              "jdbc:tenon:" + scratch.resolve("writers.tenon") + "?isolation=" + level);
      try (Connection db = DriverManager.getConnection(run.url)) {
        Timing.run(
            db,
            "DROP TABLE IF EXISTS account",
            "CREATE TABLE account (id INTEGER PRIMARY KEY, n BIGINT)",
            "INSERT INTO account SELECT g, 0 FROM generate_series(0, 999) AS x(g)");
        double first = run.rate(THREADS, FIRST);
        run.rate(THREADS, WARM_UP);
        sheet.row(level, run.rate(THREADS, MEASURED), run.rate(1, MEASURED));
        sheet.note(
            "in the first second: "
                + Math.round(first)
                + "; transactions that failed: "
                + run.failures);
        sheet.checkSame(
            level, Timing.run(db, "SELECT sum(n) FROM account"), List.of(run.commits.toString()));
      }
    }
  }

  private double rate(int threads, Duration length) {
    long before = commits.get();
    long start = System.nanoTime();
    List<CompletableFuture<Void>> writers =
        IntStream.range(0, threads)
            .mapToObj(
                row ->
                    CompletableFuture.runAsync(
                        () -> write(row, start + length.toNanos()),
                        task -> new Thread(task).start()))
            .toList();
    writers.forEach(CompletableFuture::join);
    return (commits.get() - before) * 1e9 / (System.nanoTime() - start);
  }

  private void write(int row, long endNanos) {
    try (Connection db = DriverManager.getConnection(url);
        PreparedStatement read = db.prepareStatement("SELECT n FROM account WHERE id = ?");
        PreparedStatement update = db.prepareStatement("UPDATE account SET n = ? WHERE id = ?")) {
      db.setAutoCommit(false);
      read.setInt(1, row);
      update.setInt(2, row);
      while (System.nanoTime() - endNanos < 0) {
        try (ResultSet found = read.executeQuery()) {
          checkState(found.next(), "a row was lost");
          update.setLong(1, found.getLong(1) + 1);
          update.executeUpdate();
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
          db.commit();
          commits.incrementAndGet();
        } catch (SQLTransactionRollbackException clash) {
          failures.incrementAndGet();
          db.rollback();
        }
      }
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
