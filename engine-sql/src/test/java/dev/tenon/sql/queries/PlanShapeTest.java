package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the planner makes of queries. A timeout here stands for work that would never end. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PlanShapeTest {
  private static Sql sql;

  @BeforeAll
  static void load() throws SQLException {
    sql = new Sql("jdbc:tenon:mem:?page_size=4KB&page_cache=off");
    sql.run(
        "CREATE TABLE ten (d INTEGER NOT NULL)",
        "INSERT INTO ten VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
        "CREATE TABLE fact AS SELECT n, n % 100 AS item, 'row ' || n::text AS note FROM (SELECT a.d + 10 * (b.d + 10 * (c.d + 10 * d.d)) AS n FROM ten a, ten b, ten c, ten d) x ORDER BY n");
  }

  @AfterAll
  static void close() throws SQLException {
    sql.close();
  }

  private static String chain(int count, IntFunction<String> part, String separator) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
  }

  @Test
  void smallerInputIsBuiltWhicheverComesFirstAndItsKeysFilterTheScan() throws SQLException {
    for (String from : List.of("ten JOIN fact", "fact JOIN ten")) {
      String plan = sql.plan("ANALYZE SELECT max(note) FROM " + from + " ON d = n");
      assertThat(plan)
          .containsSubsequence(
              "Scan fact", "actual rows: 10)", "pages skipped", "join filters on: n", "Scan ten");
      assertThat(sql.last("pages_read")).isEqualTo(2);
    }
  }

  @Test
  void keysFarApartSkipThePagesBetweenThemOfATableInKeyOrder() throws SQLException {
    sql.run(
        "CREATE TABLE spread AS SELECT CAST(g * 25 AS INTEGER) AS k FROM generate_series(0, 399999) AS x(g) ORDER BY 1",
        "CREATE TABLE ends (k INTEGER NOT NULL)",
        "INSERT INTO ends VALUES (0), (9999975)");
    assertThat(sql.plan("ANALYZE SELECT spread.k FROM spread JOIN ends USING (k)"))
        .containsSubsequence("Scan spread", "actual rows: 2)", "Scan ends");
    assertThat(sql.last("pages_read")).isLessThan(20);
  }

  @Test
  void joinFilterPassesThroughAnAggregateIntoItsScan() throws SQLException {
    String plan =
        sql.plan(
            "ANALYZE SELECT d FROM ten WHERE d = 3 AND 0 < (SELECT sum(n) FROM fact WHERE item = d)");
    assertThat(plan)
        .containsOnlyOnce("Scan fact")
        .containsPattern("Scan fact.*actual rows: 100\\)");
  }

  @Test
  void conditionsReachTheScansAndMakeAnOuterJoinInner() throws SQLException {
    assertThat(
            sql.plan(
                "SELECT n FROM ten LEFT JOIN (SELECT n, item + 1 AS next FROM fact) f ON d = n WHERE next = 4"))
        .contains(", inner, ", "where item + 1 = 4")
        .doesNotContain("Filter", "note");
  }

  @Test
  void estimatesSeeColumnsThatGoTogether() throws SQLException {
    assertThat(sql.plan("SELECT n FROM fact WHERE item < 50 AND n % 100 >= 50"))
        .containsPattern("estimated rows: \\d\\)");
    assertThat(sql.plan("SELECT n FROM fact WHERE note LIKE '%7'"))
        .containsPattern("estimated rows: (1,[0-3]|[7-9])\\d\\d\\)");
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 64})
  void manyTablesAreJoinedWithoutAProduct(int tables) throws SQLException {
    String query =
        "SELECT count(*) FROM "
            + chain(tables, i -> "ten t" + i, ", ")
            + " WHERE "
            + chain(tables - 1, i -> "t" + i + ".d = 9 - t" + (i + 1) + ".d", " AND ");
    assertThat(sql.value(query)).isEqualTo("10");
    assertThat(sql.plan(query)).doesNotContain("Join block_nested_loop");
  }

  @Test
  void nestedProjectionsDoNotGrowExponentially() throws SQLException {
    String nested =
        chain(30, i -> "(SELECT d + d - d AS d FROM ", "")
            + "ten"
            + chain(30, i -> " WHERE d > 0) x" + i, "");
    assertThat(sql.value("SELECT count(*) FROM " + nested + " WHERE d > 6")).isEqualTo("3");
    assertThat(sql.value("SELECT (SELECT d FROM " + nested + " WHERE d > 8)")).isEqualTo("9");
  }

  private static long scans(String query) throws SQLException {
    return sql.plan(query).lines().filter(line -> line.contains("Scan fact")).count();
  }

  @Test
  void aQueryThatIsUsedTwiceIsComputedOnceWhereThatIsCheaper() throws SQLException {
    String twice = ") SELECT * FROM q a JOIN q b ON a.item = b.item + 1";
    assertThat(scans("WITH q AS (SELECT item, sum(n) FROM fact GROUP BY item" + twice)).isOne();
    assertThat(scans("WITH q AS (SELECT item FROM fact" + twice)).isEqualTo(2);
    assertThat(scans("WITH q AS MATERIALIZED (SELECT item FROM fact" + twice)).isOne();
    assertThat(scans("WITH q AS NOT MATERIALIZED (SELECT item, random() FROM fact" + twice))
        .isOne();
  }

  @Test
  void aSharedResultSpills() throws SQLException {
    sql.run("SET work_memory = '1MB'");
    assertThat(
            sql.value(
                "WITH q AS MATERIALIZED (SELECT n, repeat(note, 40) AS pad FROM fact) SELECT (SELECT count(pad) FROM q) + (SELECT sum(length(pad)) FROM q WHERE n < 10)"))
        .isEqualTo("12000");
    assertThat(sql.last("bytes_spilled")).isPositive();
    sql.run("RESET work_memory");
  }

  @Test
  void aRecursionThatOnlyItsLimitEndsIsNotComputedInFull() throws SQLException {
    assertThat(
            sql.rows(
                "WITH RECURSIVE r(n) AS MATERIALIZED (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r LIMIT 3"))
        .containsExactly("1", "2", "3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT sum(n) FROM fact GROUP BY CUBE (item, note)",
        "SELECT median(n) FROM fact GROUP BY GROUPING SETS ((item), (note), ())",
        "SELECT count(DISTINCT item), count(DISTINCT note), sum(n) FROM fact"
      })
  void aGroupingReadsItsInputOnce(String query) throws SQLException {
    assertThat(scans(query)).isOne();
  }

  @Test
  void whatCannotChangeTheResultIsDropped() throws SQLException {
    sql.run(
        "CREATE TABLE kind (id INTEGER PRIMARY KEY, name VARCHAR)",
        "INSERT INTO kind VALUES (1, 'a'), (2, 'b')");
    assertThat(scans("SELECT n FROM fact WHERE item = 1 AND item > 3")).isZero();
    assertThat(
            scans(
                "SELECT n FROM (SELECT n, 'a' AS k FROM fact UNION ALL SELECT n, 'b' FROM fact) u WHERE k = 'b'"))
        .isOne();
    assertThat(sql.plan("SELECT n FROM fact LEFT JOIN kind ON id = item")).doesNotContain("kind");
    assertThat(sql.plan("SELECT n FROM fact LEFT JOIN kind ON name = note")).contains("Scan kind");
    assertThat(
            sql.plan("SELECT name, count(*) FROM fact JOIN kind ON id = item GROUP BY name, item"))
        .contains(" by item,");
  }

  @Test
  void aFilterThatKeepsTheKeysInUseIsNotTakenToSpreadOverAllKeys() throws SQLException {
    sql.run(
        "CREATE TABLE calendar AS SELECT g AS d, g / 100 AS period FROM generate_series(-2000, 1999) s(g)");
    assertThat(
            sql.plan("SELECT n FROM fact JOIN calendar ON d = item WHERE period = 0 AND d >= 0")
                .lines()
                .findFirst()
                .orElseThrow())
        .containsPattern("estimated rows: ([7-9]|1[0-3]),\\d{3}");
  }

  @Test
  void explainGivesALineToAnOperatorInTheQuerysOwnNames() throws SQLException {
    assertThat(sql.plan("SELECT t.d + f.n AS total FROM ten t JOIN fact f ON t.d = f.item").lines())
        .map(line -> line.replaceAll("  \\(estimated rows: [\\d,]+\\)", ""))
        .containsExactly(
            "Compute d + n AS total",
            "+- Join hybrid_hash, inner, on d = item",
            "   +- Scan fact f: n, item",
            "   +- Scan ten t: d");
  }
}
