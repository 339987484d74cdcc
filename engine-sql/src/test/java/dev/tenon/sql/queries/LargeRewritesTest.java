package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The rewrites that only large tables get, beside DuckDB. Keys are NULL, repeated and unmatched.
 */
class LargeRewritesTest {
  private static final String[] TABLES = {
    """
    CREATE TABLE sale AS SELECT n, CASE WHEN n % 97 <> 0 THEN n * 7 % 50 END AS shop, n * 13 % 40 AS slot,
      CASE WHEN n % 11 <> 0 AND n * 7 % 50 <> 3 THEN CAST(n * 31 % 1000 AS DECIMAL(9,2)) END AS price,
      CAST(n % 9 AS INTEGER) AS quantity, 'tag ' || n % 3 AS tag, n * 3001 % 300007 AS scattered
    FROM generate_series(1, 300000) AS g(n)""",
    """
    CREATE TABLE shop AS SELECT n % 45 AS id, CASE WHEN n % 8 <> 0 THEN 'shop ' || n % 20 END AS name, n % 4 AS region, n AS area
    FROM generate_series(1, 55) AS g(n)""",
    "CREATE TABLE slot AS SELECT n AS id, 'part ' || n % 7 AS part, n % 3 AS shift FROM generate_series(0, 37) AS g(n)",
    "CREATE TABLE region AS SELECT n AS id, 'region ' || n AS name FROM generate_series(0, 3) AS g(n)",
    "CREATE TABLE visitor AS SELECT n AS id, 'visitor ' || n AS name FROM generate_series(1, 200000) AS g(n)"
  };

  private static final List<String> KEYS =
      List.of(
          "shop.name",
          "upper(shop.name)",
          "slot.part",
          "region.name",
          "sale.tag",
          "sale.quantity % 2",
          "sale.tag || slot.part",
          "slot.shift");

  private static final List<String> AGGREGATES =
      List.of(
          "count(*)",
          "count(price)",
          "sum(price)",
          "min(price)",
          "max(sale.tag)",
          "max(shop.area)",
          "sum(price - 1)",
          "round(CAST(avg(quantity) AS DOUBLE), 6)",
          "round(stddev(quantity), 6)",
          "sum(CASE WHEN slot.shift = 1 THEN price END)",
          "sum(CASE WHEN slot.shift = 1 THEN price WHEN shop.area > 30 THEN quantity ELSE 0 END)",
          "sum(CASE WHEN shop.name = 'shop 3' THEN 1 ELSE 0 END)",
          "count(*) FILTER (WHERE slot.part = 'part 2')",
          "min(CASE WHEN slot.shift = 2 THEN quantity ELSE slot.id END)",
          "sum(CASE WHEN quantity > 0 THEN 90 % quantity END)",
          "sum(shop.area)",
          "count(shop.name)");

  private static final List<String> CONDITIONS =
      List.of(
          "TRUE",
          "slot.shift < 2",
          "quantity > 1",
          "quantity < shop.area",
          "shop.area + slot.id > 20");

  private static Sql tenon;
  private static Sql peer;

  @BeforeAll
  static void load() throws SQLException {
    tenon = new Sql("jdbc:tenon:mem:");
    peer = new Sql("jdbc:duckdb:");
    tenon.run(TABLES);
    peer.run(TABLES);
  }

  @AfterAll
  static void close() throws SQLException {
    tenon.close();
    peer.close();
  }

  private static String planOfRightAnswer(String sql) throws SQLException {
    assertThat(tenon.comparableRows(sql)).as(sql).isEqualTo(peer.comparableRows(sql));
    return String.join(
        "\n", tenon.comparableRows("EXPLAIN " + sql).stream().map(String::valueOf).toList());
  }

  private static List<String> some(Random random, List<String> choices, int count) {
    return random.ints(0, choices.size()).distinct().limit(count).mapToObj(choices::get).toList();
  }

