package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table that is stored in a column's order, but for a few rows. */
class StoredOrderTest {
  private static final String GROUPING =
      "SELECT k, count(*), sum(v) FROM @ WHERE v % 5 <> 1 GROUP BY k";
  private static final String JOIN =
      "SELECT a.k, a.v, b.v FROM @ a JOIN @ b ON a.k = b.k WHERE b.v % 3 = 0 ORDER BY a.k";
  private static final String LISTING =
      "SELECT k FROM @ WHERE k NOT BETWEEN 900 AND 2000 AND k > 40 AND v % 997 > 300 ORDER BY k";

  @TempDir Path directory;

  private Sql open(String settings) throws SQLException {
    return new Sql(
        "jdbc:tenon:" + directory.resolve("db") + "?page_size=4KB&threads=3&" + settings);
  }

  private static void create(Sql sql, String layout) throws SQLException {
    String rows = "SELECT n / 3 AS k, n AS v FROM generate_series(1, 30000) AS g(n) ORDER BY ";
    sql.run(
        "CREATE TABLE t WITH (layout = '" + layout + "') AS " + rows + "n",
        "CREATE TABLE shuffled AS " + rows + "n * 7919 % 30011");
  }

  private static void change(Sql sql, String... statements) throws SQLException {
    for (String statement : statements) {
      sql.run(statement.replace("@", "t"), statement.replace("@", "shuffled"));
    }
  }

  private static void checkAnswers(Sql sql) throws SQLException {
    for (String query : List.of(GROUPING, JOIN, LISTING)) {
      assertThat(sql.sortedRows(query.replace("@", "t")))
          .as(query)
          .isEqualTo(sql.sortedRows(query.replace("@", "shuffled")));
    }
    assertThat(sql.rows(LISTING.replace("@", "t")))
        .isEqualTo(sql.rows(LISTING.replace("@", "shuffled")));
  }

  private static void checkPlansAndAnswers(Sql sql) throws SQLException {
    assertThat(sql.plan(GROUPING.replace("@", "t"))).contains("streamed by page");
    sql.run("SET join_algorithm = 'sort_merge'");
    assertThat(sql.plan("ANALYZE " + JOIN.replace("@", "t")))
        .contains("Join sort_merge", "already in key order");
    checkAnswers(sql);
    sql.run("RESET join_algorithm");
    assertThat(sql.plan(LISTING.replace("@", "t"))).contains("in stored order");
    checkAnswers(sql);
  }

  @ParameterizedTest
  @CsvSource({"row, on", "pax, off"})
  void aFewChangesKeepThePlansAndTheirAnswers(String layout, String cache) throws SQLException {
    try (Sql sql = open("page_cache=" + cache)) {
      create(sql, layout);
      checkPlansAndAnswers(sql);
      change(sql, "INSERT INTO @ VALUES (10001, 0)");
      checkPlansAndAnswers(sql);
      change(
          sql,
          "UPDATE @ SET v = v + 1 WHERE v % 101 = 0",
          "INSERT INTO @ VALUES (-5, 3), (20000, 3), (500, 3)",
          "DELETE FROM @ WHERE k BETWEEN 4000 AND 5000",
          "INSERT INTO @ VALUES (4500, 900)");
      checkPlansAndAnswers(sql);
    }
    try (Sql sql = open("page_cache=" + cache)) {
      change(sql, "UPDATE @ SET k = k - 700 WHERE v % 211 = 0");
      checkPlansAndAnswers(sql);
      assertThat(String.join(" ", sql.rows("EXPLAIN ANALYZE " + LISTING.replace("@", "t"))))
          .contains("rows merged into the order");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO @ VALUES (NULL, 3), (NULL, 8)",
        "UPDATE @ SET v = v + 1 WHERE v % 9 = 0"
      })
  void aNullOrManyChangesEndTheOrderForCachedPlansToo(String statement) throws SQLException {
    try (Sql sql = open("")) {
      create(sql, "row");
      checkPlansAndAnswers(sql);
      change(sql, statement);
      assertThat(sql.plan(GROUPING.replace("@", "t"))).doesNotContain("streamed by page");
      checkAnswers(sql);
    }
  }

  @Test
  void activeDisksGiveTheSameAnswers() throws SQLException {
    try (Sql sql = open("device=active-disks&offload=on")) {
      create(sql, "row");
      change(sql, "UPDATE @ SET v = v + 1 WHERE v % 101 = 0");
      checkAnswers(sql);
    }
  }
}
