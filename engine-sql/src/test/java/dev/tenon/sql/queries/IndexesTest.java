package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tables with indexes must answer as their twins without any do, whatever has been done to both.
 */
class IndexesTest {
  private static final String COLUMNS =
      "(id INTEGER NOT NULL, g INTEGER, s VARCHAR, d DECIMAL(30,2), f DOUBLE)";

  private static String rows(int from, int to) {
    return " SELECT n * 7919 % 1000003, nullif(n % 499, 0), 's' || n % 1013, (n % 301 - 150) * 1000000000000000000.25, n % 777 / 4e0 - 9 FROM generate_series("
        + from
        + ", "
        + to
        + ") AS x(n)";
  }

  private static void onBoth(Sql sql, String statement) throws SQLException {
    sql.run(statement.replace("@", "keyed"), statement.replace("@", "plain"));
  }

  private static Sql load(String settings) throws SQLException {
    Sql sql = new Sql("jdbc:tenon:mem:?page_size=4KB&" + settings);
    onBoth(sql, "CREATE TABLE @ " + COLUMNS);
    sql.run("ALTER TABLE keyed ADD PRIMARY KEY (id)", "CREATE INDEX ON keyed (g, s)");
    onBoth(sql, "INSERT INTO @" + rows(1, 30_000));
    sql.run("CREATE INDEX ON keyed (s)", "CREATE INDEX ON keyed (d)", "CREATE INDEX ON keyed (f)");
    sql.run(
        "CREATE TABLE few (a BIGINT, b VARCHAR)",
        "INSERT INTO few VALUES (7, 's7'), (7, 's506'), (NULL, 's1'), (8, NULL), (7919, 'x'), (-1, 's2')");
    return sql;
  }

  @Test
  void indexScansAgreeWithFullScansThroughEveryKindOfChange() throws SQLException {
    SplittableRandom random = new SplittableRandom(1);
    try (Sql sql = load("memory_limit=4MB")) {
      for (int round = 0, next = 30_001; round < 12; round++) {
        int added = round % 4 == 3 ? 9000 : random.nextInt(1, 900);
        onBoth(sql, "INSERT INTO @" + rows(next, next + added));
        next += added + 1;
        onBoth(sql, "UPDATE @ SET s = s || 'x', f = -f WHERE g = " + random.nextInt(499));
        onBoth(
            sql, "DELETE FROM @ WHERE id % " + (round == 7 ? 2 : 50) + " = " + random.nextInt(2));
        int n = random.nextInt(400);
        for (String condition :
            List.of(
                "id BETWEEN " + n * 999 + " AND " + (n * 999 + 2000),
                "g = " + n,
                "g IN (" + n + ", 3, NULL) AND s > 's5'",
                "s = 's" + n + "'",
                "'s" + n + "' <= s AND s < 's" + n + "1'",
                "d = " + (n % 301 - 150) + " * 1000000000000000000.25",
                "d < -148000000000000000000",
                "f > " + (n - 200) + " AND f <= " + (n - 199))) {
          assertThat(sql.plan("SELECT * FROM keyed WHERE " + condition))
              .as(condition)
              .containsAnyOf("Index scan", "'s");
          assertThat(sql.sortedRows("SELECT * FROM keyed WHERE " + condition))
              .as(condition)
              .isEqualTo(sql.sortedRows("SELECT * FROM plain WHERE " + condition));
        }
      }
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
      assertThat(sql.plan("SELECT * FROM keyed WHERE g > 3")).doesNotContain("Index scan");
    }
  }

