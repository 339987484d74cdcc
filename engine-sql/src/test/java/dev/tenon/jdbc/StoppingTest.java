package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Cancelling and closing from another thread. The timeout only turns a hang into a failure. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoppingTest {
  private static final int BATCH = 200_000;

  private static <T> FutureTask<T> inBackground(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  private static long count(Sql sql) throws SQLException {
    return Long.parseLong(sql.rows("SELECT count(*) FROM t").get(0));
  }

  @Test
  void oneCancelStopsABatchOfTextsAndNotTheNextCall() throws Exception {
    try (Sql sql = Sql.open("mem:batch-of-texts");
        Sql watcher = Sql.open("mem:batch-of-texts");
        Statement statement = sql.connection().createStatement()) {
      sql.run("CREATE TABLE t (n INTEGER)");
      for (int round = 0; round < 5; round++) {
        for (int i = 0; i < BATCH; i++) {
          statement.addBatch("INSERT INTO t VALUES (1)");
        }
        FutureTask<int[]> batch = inBackground(statement::executeBatch);
        while (count(watcher) < 10) {
          Thread.onSpinWait();
        }
        statement.cancel();
        long committed =
            assertThatThrownBy(batch::get)
                .cause()
                .asInstanceOf(InstanceOfAssertFactories.type(BatchUpdateException.class))
                .returns("57014", SQLException::getSQLState)
                .actual()
                .getUpdateCounts()
                .length;
        assertThat(statement.executeUpdate("DELETE FROM t")).isEqualTo(committed);
      }
    }
  }

  @Test
  void aPreparedBatchIsCancelledWhole() throws Exception {
    try (Sql sql = Sql.open("mem:")) {
      sql.run("CREATE TABLE t (n INTEGER PRIMARY KEY)", "INSERT INTO t VALUES (0)");
      PreparedStatement update =
          sql.connection().prepareStatement("UPDATE t SET n = n + 1 WHERE n >= ?");
      update.setInt(1, 0);
      for (int i = 0; i < BATCH; i++) {
        update.addBatch();
      }
      FutureTask<int[]> batch = inBackground(update::executeBatch);
      while (!batch.isDone()) {
        update.cancel();
      }
      assertThatThrownBy(batch::get).hasMessageContaining("cancelled");
      assertThat(sql.rows("SELECT n FROM t")).containsExactly("0");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void closingReturnsWhileAStatementIsStuckAndReleasesTheDatabaseLater(@TempDir Path directory)
      throws Exception {
    Path pipe = directory.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    Sql sql = Sql.open("mem:stuck");
    sql.run("CREATE TABLE t (n INTEGER)");
    FutureTask<Long> copy =
        inBackground(
            () -> sql.run("BEGIN", "INSERT INTO t VALUES (1)", "COPY t FROM '" + pipe + "'"));
    try (Sql other = Sql.open("mem:stuck")) {
      // Opening a pipe returns once its reader has it open too.
      OutputStream silent = Files.newOutputStream(pipe);
      try (silent) {
        sql.close();
        assertThat(sql.connection().isClosed()).isTrue();
      }
      assertThatThrownBy(copy::get).hasCauseInstanceOf(SQLException.class);
      other.run("INSERT INTO t VALUES (2)");
      assertThat(other.rows("SELECT n FROM t")).containsExactly("2");
    }
  }

  /** Once its plan is cached, a look-up by key runs on its caller's own thread. */
  private static PreparedStatement endlessLookUp(Sql sql) throws SQLException {
    sql.run(
        "CREATE TABLE t (k INTEGER PRIMARY KEY, s VARCHAR)",
        "INSERT INTO t SELECT n, 'a' FROM generate_series(1, 5000) AS g(n)");
    sql.run("INSERT INTO t VALUES (0, repeat('a', 4000000))");
    PreparedStatement lookUp =
        sql.connection().prepareStatement("SELECT s LIKE ? FROM t WHERE k = ?");
    lookUp.setString(1, "%" + "a_".repeat(100_000) + "b%");
    lookUp.setInt(2, 1);
    assertThat(Sql.rows(lookUp.executeQuery())).containsExactly("false");
    lookUp.setInt(2, 0);
    return lookUp;
  }

  @Test
  void aLookUpOnTheCallersThreadTimesOutAndIsStoppedByClosing() throws Exception {
    Sql sql = Sql.open("mem:");
    try (sql) {
      PreparedStatement lookUp = endlessLookUp(sql);
      lookUp.setQueryTimeout(1);
      assertThatThrownBy(lookUp::executeQuery).isInstanceOf(SQLTimeoutException.class);
      lookUp.setQueryTimeout(0);
      FutureTask<ResultSet> again = inBackground(lookUp::executeQuery);
      assertThatThrownBy(() -> again.get(200, TimeUnit.MILLISECONDS))
          .isInstanceOf(TimeoutException.class);
      sql.close();
      assertThatThrownBy(again::get).hasCauseInstanceOf(SQLException.class);
    }
  }
}
