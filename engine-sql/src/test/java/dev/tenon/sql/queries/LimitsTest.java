package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Large statements work, and those past a limit are refused in plain words. */
class LimitsTest {
  private static String join(int count, String separator, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
  }

  private static String nest(int depth, String form) {
    String[] parts = form.split("#", 2);
    return parts[0].repeat(depth) + "n" + parts[1].repeat(depth);
  }

  private static String answer(String query) throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run("CREATE TABLE t AS SELECT n FROM generate_series(1, 100) AS g(n)");
      return sql.value(query);
    }
  }

  static Stream<Arguments> large() {
    return Stream.of(
        sample(
            "IN list",
            "SELECT count(*) FROM t WHERE n IN (" + join(10_000, ",", i -> "" + 2 * i) + ")",
            "50"),
        sample(
            "NOT IN list",
            "SELECT count(*) FROM t WHERE n::text NOT IN ("
                + join(10_000, ",", i -> "'" + 4 * i + "'")
                + ")",
            "75"),
        sample(
            "VALUES",
            "SELECT sum(a) FROM (VALUES "
                + join(10_000, ",", i -> "(" + i + ", 'x', TIME '10:00')")
                + ") v(a, b, c)",
            "49995000"),
        sample(
            "ORs",
            "SELECT count(*) FROM t WHERE "
                + join(1000, " OR ", i -> "(n = " + 5 * i + " AND n > " + i + ")"),
            "20"),
        sample(
            "long chain",
            "SELECT count(*) FROM t WHERE "
                + join(20_000, " OR ", i -> "NOT n + 1 BETWEEN 0 AND " + (50 + i) + " AND n < 61"),
            "11"),
        sample("sum", "SELECT max(" + join(1000, " + ", i -> "n") + ") FROM t", "100000"),
        sample(
            "unions",
            "SELECT count(*) FROM (" + join(1000, " UNION ALL ", i -> "SELECT " + i) + ") u",
            "1000"),
        sample("brackets", "SELECT max(" + nest(500, "(#)") + ") FROM t", "100"),
        sample("calls", "SELECT max(" + nest(200, "coalesce(#, 1)") + ") FROM t", "100"),
        sample(
            "subqueries",
            "SELECT max(n) FROM " + "(SELECT n FROM ".repeat(100) + "t" + ") x".repeat(100),
            "100"),
        sample(
            "WITH",
            "WITH c0 AS (SELECT n FROM t)"
                + join(
                    100,
                    "",
                    i ->
                        ", c"
                            + (i + 1)
                            + " AS (SELECT n FROM c"
                            + i
                            + " UNION SELECT n + 1 FROM c"
                            + i
                            + ")")
                + " SELECT count(*) FROM c100",
            "200"),
        sample(
            "joins",
            "SELECT count(*) FROM t t0 " + join(63, " ", i -> "JOIN t t" + (i + 1) + " USING (n)"),
            "100"));
  }

  static Stream<Arguments> tooLarge() {
    return Stream.of(
        sample("length", "SELECT 1" + " ".repeat(17 << 20), "54000"),
        sample("brackets", "SELECT " + nest(100_000, "(#)") + " FROM t", "54001"),
        sample("sum", "SELECT " + join(5000, " + ", i -> "n") + " FROM t", "54001"),
        sample("digits", "SELECT " + "9".repeat(3_000_000), "54000"),
        sample("NOT", "SELECT " + "NOT ".repeat(5000) + "true", "54001"),
        sample(
            "subqueries",
            "SELECT n FROM " + "(SELECT n FROM ".repeat(300) + "t" + ") x".repeat(300),
            "54001"),
        sample("tables", "SELECT 1 FROM " + join(300, ",", i -> "t t" + i), "54001"),
        sample("columns", "SELECT " + join(5000, ",", i -> "n") + " FROM t", "54011"),
        sample(
            "CUBE",
            "SELECT 1 FROM t GROUP BY CUBE (" + join(20, ",", i -> "n + " + i) + ")",
            "54001"),
        sample(
            "CUBEs",
            "SELECT 1 FROM t GROUP BY " + join(30, ",", i -> "CUBE (n + " + i + ")"),
            "54001"),
        sample(
            "BETWEEN",
            "SELECT "
                + "(".repeat(40)
                + "n > 0"
                + " BETWEEN false AND true)".repeat(40).replaceFirst(" BETWEEN false AND true", "")
                + " FROM t",
            "54001"),
        sample("NULLIF", "SELECT " + nest(60, "nullif(#, 0)") + " FROM t", "54001"),
        sample(
            "CASE",
            "SELECT " + nest(40, "CASE # WHEN 1 THEN 1 WHEN 2 THEN 2 END") + " FROM t",
            "54001"),
        sample(
            "correlated WITH",
            "SELECT (WITH c0 AS (SELECT t.n)"
                + join(
                    40,
                    "",
                    i ->
                        ", c"
                            + (i + 1)
                            + " AS (SELECT n FROM c"
                            + i
                            + " UNION ALL SELECT n FROM c"
                            + i
                            + ")")
                + " SELECT count(*) FROM c40) FROM t",
            "54001"));
  }

  private static Arguments sample(String name, String query, String outcome) {
    return Arguments.of(Named.of(name, query), outcome);
  }

  @ParameterizedTest
  @MethodSource("large")
  void largeStatementsAreAnswered(String query, String expected) throws SQLException {
    assertThat(answer(query)).isEqualTo(expected);
  }

  @ParameterizedTest
  @MethodSource("tooLarge")
  void statementsPastALimitAreRefusedByThatLimit(String query, String state) {
    assertThatThrownBy(() -> answer(query))
        .hasMessageContaining("at most")
        .hasFieldOrPropertyWithValue("SQLState", state);
  }
}
