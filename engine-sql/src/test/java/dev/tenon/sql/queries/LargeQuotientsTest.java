package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Quotients keep sixteen digits, and yet reach as far as six fractional digits allow. */
class LargeQuotientsTest {
  private static final String LARGE = "3" + "0".repeat(27);
  private static final String THIRD = "1" + "0".repeat(27);

  private Sql sql;

  @BeforeEach
  void open() throws SQLException {
    sql = new Sql("jdbc:tenon:mem:");
    sql.run(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, x DECIMAL(38,2))",
        "INSERT INTO t VALUES (1, 1), (2, " + LARGE + ")");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  @Test
  void oneStatementServesSmallAndLargeValues() throws SQLException {
    try (PreparedStatement third =
        sql.connection.prepareStatement("SELECT x / 3 FROM t WHERE id = ?")) {
      for (int id : new int[] {1, 2, 1, 2}) {
        third.setInt(1, id);
        ResultSet result = third.executeQuery();
        result.next();
        assertThat(result.getString(1))
            .isEqualTo(id == 1 ? "0.333333333333333333" : THIRD + ".00000000");
        assertThat(result.getMetaData().getScale(1)).isEqualTo(id == 1 ? 18 : 8);
        assertThat(third.getWarnings() != null).isEqualTo(id == 2);
      }
    }
  }

  @Test
  void largeResultsAreGivenWhereverTheyAreComputed() throws SQLException {
    sql.run("CREATE VIEW v AS SELECT id, x / 3 AS q FROM t", "CREATE TABLE c AS SELECT * FROM v");
    for (String query :
        List.of(
            "SELECT avg(x / 3) FROM t WHERE id = 2",
            "SELECT avg(x / 3) OVER () FROM t WHERE id = 2",
            "SELECT sum(q) FROM v WHERE id = 2",
            "SELECT q FROM c WHERE id = 2",
            "SELECT 1.0 / id * (x - " + THIRD + ") FROM t WHERE id = 2",
            "SELECT x / 3 FROM t WHERE id = 2 FOR UPDATE",
            "UPDATE t SET id = id WHERE id = 2 RETURNING x / 3",
            "UPDATE t SET x = x / 3 WHERE id = 2 RETURNING x")) {
      assertThat(sql.comparableRows(query)).as(query).containsExactly(THIRD);
    }
  }

  @Test
  void rulesOfATableTakeLargeValues() throws SQLException {
    sql.run(
        "CREATE TABLE r (k INTEGER PRIMARY KEY, x DECIMAL(38,2) CHECK (x / 7 > 0))",
        "INSERT INTO r VALUES (1, CAST(" + LARGE + " AS DECIMAL(38,2)) / 1)",
        "INSERT INTO r VALUES (1, 1) ON CONFLICT (k) DO UPDATE SET x = r.x / 3");
    assertThat(sql.comparableRows("SELECT x FROM r")).containsExactly(THIRD);
  }

  @Test
  void aLargeValueMayComeAfterManyRows() throws SQLException {
    sql.run(
        "INSERT INTO t SELECT -n, n FROM generate_series(1, 50000) g(n)",
        "INSERT INTO t VALUES (3, " + LARGE + ")");
    assertThat(sql.rows("SELECT x / 3 FROM t")).hasSize(50_003).endsWith(THIRD + ".00000000");
  }

  @Test
  void whatNoScaleHoldsIsStillAnError() throws SQLException {
    assertThat(sql.stateOf("UPDATE t SET x = x / 0.000000001")).isEqualTo("22003");
    assertThat(sql.comparableRows("SELECT x FROM t")).containsExactly("1", LARGE);
  }
}
