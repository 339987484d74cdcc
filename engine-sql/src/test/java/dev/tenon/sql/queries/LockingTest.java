package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class LockingTest extends SharedTable {

  private Sql begin(String... statements) throws SQLException {
    Sql sql = db.open("BEGIN ISOLATION LEVEL READ COMMITTED");
    sql.run(statements);
    return sql;
  }

  @Test
  void aDeadlockUndoesOneTransactionAndTheOtherGoesOn() throws Exception {
    Sql first = begin("UPDATE t SET v = 1 WHERE k = 1");
    Sql second = begin("UPDATE t SET v = 2 WHERE k = 2");
    Future<String> waiting = db.blocked(first, "UPDATE t SET v = v + 1 WHERE k = 2");
    assertThat(second.stateOf("UPDATE t SET v = 2 WHERE k = 1")).isEqualTo("40P01");
    assertThat(waiting.get()).isEqualTo("ok");
    assertThat(second.stateOf("SELECT * FROM t")).isEqualTo("25P02");
    assertThat(second.stateOf("COMMIT")).isEqualTo("25P02");
    first.run("COMMIT");
    assertThat(second.sortedRows("SELECT * FROM t")).containsExactly("1|1", "2|21", "3|30");
  }

  @Test
  void waitersForARowAreServedInTheirOrder() throws Exception {
    Sql holder = begin("UPDATE t SET v = 0 WHERE k = 1");
    List<Future<String>> waiting = new ArrayList<>();
    for (int digit = 1; digit <= 6; digit++) {
      waiting.add(db.blocked(db.open(), "UPDATE t SET v = v * 10 + " + digit + " WHERE k = 1"));
    }
    holder.run("COMMIT");
    for (Future<String> state : waiting) {
      assertThat(state.get()).isEqualTo("ok");
    }
    assertThat(other.value("SELECT v FROM t WHERE k = 1")).isEqualTo("123456");
  }

  @Test
  void lockedRowsAreRefusedSkippedOrAwaited() throws Exception {
    Sql holder = begin();
    assertThat(holder.rows("SELECT * FROM t ORDER BY k LIMIT 1 FOR UPDATE"))
        .containsExactly("1|10");
    assertThat(holder.rows("SELECT * FROM t FOR SHARE")).hasSize(3);
    holder.run(
        "ROLLBACK",
        "BEGIN",
        "SELECT * FROM t WHERE k = 1 FOR NO KEY UPDATE",
        "SELECT v FROM t x WHERE x.k = 2 FOR SHARE OF x");
    assertThat(other.stateOf("SELECT * FROM t WHERE k = 1 FOR SHARE NOWAIT")).isEqualTo("55P03");
    assertThat(other.rows("SELECT k FROM t ORDER BY k LIMIT 1 FOR SHARE SKIP LOCKED"))
        .containsExactly("2");
    assertThat(other.rows("SELECT k FROM t ORDER BY k LIMIT 1 FOR UPDATE SKIP LOCKED"))
        .containsExactly("3");
    assertThat(
            other.rows("SELECT k FROM t WHERE k = (SELECT min(k) FROM t) FOR UPDATE SKIP LOCKED"))
        .isEmpty();
    assertThat(other.rows("SELECT * FROM t a JOIN t b ON b.k = a.k + 2 FOR UPDATE OF b NOWAIT"))
        .containsExactly("1|10|3|30");
    Future<String> waiting = db.blocked(other, "DELETE FROM t WHERE k = 2");
    holder.run("COMMIT");
    assertThat(waiting.get()).isEqualTo("ok");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "SELECT count(*) FROM t FOR UPDATE; 0A000",
        "SELECT DISTINCT v FROM t FOR UPDATE; 0A000",
        "SELECT k FROM t UNION SELECT v FROM t FOR UPDATE; 0A000",
        "SELECT * FROM (SELECT * FROM t) x FOR UPDATE; 0A000",
        "SELECT * FROM t a, t b ORDER BY 3 FOR UPDATE; 0A000",
        "SELECT * FROM t FOR UPDATE OF u; 42P01",
        "LOCK TABLE t; 25P01"
      })
  void whatCannotBeLockedIsRefused(String statement, String state) {
    assertThat(other.stateOf(statement)).isEqualTo(state);
  }

  @ParameterizedTest
  @ValueSource(strings = {"read committed", "serializable"})
  void workersThatSkipLockedRowsTakeEachJobOnce(String level) throws Exception {
    other.run("DELETE FROM t", "INSERT INTO t SELECT n, 0 FROM generate_series(1, 40) AS g(n)");
    db.inParallel(
        4,
        (own, number) -> {
          for (int round = 0; round < 10; round++) {
            own.run("BEGIN ISOLATION LEVEL " + level);
            String job =
                own.value("SELECT k FROM t WHERE v = 0 ORDER BY k LIMIT 1 FOR UPDATE SKIP LOCKED");
            own.run("UPDATE t SET v = v + 1 WHERE k = " + job, "COMMIT");
          }
        });
    assertThat(other.rows("SELECT DISTINCT v FROM t")).containsExactly("1");
  }

  @Test
  void aTableLockKeepsOutWritersButNotReaders() throws Exception {
    Sql holder = begin("LOCK TABLE t IN SHARE MODE");
    begin("LOCK t IN SHARE MODE NOWAIT", "COMMIT");
    assertThat(begin().stateOf("LOCK TABLE t NOWAIT")).isEqualTo("55P03");
    assertThat(other.value("SELECT count(*) FROM t")).isEqualTo("3");
    Future<String> waiting = db.blocked(other, "INSERT INTO t VALUES (4, 40)");
    holder.run("COMMIT");
    assertThat(waiting.get()).isEqualTo("ok");
  }

  @Test
  void rollingBackToASavepointFreesItsRows() throws SQLException {
    begin("DELETE FROM t WHERE k = 1", "SAVEPOINT s", "DELETE FROM t WHERE k = 2", "ROLLBACK TO s");
    other.run("SET lock_timeout = 0", "DELETE FROM t WHERE k = 2");
    assertThat(other.stateOf("DELETE FROM t WHERE k = 1")).isEqualTo("55P03");
  }

  @ParameterizedTest
  @CsvSource({
    "READ COMMITTED, COMMIT, 23505",
    "REPEATABLE READ, COMMIT, 23505",
    "SERIALIZABLE, COMMIT, 40001",
    "SERIALIZABLE, ROLLBACK, ok"
  })
  void aKeyThatAnotherHasAddedWaitsForItsEnd(String level, String end, String state)
      throws Exception {
    Sql first = begin("INSERT INTO t VALUES (4, 1)");
    Future<String> waiting =
        db.blocked(
            db.open("BEGIN ISOLATION LEVEL " + level, "SELECT 1"), "INSERT INTO t VALUES (4, 2)");
    first.run(end);
    assertThat(waiting.get()).isEqualTo(state);
  }

  @Test
  void aParentAndItsChildCannotPassEachOther() throws Exception {
    other.run("CREATE TABLE child (k BIGINT REFERENCES t)");
    Sql adder = begin("INSERT INTO child VALUES (1)");
    other.run("UPDATE t SET v = 11 WHERE k = 1");
    Future<String> deletion = db.blocked(other, "DELETE FROM t WHERE k = 1");
    adder.run("COMMIT");
    assertThat(deletion.get()).isEqualTo("23503");
    Sql deleter = begin("DELETE FROM t WHERE k = 2");
    Future<String> insertion = db.blocked(other, "INSERT INTO child VALUES (2)");
    deleter.run("COMMIT");
    assertThat(insertion.get()).isEqualTo("23503");
  }

  @Test
  void identityValuesAreDistinctWithoutAWaitAndRollBackWhereTheyCan() throws SQLException {
    other.run("CREATE TABLE s (id SERIAL)");
    String insert = "INSERT INTO s DEFAULT VALUES";
    Sql first = begin(insert);
    Sql second = begin(insert);
    first.run(insert, "ROLLBACK");
    second.run("COMMIT");
    assertThat(other.value(insert + " RETURNING id")).isEqualTo("3");
    assertThat(other.sortedRows("SELECT id FROM s")).containsExactly("2", "3");
  }

  @Test
  void aLargeStatementWaitsForOtherWritersAndThenRunsOnce() throws Exception {
    Sql small = begin("INSERT INTO t VALUES (0, 0)");
    Sql large = begin("DELETE FROM t WHERE k = 3");
    Future<String> waiting =
        db.blocked(large, "INSERT INTO t SELECT n, 1 FROM generate_series(3, 20000) AS g(n)");
    small.run("COMMIT");
    assertThat(waiting.get()).isEqualTo("ok");
    large.run("COMMIT");
    assertThat(other.value("SELECT count(*), sum(v) FROM t")).isEqualTo("20001|20028");
  }
}
