package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Queries whose plain plan tests every pair of rows. Their modelled time counts each pair, so it
 * shows how they grow without a clock.
 */
class PlanGrowthTest {
  private static final int ROWS = 2000;
  private static Sql small;
  private static Sql large;

  @BeforeAll
  static void load() throws SQLException {
    small = open(ROWS);
    large = open(10 * ROWS);
  }

  private static Sql open(int rows) throws SQLException {
    Sql sql = new Sql("jdbc:tenon:mem:?device=nvme&threads=1");
    sql.run(
        "CREATE TABLE t AS SELECT g AS id, g * 7 %% %1$d AS a, nullif(g * 13 %% %1$d, 5) AS b, g %% 3 AS ward, g / (%1$d / 2) AS half FROM generate_series(1, %1$d) s(g)"
            .formatted(rows));
    return sql;
  }

  @AfterAll
  static void close() throws SQLException {
    small.close();
    large.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t x JOIN t y ON y.id = x.a OR y.id = x.b",
        "t x LEFT JOIN t y ON y.id IN (x.a, x.b, x.id % 1000)",
        "t x FULL JOIN t y ON y.id = x.a OR y.b = x.b AND y.ward = 1",
        "t x JOIN t y ON x.ward = y.ward AND (y.id = x.a OR y.a = x.b)",
        "t x WHERE EXISTS (SELECT 1 FROM t y WHERE y.id = x.a OR y.id = x.b)",
        "t x WHERE NOT EXISTS (SELECT 1 FROM t y WHERE y.b = -x.a OR y.b IS NULL AND x.id = 1)",
        "t x JOIN t y ON x.b = y.b OR x.b IS NULL AND y.b IS NULL",
        "t x LEFT JOIN t y ON y.b IS NULL AND x.b IS NULL OR y.b = x.b WHERE y.id > 0 OR x.id > 0",
        "t x JOIN t y ON NOT x.b IS DISTINCT FROM y.b",
        "t x WHERE (a, b) NOT IN (SELECT b, id FROM t)",
        "t x WHERE (a, b, id) NOT IN (SELECT b, id, a FROM t y WHERE y.ward = x.ward)",
        "t x WHERE (a, b) IN (SELECT b, id FROM t) OR id = 1",
        "t x WHERE b NOT IN (SELECT y.b + 1 FROM t y WHERE y.ward = x.ward)",
        "t x WHERE EXISTS (SELECT 1 FROM t y WHERE y.ward = x.ward AND y.id <> x.id)",
        "t x WHERE NOT EXISTS (SELECT 1 FROM t y WHERE y.half = x.half AND y.half <> x.half + 0)",
        "t x WHERE NOT EXISTS (SELECT 1 FROM t y WHERE y.ward = x.ward AND y.a > x.a)",
        "t x WHERE NOT EXISTS (SELECT 1 FROM t y WHERE y.ward = x.ward AND y.a > x.a AND y.id < x.id)",
        "t x WHERE a >= ALL (SELECT y.a FROM t y WHERE y.ward = x.ward)",
        "t x WHERE b > ALL (SELECT y.b FROM t y)",
        "t x WHERE (SELECT y.a FROM t y WHERE y.id < x.id ORDER BY y.id DESC LIMIT 1) > 0",
        "t x WHERE (SELECT y.a FROM t y WHERE y.ward = x.ward AND y.b >= x.a ORDER BY y.b, y.id LIMIT 1) > 0",
        "t x WHERE (SELECT y.a FROM t y WHERE y.id < x.id ORDER BY y.id LIMIT 1) > 0",
        "t x WHERE (SELECT max(y.id) FROM t y WHERE y.ward = x.ward AND y.id < x.id) > 0",
        "t x WHERE (SELECT sum(y.a) FROM t y WHERE y.id <= x.id) > 0",
        "t x LEFT JOIN LATERAL (SELECT y.a FROM t y WHERE y.id < x.id ORDER BY y.id DESC LIMIT 3) z ON true WHERE z.a > 0 OR x.id > 0",
        "t x ASOF JOIN t y ON x.ward = y.ward AND x.a >= y.id",
        "t x ASOF LEFT JOIN t y MATCH_CONDITION (x.a < y.id) ON x.ward = y.ward",
        "(WITH RECURSIVE w(n) AS (SELECT 1 UNION ALL SELECT y.id + 10 FROM w JOIN t y ON y.id = w.n) SELECT * FROM w) x",
        "(WITH RECURSIVE w(n) AS (SELECT 1 UNION SELECT y.id + 10 FROM w JOIN t y ON y.id = w.n JOIN t z ON z.a = y.a) SELECT * FROM w) x"
      })
  void tenTimesTheRowsTakeAboutTenTimesAsLong(String from) throws SQLException {
    String query = "SELECT count(*) FROM " + from;
    small.run(query);
    long before = small.last("modelled_ms * 1000");
    large.run(query);
    assertThat(large.last("modelled_ms * 1000"))
        .as(large.plan(query))
        .isBetween(3 * before, 25 * before);
  }

  @Test
  void indexOfEachBranchIsReserved() throws SQLException {
    String two = "SELECT count(*) FROM t x JOIN t y ON y.id = x.a OR y.a = x.id";
    large.run(two);
    long before = large.last("peak_memory_bytes");
    large.run(
        two
            + " OR y.id = x.id + 1 OR y.id = x.id + 2 OR y.id = x.id + 3"
            + " OR y.a = x.a + 1 OR y.a = x.a + 2 OR y.a = x.a + 3");
    assertThat(large.last("peak_memory_bytes") - before).isGreaterThan(6L * 24 * 10 * ROWS);
  }
}
