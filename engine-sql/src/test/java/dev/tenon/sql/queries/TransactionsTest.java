package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionsTest {
  @TempDir Path directory;

  private String url(String settings) {
    return "jdbc:tenon:" + directory.resolve("test.tenon") + "?" + settings;
  }

  /** What connections should see, while one at a time writes. */
  private static final class Model {
    Map<Integer, Integer> committed = new TreeMap<>();
    int commits;
    Client writer;

    final class Client {
      final Sql sql;
      final Deque<Map<Integer, Integer>> savepoints = new ArrayDeque<>();
      boolean open;
      Map<Integer, Integer> view;
      int readAt;

      Client(Sql sql) {
        this.sql = sql;
      }

      Map<Integer, Integer> read() {
        if (open && view == null) {
          view = new TreeMap<>(committed);
          readAt = commits;
        }
        return open ? view : committed;
      }

      String write(Predicate<Map<Integer, Integer>> change) {

        Map<Integer, Integer> rows = new TreeMap<>(read());
        writer = open ? this : null;
        if (!change.test(rows)) {
          return "23505";
        } else if (open) {
          view = rows;
        } else {
          publish(rows);
        }
        return "ok";
      }

      /** Every change in this test makes rows differ, so a commit without one leaves them equal. */
      void publish(Map<Integer, Integer> rows) {
        commits += rows.equals(committed) ? 0 : 1;
        committed = rows;
      }

      void end(boolean commit) {
        if (writer == this && commit) {
          publish(view);
        }
        writer = writer == this ? null : writer;
        open = false;
        view = null;
        savepoints.clear();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void interleavedTransactionsAgreeWithAModel(long seed) throws SQLException {
    SplittableRandom random = new SplittableRandom(seed);
    Model model = new Model();
    List<Model.Client> clients = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      clients.add(
          model
          .new Client(
              new Sql(
                  url("lock_timeout=0&page_size=4KB&memory_limit=4MB&synchronous_commit=off"))));
    }
    clients
        .get(0)
        .sql
        .run(
            "CREATE TABLE t (k INTEGER PRIMARY KEY, v INTEGER)",
            "CREATE INDEX ON t (v)",
            "CREATE TABLE other (n INTEGER)");
    Set<String> outcomes = new HashSet<>();
    for (int step = 1; step < 1500; step++) {
      Model.Client client = clients.get(random.nextInt(clients.size()));
      int key = random.nextInt(12) * 500;
      int stamp = step;
      String statement;
      String expected = "ok";
      int choice = random.nextInt(14);
      boolean stale =
          model.writer != client && client.view != null && client.readAt != model.commits;
      if (choice < 5 && (stale || (model.writer != null && model.writer != client))) {
        continue;
      } else if (choice < 2) {
        statement = "INSERT INTO t VALUES (" + key + ", " + stamp + ")";
        expected = client.write(rows -> rows.putIfAbsent(key, stamp) == null);
      } else if (choice == 2) {
        statement =
            "INSERT INTO t SELECT n, "
                + stamp
                + " FROM generate_series("
                + key
                + ", "
                + (key + 300)
                + ") AS g(n) ON CONFLICT (k) DO UPDATE SET v = excluded.v";
        expected =
            client.write(
                rows ->
                    IntStream.rangeClosed(key, key + 300).peek(k -> rows.put(k, stamp)).sum() > 0);
      } else if (choice == 3) {
        statement = "UPDATE t SET v = v + 10000 WHERE k >= " + key;
        expected =
            client.write(
                rows -> {
                  rows.replaceAll((k, v) -> k >= key ? v + 10000 : v);
                  return true;
                });
      } else if (choice == 4 && !client.open) {
        statement = "DELETE FROM t WHERE k BETWEEN " + key + " AND " + (key + 700);
        expected =
            client.write(
                rows ->
                    rows.keySet().removeIf(k -> k >= key && k <= key + 700) || rows.size() >= 0);
      } else if (choice < 8) {
        boolean commit = random.nextBoolean();
        statement = !client.open ? "BEGIN" : commit ? "COMMIT" : "ROLLBACK";
        if (client.open) {
          client.end(commit);
        } else {
          client.open = true;
        }
      } else if (choice == 8 && model.writer == client) {
        statement = "SAVEPOINT s";
        client.savepoints.push(client.view);
      } else if (choice == 9 && !client.savepoints.isEmpty()) {
        statement = "ROLLBACK TO s";
        client.view = client.savepoints.peek();
      } else {
        Map<Integer, Integer> rows = client.read();
        assertThat(client.sql.value("SELECT count(*), coalesce(sum(k::BIGINT * v), 0) FROM t"))
            .as("step %d", step)
            .isEqualTo(
                rows.size()
                    + "|"
                    + rows.entrySet().stream()
                        .mapToLong(row -> (long) row.getKey() * row.getValue())
                        .sum());
        assertThat(client.sql.rows("SELECT v FROM t WHERE k = " + key))
            .isEqualTo(Stream.ofNullable(rows.get(key)).map(String::valueOf).toList());
        continue;
      }
      assertThat(client.sql.stateOf(statement))
          .as("step %d: %s", step, statement)
          .isEqualTo(expected);
      outcomes.add(expected);
    }
    assertThat(outcomes).containsExactlyInAnyOrder("ok", "23505");
    for (Model.Client client : clients) {
      assertThat(client.sql.rows("CHECK DATABASE")).isEmpty();
      client.sql.close();
    }
    try (Sql sql = new Sql(url("read_only=on"))) {
      assertThat(sql.rows("SELECT * FROM t ORDER BY k"))
          .isEqualTo(
              model.committed.entrySet().stream()
                  .map(row -> row.getKey() + "|" + row.getValue())
                  .toList());
    }
  }

  @Test
  void threadsThatMoveMoneyLoseNoUpdateAndReadersSeeTheSameTotal() throws Exception {
    try (Sql sql = new Sql(url("synchronous_commit=off"))) {
      sql.run(
          "CREATE TABLE account (id INTEGER PRIMARY KEY, balance INTEGER, moves INTEGER)",
          "INSERT INTO account VALUES (0, 50, 0), (1, 50, 0), (2, 0, 0)");
      Callable<Void> mover =
          () -> {
            try (Sql own = new Sql(url("synchronous_commit=off"))) {
              for (int done = 0; done < 100; ) {
                own.run("BEGIN");
                assertThat(own.value("SELECT sum(balance) FROM account")).isEqualTo("100");
                String state =
                    own.stateOf(
                        "UPDATE account SET balance = balance - 1, moves = moves + 1 WHERE id = 0");
                if (state.equals("ok")) {
                  own.run("UPDATE account SET balance = balance + 1 WHERE id = 1");
                  state = own.stateOf("COMMIT");
                }
                if (state.equals("ok")) {
                  own.run("UPDATE account SET moves = moves + 1 WHERE id = 2");
                  done++;
                } else {
                  assertThat(state).isEqualTo("40001");
                  own.run("ROLLBACK");
                }
              }
            }
            return null;
          };
      ExecutorService threads = Executors.newFixedThreadPool(4);
      for (Future<Void> result : threads.invokeAll(Collections.nCopies(4, mover))) {
        result.get();
      }
      threads.shutdown();
      assertThat(sql.sortedRows("SELECT * FROM account"))
          .containsExactly("0|-350|400", "1|450|0", "2|0|400");
    }
  }

  @Test
  void aTransactionLargerThanMemoryRollsBackToASavepointUnderAnOpenResult() throws SQLException {
    try (Connection db = DriverManager.getConnection(url("memory_limit=4MB"));
        Statement statement = db.createStatement();
        Statement reader = db.createStatement()) {
      statement.execute("CREATE TABLE t (k BIGINT PRIMARY KEY, s VARCHAR)");
      db.setAutoCommit(false);
      statement.execute(
          "INSERT INTO t SELECT n * 7919 % 200003, 'row number ' || n FROM generate_series(1, 200000) AS g(n)");
      Savepoint loaded = db.setSavepoint();
      assertThat(statement.executeUpdate("UPDATE t SET s = 'changed', k = k + 1"))
          .isEqualTo(200_000);
      ResultSet changed = reader.executeQuery("SELECT s FROM t");
      db.rollback(loaded);
      assertThat(statement.executeUpdate("UPDATE t SET s = 'again' WHERE k % 2 = 0"))
          .isGreaterThan(99_000);
      db.commit();
      int rows = 0;
      for (; changed.next(); rows++) {
        assertThat(changed.getString(1)).isEqualTo("changed");
      }
      assertThat(rows).isEqualTo(200_000);
      assertThat(statement.executeQuery("SELECT 1 FROM t WHERE s = 'changed'").next()).isFalse();
      assertThat(statement.executeQuery("CHECK DATABASE").next()).isFalse();
    }
  }

  @Test
  void anInterruptedCallerStillCommitsAndKeepsItsInterrupt() throws SQLException {
    try (Sql sql = new Sql(url(""))) {
      sql.run("CREATE TABLE t (k SERIAL PRIMARY KEY)");
      Thread.currentThread().interrupt();
      for (int i = 0; i < 5; i++) {
        sql.run("INSERT INTO t DEFAULT VALUES");
      }
      assertThat(Thread.interrupted()).isTrue();
      assertThat(sql.value("SELECT max(k) FROM t")).isEqualTo("5");
    }
  }
}
