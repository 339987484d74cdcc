package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each level against the anomalies that it forbids, and those that it allows. */
@Timeout(60)
class IsolationTest extends SharedTable {

  /** A transaction that has begun by reading row 1. */
  private Sql reader(String level) throws SQLException {
    Sql sql = db.open("BEGIN ISOLATION LEVEL " + level);
    assertThat(sql.value("SELECT v FROM t WHERE k = 1")).isEqualTo("10");
    return sql;
  }

  @ParameterizedTest
  @CsvSource({"READ COMMITTED, 4|105", "REPEATABLE READ, 3|60", "SERIALIZABLE, 3|60"})
  void nothingIsSeenBeforeItsCommitAndOnlyReadCommittedSeesItAfter(String level, String later)
      throws SQLException {
    Sql sql = reader(level);
    other.run("BEGIN", "UPDATE t SET v = 25 WHERE k = 2", "INSERT INTO t VALUES (4, 40)");
    assertThat(sql.value("SELECT count(*), sum(v) FROM t")).isEqualTo("3|60");
    other.run("COMMIT");
    assertThat(sql.value("SELECT count(*), sum(v) FROM t")).isEqualTo(later);
    sql.run("COMMIT");
  }

  @ParameterizedTest
  @CsvSource({"READ COMMITTED, ok, 16", "REPEATABLE READ, 40001, 15", "SERIALIZABLE, 40001, 15"})
  void noUpdateIsLost(String level, String state, String value) throws Exception {
    Sql first = reader(level);
    Sql second = reader(level);
    first.run("UPDATE t SET v = v + 5 WHERE k = 1");
    Future<String> waiting = db.blocked(second, "UPDATE t SET v = v + 1 WHERE k = 1");
    first.run("COMMIT");
    assertThat(waiting.get()).isEqualTo(state);
    second.run("COMMIT");
    assertThat(other.value("SELECT v FROM t WHERE k = 1")).isEqualTo(value);
  }