  @Test
  void groupingBeforeJoinsGivesTheSameGroups() throws SQLException {
    Random random = new Random(18);
    int queries = Integer.getInteger("queries", 24);
    int early = 0;
    for (int i = 0; i < queries; i++) {
      List<String> keys = some(random, KEYS, random.nextInt(4));
      List<String> items = new ArrayList<>(keys);
      items.addAll(some(random, AGGREGATES, 1 + random.nextInt(3)));
      String plan =
          planOfRightAnswer(
              "SELECT "
                  + String.join(", ", items)
                  + " FROM sale JOIN shop ON shop.id = sale.shop JOIN slot ON slot.id = sale.slot JOIN region ON region.id = shop.region WHERE "
                  + some(random, CONDITIONS, 1).get(0)
                  + (keys.isEmpty() ? "" : " GROUP BY " + String.join(", ", keys)));
      early += plan.split("Aggregate |Distinct ").length > 2 ? 1 : 0;
    }
    assertThat(early).isGreaterThan(queries / 4);
  }

  @Test
  void forcedJoinMeetsUngroupedRows() throws SQLException {
    String query = " part, sum(price) FROM sale JOIN slot ON slot.id = sale.slot GROUP BY part";

    assertThat(planOfRightAnswer("SELECT" + query).split("Aggregate ")).hasSize(3);
    assertThat(planOfRightAnswer("SELECT /*+ hybrid_hash */" + query).split("Aggregate "))
        .hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"JOIN", "LEFT JOIN"})
  void probeKeysFilterBuildInputThatWouldSpill(String join) throws SQLException {
    tenon.run("SET work_memory = '1MB'");
    try {
      String plan =
          planOfRightAnswer(
              "SELECT count(*), sum(length(name) * quantity) FROM sale "
                  + join
                  + " visitor ON visitor.id = sale.shop");

      assertThat(plan).contains("semi", "Distinct by");
      assertThat(
              planOfRightAnswer(
                  "SELECT count(*), sum(length(name) * quantity) FROM sale "
                      + join
                      + " visitor ON visitor.id = sale.scattered"))
          .doesNotContain("semi");
    } finally {
      tenon.run("RESET work_memory");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "row_number() OVER (PARTITION BY shop ORDER BY price DESC NULLS LAST, n) AS place FROM sale) AS r WHERE place <= 3",
        "row_number() OVER (PARTITION BY shop, tag ORDER BY price NULLS FIRST, n DESC) AS place FROM sale) AS r WHERE place = 2",
        "rank() OVER (PARTITION BY slot ORDER BY price NULLS LAST) AS place FROM sale) AS r WHERE place < 400",
        "rank() OVER (ORDER BY CAST(scattered AS DOUBLE) - 150000 DESC) AS place FROM sale) AS r WHERE 7 >= place"
      })
  void firstRanksAreFoundAmongTheContenders(String rest) throws SQLException {
    assertThat(planOfRightAnswer("SELECT count(*), sum(n), sum(n * place) FROM (SELECT n, " + rest))
        .contains("Keep what may rank");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"dense_rank() OVER w AS place, 1", "rank() OVER w AS place, count(*) OVER w"})
  void otherFunctionsSeeAllRows(String functions) throws SQLException {
    assertThat(
            planOfRightAnswer(
                "SELECT count(*), sum(other) FROM (SELECT "
                    + functions
                    + " AS other FROM sale WINDOW w AS (PARTITION BY slot ORDER BY quantity)) AS r WHERE place <= 2"))
        .doesNotContain("Keep what may rank");
  }

  @Test
  void keysThatHardlyRepeatAreStillGrouped() throws SQLException {
    planOfRightAnswer(
        "SELECT count(*), max(c), sum(s) FROM (SELECT count(*) AS c, sum(price) AS s FROM sale GROUP BY scattered % 280000, tag) AS g");
  }

  @Test
  void wideDecimalBecomesTheNearestDouble() throws SQLException {
    Random random = new Random(3);
    for (int i = 0; i < 50; i++) {
      int scale = random.nextInt(39);
      BigDecimal value =
          new BigDecimal(new BigInteger(1 + random.nextInt(125), random), scale).negate();
      assertThat(
              tenon.rows(
                  "SELECT CAST(CAST('"
                      + value.toPlainString()
                      + "' AS DECIMAL(38, "
                      + scale
                      + ")) AS DOUBLE) = CAST('"
                      + value.doubleValue()
                      + "' AS DOUBLE)"))
          .as(value.toPlainString())
          .containsExactly("true");
    }
  }
}
