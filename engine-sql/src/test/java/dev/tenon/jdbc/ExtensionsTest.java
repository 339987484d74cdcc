package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExtensionsTest {
  private enum Size {
    SMALL,
    LARGE
  }

  private record Parcel(int id, Size size, BigDecimal netPrice, Instant sentAt) {}

  private Sql sql;
  private TenonExtensions tenon;

  @BeforeEach
  void open() throws SQLException {
    sql = Sql.open("mem:extensions");
    tenon = sql.connection().unwrap(TenonExtensions.class);
    sql.run(
        "CREATE TABLE t (id INT PRIMARY KEY, name TEXT)",
        "INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, NULL), (4, 'b')");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  @Test
  void aFunctionServesEveryConnectionAndEveryKindOfStatement() throws SQLException {
    tenon.function(
        "tag", String.class, long.class, String.class, (text, n) -> n == 4 ? null : text + n);
    try (Sql other = Sql.open("mem:extensions")) {
      assertThat(other.rows("SELECT tag(name, id) FROM t"))
          .containsExactly("a1", "b2", "null", "null");
      assertThat(other.rows("INSERT INTO t VALUES (5, tag('x', 5)) RETURNING tag(name, 6)"))
          .containsExactly("x56");
      other.run(
          "UPDATE t SET name = TAG(name, 0) WHERE tag(name, id) = 'a1'",
          "CREATE VIEW v AS SELECT tag(name, id) FROM t WHERE id = 1");
      assertThat(other.rows("SELECT * FROM v")).containsExactly("a01");
    }
    sql.refuses("SELECT tag(id, name) FROM t", "42804", "TAG");
    sql.refuses("CREATE INDEX ON t (tag(name, id))", "42883");
    sql.refuses("CREATE ALIAS quit FOR \"java.lang.System.exit\"", "0A000");
  }

  @Test
  void registeringAgainReplacesCachedPlansAndLeavesStoredExpressionsAlone() throws SQLException {
    sql.run("CREATE INDEX ON t (upper(name))");
    String query = "SELECT count(*) FROM t WHERE upper(name) = 'B'";
    assertThat(sql.rows(query)).containsExactly("2");
    tenon.function("upper", String.class, String.class, text -> "B");
    assertThat(sql.rows(query)).containsExactly("3");
    tenon.function("upper", String.class, String.class, text -> "C");
    assertThat(sql.rows(query)).containsExactly("0");
  }

  @Test
  void codeThatThrowsFailsOnlyItsStatementAndIsNamed() throws SQLException {
    tenon.function("fussy", int.class, int.class, n -> 6 / (3 - n));
    tenon.aggregate("picky", String.class, Integer.class, Collectors.summingInt(Integer::parseInt));
    sql.run("BEGIN", "DELETE FROM t WHERE id = 4");
    assertThatThrownBy(() -> sql.run("UPDATE t SET id = fussy(id)"))
        .hasMessageContaining("function fussy failed")
        .hasRootCauseInstanceOf(ArithmeticException.class);
    sql.refuses("SELECT picky(name) FROM t", "38000", "aggregate picky", "NumberFormatException");
    sql.run("COMMIT");
    assertThat(sql.rows("SELECT id FROM t")).containsExactly("1", "2", "3");
    Sql.assertFails(
        () -> tenon.function("bad", Thread.class, int.class, thread -> 0),
        "22023",
        "java.lang.Thread");
  }

  @Test
  void anAggregateAgreesWithItsBuiltInTwinUnderEveryClause() throws SQLException {
    tenon.aggregate("joined", String.class, String.class, Collectors.joining(","));
    tenon.aggregate("total", long.class, long.class, Collectors.summingLong(n -> n));
    sql.run(
        "CREATE TABLE many AS SELECT n, n % 7 AS g, nullif(n * 31 % 11, 0) AS v FROM generate_series(1, 9000) n");
    for (String query :
        List.of(
            "SELECT g, total(v), total(DISTINCT v), total(n) FILTER (WHERE v > 5) FROM many GROUP BY ROLLUP (g) ORDER BY g",
            "SELECT total(v) FROM many WHERE n < 0",
            "SELECT total(v) OVER (PARTITION BY g ORDER BY n ROWS 2 PRECEDING) FROM many WHERE n < 99 ORDER BY n",
            "SELECT joined(v::text ORDER BY n DESC) FROM many GROUP BY g ORDER BY g")) {
      assertThat(sql.rows(query))
          .isEqualTo(sql.rows(query.replace("total", "sum").replace("joined", "string_agg")));
    }
  }

  @Test
  void aCollectionJoinsLikeATableAndIsReadAsItIsNow() throws SQLException {
    List<Parcel> parcels =
        new ArrayList<>(List.of(new Parcel(2, Size.LARGE, new BigDecimal("1.5"), Instant.EPOCH)));
    tenon.table("parcel", Parcel.class, parcels);
    String query =
        "SELECT name, size, net_price::decimal(4,2), sent_at FROM t JOIN parcel USING (id) ORDER BY id";
    assertThat(sql.rows(query)).containsExactly("b|LARGE|1.50|1970-01-01 00:00:00+00");
    IntStream.range(4, 5000).forEach(id -> parcels.add(new Parcel(id, null, null, null)));
    assertThat(sql.rows(query)).hasSize(2).endsWith("b|null|null|null");
    assertThat(sql.run("DELETE FROM t WHERE id IN (SELECT id FROM parcel)")).isEqualTo(2);
    assertThat(sql.rows("SELECT count(*) FROM parcel")).containsExactly("4997");
    sql.refuses("DELETE FROM parcel", "42P01");
    parcels.add(null);
    sql.refuses("SELECT max(id) FROM parcel", "38000", "table parcel");
  }
}
