package dev.tenon.sql.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.setting.Settings;
import dev.tenon.sql.statement.CompiledQuery;
import dev.tenon.storage.device.MemoryVolume;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small statements run on their caller's thread, with plans that last. */
class BriefRunsTest {
  private final Open open = new Open(new MemoryVolume(), Settings.DEFAULTS);

  @BeforeEach
  void load() {
    open.run("CREATE TABLE t (k INTEGER PRIMARY KEY, g INTEGER, n INTEGER)");
    open.run("INSERT INTO t SELECT n, n * 7919 % 100003, 0 FROM generate_series(1, 100000) g(n)");
    open.run("CREATE INDEX ON t (g)");
  }

  @AfterEach
  void close() {
    open.close();
  }

  private boolean runsHere(String sql, Object... arguments) {
    open.run(sql, arguments);
    return open.session.lastRanBriefly();
  }

  private CompiledQuery plan(String sql) {
    return open.database
        .plans()
        .get(sql)
        .find(CompiledQuery.class, open.session.settings(), Map.of(), open.database.store().head());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT a.n, sum(b.k) FROM t a LEFT JOIN t b ON b.k = a.g WHERE a.k = @ GROUP BY a.n",
        "SELECT k FROM t WHERE g > @ ORDER BY g LIMIT 20",
        "SELECT b.n FROM t a JOIN t b ON b.k = a.g WHERE a.g BETWEEN @ AND 30",
        "SELECT * FROM t WHERE k = @ FOR UPDATE",
        "UPDATE t SET n = n + 1 WHERE g IN (@, 77)",
        "INSERT INTO t VALUES (@, 0, 0) ON CONFLICT (k) DO UPDATE SET n = t.n + 1"
      })
  void smallStatementsComeToNeedNoOtherThread(String form) {
    assertThat(IntStream.range(1, 30).filter(k -> runsHere(form.replace("@", "?"), k)).count())
        .isGreaterThan(15);
    assertThat(IntStream.range(1, 30).filter(k -> runsHere(form.replace("@", "" + k))).count())
        .isGreaterThan(15);
  }

  @Test
  void aStatementThatProvesLargeIsDoneOnceAndWhole() {
    open.run("CREATE SEQUENCE s");
    for (int most : new int[] {3, 3, 3, 100_000}) {
      assertThat(open.run("SELECT k FROM t WHERE k <= ?", most)).hasSize(most);
      open.run("UPDATE t SET n = n + 1 WHERE k <= ?", most);
      open.run("SELECT nextval('s') FROM t WHERE k <= ?", most);
    }
    assertThat(open.run("SELECT sum(n), nextval('s') FROM t")).containsExactly(100_009L, 100_010L);
  }

  @Test
  void aPlanOutlivesWhatDoesNotConcernIt() {
    String query = "SELECT n FROM t WHERE g = 5";
    open.run(query);
    CompiledQuery first = plan(query);
    List.of(
            "UPDATE t SET n = 1 WHERE g = 5",
            "CHECKPOINT",
            "CREATE TABLE u AS SELECT 1 AS a",
            "CREATE VIEW v AS TABLE u",
            "VACUUM")
        .forEach(open::run);
    assertThat(open.run(query)).containsExactly(1);
    assertThat(plan(query)).isNotNull().isSameAs(first);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP INDEX t_g_idx",
        "DELETE FROM t WHERE k > 100",
        "ALTER TABLE t ALTER n TYPE BIGINT",
        "CREATE TABLE first.t (n INTEGER, g INTEGER)",
        "CREATE VIEW first.t AS SELECT 1 AS n, 5 AS g",
        "UPDATE t SET k = -k WHERE k % 3 = 0"
      })
  void butNotWhatDoes(String change) {
    String query = "SELECT n FROM t WHERE g = 5";
    List.of("CREATE SCHEMA first", "SET search_path = first, public", query).forEach(open::run);
    assertThat(plan(query)).isNotNull();
    open.run(change);
    assertThat(plan(query)).isNull();
  }
}