  @Test
  void theIndexJoinIsChosenForFewRowsAndAgreesOnEveryKindOfJoin() throws SQLException {
    try (Sql sql = load("")) {
      onBoth(sql, "UPDATE @ SET f = 0 WHERE g = 7 AND id % 3 = 0");
      assertThat(sql.plan("SELECT * FROM few JOIN keyed ON a = id"))
          .contains("Join index_nested_loop");
      assertThat(sql.plan("SELECT * FROM plain JOIN keyed USING (id)"))
          .doesNotContain("Join index_nested_loop");
      sql.run("SET join_algorithm = 'index_nested_loop'");
      for (String query :
          List.of(
              "SELECT * FROM few JOIN @ ON a = g AND f < 100",
              "SELECT * FROM few LEFT JOIN @ ON a = g AND b = s",
              "SELECT * FROM few LEFT JOIN @ ON b = s AND a + 0 = id % 499",
              "SELECT * FROM few WHERE EXISTS (SELECT 1 FROM @ WHERE g = a AND s <> b)",
              "SELECT * FROM few WHERE NOT EXISTS (SELECT 1 FROM @ WHERE id = a)",
              "SELECT count(*), count(t.f), sum(t.id) FROM plain p LEFT JOIN @ t ON t.id = p.id + 7919 AND t.g < 50")) {
        List<String> expected = sql.sortedRows(query.replace("@", "plain"));
        assertThat(sql.sortedRows(query.replace("@", "keyed")))
            .as(query)
            .isEqualTo(expected)
            .isNotEmpty();
        assertThat(sql.value("SELECT join_algorithms FROM sys.last_query"))
            .as(query)
            .isEqualTo("index_nested_loop");
      }
    }
  }

  @Test
  void lateFetchesFindRowsThatAreStillInMemory() throws SQLException {
    try (Sql sql = load("materialization=early")) {
      onBoth(sql, "UPDATE @ SET s = 'moved' WHERE g < 9");
      String query =
          "SELECT a.s, b.s, b.d FROM plain a JOIN plain b ON a.id = b.id + 7919 WHERE a.g < 20";
      List<String> expected = sql.sortedRows(query);
      for (String method : List.of("sorted", "chunked", "partitioned")) {
        sql.run("SET materialization = 'late'", "SET fetch_method = '" + method + "'");
        assertThat(sql.plan(query)).contains("Fetch");
        assertThat(sql.sortedRows(query)).isEqualTo(expected);
      }
    }
  }

  @Test
  void aKeyTooLongForANodeIsRefused() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run(
          "CREATE TABLE t (s VARCHAR PRIMARY KEY)",
          "INSERT INTO t SELECT repeat('x', 8000) || n FROM generate_series(1, 400) AS g(n)");
      assertThatThrownBy(() -> sql.run("INSERT INTO t VALUES (repeat('x', 9000))"))
          .hasMessageContaining("page_size allows 8192");
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " DESC", " NULLS FIRST"})
  void anIndexThatCoversAQueryGivesTheTablesValues(String order) throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run(
          """
          CREATE TABLE plain AS SELECT n % 50 AS g, nullif(n * n * n * (n % 3 - 1), 0) AS whole,
            CAST(n - 2000 AS DECIMAL(38,2)) * 1000000000000000000 AS wide,
            CASE WHEN n % 7 > 0 THEN chr(1) || n || repeat('é', n % 3) END AS s, md5(n::text)::UUID AS u
          FROM generate_series(1::BIGINT, 4000) g(n)""",
          "CREATE TABLE keyed AS TABLE plain",
          "CREATE INDEX ON keyed (g, s@, whole@, wide@, u@)".replace("@", order));
      for (String query :
          List.of(
              "SELECT * FROM @ WHERE g IN (7, 7, 8)",
              "SELECT u, s FROM @ WHERE g = 3 AND whole < 0 ORDER BY s, u LIMIT 9")) {
        assertThat(sql.sortedRows(query.replace("@", "keyed")))
            .isEqualTo(sql.sortedRows(query.replace("@", "plain")))
            .isNotEmpty();
      }
      assertThat(sql.plan("ANALYZE SELECT * FROM keyed WHERE g = 7")).contains("the index alone");
    }
  }
}