  @Test
  void readCommittedJudgesItsConditionAgainAfterAWait() throws Exception {
    other.run("BEGIN", "UPDATE t SET v = 11 WHERE k = 1");
    Future<String> waiting =
        db.blocked(
            db.open("SET isolation = 'read committed'"), "DELETE FROM t WHERE v IN (10, 20)");
    other.run("COMMIT");
    assertThat(waiting.get()).isEqualTo("ok");
    assertThat(other.sortedRows("SELECT * FROM t")).containsExactly("1|11", "3|30");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "SELECT sum(v) FROM t; UPDATE t SET v = 0 WHERE k = 1; UPDATE t SET v = 0 WHERE k = 2",
        "SELECT * FROM t WHERE v > 90; INSERT INTO t VALUES (4, 91); INSERT INTO t VALUES (5, 92)",
        "SELECT * FROM t WHERE k IN (4, 5); INSERT INTO t VALUES (4, 0); INSERT INTO t VALUES (5, 0)",
        "SELECT * FROM t ORDER BY k DESC LIMIT 1; INSERT INTO t VALUES (4, 0); INSERT INTO t VALUES (5, 0)",
        "SELECT * FROM t WHERE v * random() < 0.0001; DELETE FROM t WHERE k = 1; DELETE FROM t WHERE k = 2",
        "INSERT INTO t VALUES (2, 0), (3, 0) ON CONFLICT DO NOTHING; DELETE FROM t WHERE k = 2; DELETE FROM t WHERE k = 3"
      })
  void onlySerializableRefusesWriteSkew(String read, String one, String another)
      throws SQLException {
    for (String level : List.of("READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE")) {
      other.run("DELETE FROM t", "INSERT INTO t VALUES (1, 10), (2, 20), (3, 30)");
      Sql first = db.open("BEGIN ISOLATION LEVEL " + level, "SELECT 1", read, one);
      Sql second =
          db.open("BEGIN", "SET TRANSACTION ISOLATION LEVEL " + level, "SELECT 1", read, another);
      first.run("COMMIT");
      assertThat(second.stateOf("COMMIT")).isEqualTo(level.equals("SERIALIZABLE") ? "40001" : "ok");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"read committed", "repeatable read", "serializable"})
  void threadsOnTheirOwnRowsNeverFailThroughCheckpointsAndRewrites(String level) throws Exception {
    other.run("DELETE FROM t", "INSERT INTO t SELECT n, 0 FROM generate_series(0, 79) AS g(n)");
    db.inParallel(
        4,
        (own, number) -> {
          own.run(
              "SET isolation = '" + level + "'",
              "SET lock_timeout = 0",
              "SET synchronous_commit = off");
          for (int round = 0; round < 100; round++) {
            own.run("BEGIN");
            assertThat(own.value("SELECT sum(v) FROM t WHERE k % 4 = " + number))
                .isEqualTo(String.valueOf(20 * round));
            own.run("UPDATE t SET v = v + 1 WHERE k % 4 = " + number, "COMMIT");
          }
        });
    assertThat(other.rows("SELECT DISTINCT v FROM t")).containsExactly("100");
    assertThat(other.rows("CHECK DATABASE")).isEmpty();
  }

  @Test
  void aTransactionThatBeginsByWritingHoldsBackOnlyCommitsThatChangeItsReads() throws Exception {
    Sql writer = db.open("BEGIN", "UPDATE t SET v = 11 WHERE k = 1", "SELECT v FROM t WHERE k = 2");
    other.run("UPDATE t SET v = 31 WHERE k = 3");
    Future<String> waiting = db.blocked(other, "UPDATE t SET v = v * 2 WHERE k = 2");
    writer.run("UPDATE t SET v = v + 1 WHERE k > 1", "COMMIT");
    assertThat(waiting.get()).isEqualTo("ok");
    assertThat(other.sortedRows("SELECT * FROM t")).containsExactly("1|11", "2|42", "3|32");
  }

  @Test
  void transactionsThatBeginByWritingNeverFailWhateverTheirOrder() throws Exception {
    db.inParallel(
        4,
        (own, number) -> {
          for (int round = 0; round < 40; round++) {
            own.run("BEGIN", "UPDATE t SET v = v - 1 WHERE k = " + (1 + number % 2));
            assertThat(own.value("SELECT sum(v) FROM t WHERE k < 3")).isEqualTo("29");
            own.run(
                "UPDATE t SET v = v + 1 WHERE k = " + (2 - number % 2),
                "COMMIT",
                "UPDATE t SET v = v + 1 WHERE k = 3");
          }
        });
    assertThat(other.sortedRows("SELECT * FROM t")).containsExactly("1|10", "2|20", "3|190");
  }

  @Test
  void aTransactionNestedInAnotherOnOneThreadDoesNotWait() throws SQLException {
    Sql outer = db.open("BEGIN", "UPDATE t SET v = 11 WHERE k = 1");
    db.open("SET lock_timeout = 0", "BEGIN", "INSERT INTO t VALUES (4, 40)", "COMMIT");
    outer.run("ROLLBACK");
    assertThat(other.value("SELECT sum(v) FROM t")).isEqualTo("100");
  }

  @Test
  void aDefinitionFailsOnlyTheTransactionsThatUseItsTable() throws SQLException {
    Sql unharmed = reader("SERIALIZABLE");
    other.run("CREATE TABLE u (n INTEGER)", "CHECKPOINT");
    unharmed.run("UPDATE t SET v = 21 WHERE k = 2", "CREATE INDEX ON t (v)", "COMMIT");
    Sql stale = reader("REPEATABLE READ");
    other.run("CREATE TABLE child (k INTEGER REFERENCES t)", "INSERT INTO child VALUES (3)");
    assertThat(stale.stateOf("DELETE FROM t WHERE k = 3")).isEqualTo("40001");
  }

  @Test
  void theLevelIsChosenByJdbcOrBeforeTheFirstStatement() throws SQLException {
    try (Connection connection =
        DriverManager.getConnection("jdbc:tenon:mem:?isolation=repeatable read")) {
      assertThat(connection.getTransactionIsolation())
          .isEqualTo(Connection.TRANSACTION_REPEATABLE_READ);
      connection.setTransactionIsolation(Connection.TRANSACTION_READ_UNCOMMITTED);
      assertThat(connection.getTransactionIsolation())
          .isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
    }
    other.run("SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ COMMITTED");
    assertThat(other.value("SHOW isolation")).isEqualTo("read committed");
    assertThat(other.stateOf("SET TRANSACTION READ ONLY")).isEqualTo("25P01");
    Sql started = reader("SERIALIZABLE");
    assertThat(started.stateOf("SET TRANSACTION ISOLATION LEVEL READ COMMITTED"))
        .isEqualTo("25001");
    started.run("SET TRANSACTION READ ONLY");
    assertThat(started.stateOf("DELETE FROM t")).isEqualTo("25006");
  }
}
