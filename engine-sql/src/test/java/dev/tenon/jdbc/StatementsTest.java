package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Calendar;
import java.util.List;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatementsTest {
  private Sql sql;

  @BeforeEach
  void createTable() throws SQLException {
    sql = Sql.open("mem:");
    sql.run(
        "CREATE TABLE t (a INTEGER NOT NULL, b VARCHAR(3))",
        "INSERT INTO t VALUES (1, 'one'), (2, NULL)");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private List<String> prepared(String query, Object... values) throws SQLException {
    try (PreparedStatement statement = sql.connection().prepareStatement(query)) {
      for (int i = 0; i < values.length; i++) {
        statement.setObject(i + 1, values[i]);
      }
      return statement.execute() ? Sql.rows(statement.getResultSet()) : List.of();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
      INSERT INTO t VALUES (3, 'x'), (NULL, 'y'); 23502
      INSERT INTO t (b) VALUES ('x'); 23502
      INSERT INTO t VALUES (3, 'four'); 22001
      INSERT INTO t SELECT 4 / (2 - a), b FROM t; 22012
      INSERT INTO t (a, a) VALUES (1, 2); 42701
      INSERT INTO t (c) VALUES (1); 42703
      INSERT INTO t VALUES (?, 'x'); 07002
      INSERT INTO sys.settings VALUES (1); 42501
      CREATE TABLE u AS SELECT 4 / (2 - a) FROM t; 22012
      CREATE TABLE u AS SELECT a, a FROM t; 42701
      CREATE TABLE u (a INTEGER, A BIGINT); 42701
      CREATE TABLE u (a INTEGER) WITH (layout = 'diagonal'); 22023
      CREATE TABLE u (a INTEGER) WITH (device = 'tape'); 42704
      CREATE TABLE t (a INTEGER); 42P07
      CREATE VIEW u AS SELECT c FROM t; 42703
      CREATE OR REPLACE VIEW t AS SELECT 1; 42P07
      DROP VIEW t; 42809
      DROP TABLE u; 42P01
      SELEC 1; 42601
      """)
  void aFailedStatementChangesNothing(String statement, String state) throws SQLException {
    sql.refuses(statement, state);
    assertThat(sql.rows("SELECT * FROM t")).containsExactly("1|one", "2|null");
    assertThat(sql.rows("SELECT table_name FROM information_schema.tables")).containsExactly("t");
  }

  @Test
  void theWrongKindOfStatementIsRefusedBeforeItRuns() throws SQLException {
    Statement statement = sql.connection().createStatement();
    Sql.assertFails(() -> statement.executeQuery("DROP TABLE t"), "42000");
    Sql.assertFails(() -> statement.executeUpdate("SELECT 1"), "42000");
    assertThat(sql.rows("SELECT count(*) FROM t")).containsExactly("2");
  }

  @Test
  void viewsKeepTheirColumnsAndWhatTheyRead() throws SQLException {
    sql.run("CREATE VIEW v AS SELECT a FROM t", "CREATE VIEW w AS SELECT * FROM v");
    sql.refuses("DROP TABLE t", "2BP01", "view v");
    sql.refuses("DROP VIEW v", "2BP01", "view w");
    sql.refuses("CREATE OR REPLACE VIEW v AS SELECT a FROM w", "42000", "itself");
    sql.refuses("CREATE OR REPLACE VIEW v AS SELECT b, a FROM t", "2BP01", "columns would change");
    sql.run("CREATE OR REPLACE VIEW v AS SELECT 7 AS a", "DROP TABLE t", "DROP TABLE IF EXISTS t");
    assertThat(sql.rows("SELECT * FROM w")).containsExactly("7");
  }

  @Test
  void aCachedPlanNeverOutlivesItsCommit() throws SQLException {
    assertThat(sql.rows("SELECT * FROM t")).hasSize(2).isEqualTo(sql.rows("SELECT * FROM t"));
    sql.run(
        "DROP TABLE t",
        "CREATE TABLE t (c) AS SELECT 'new'",
        "CREATE TABLE IF NOT EXISTS t (d DATE)");
    assertThat(sql.rows("SELECT * FROM t")).containsExactly("new");
  }

  @Test
  void parametersAreNotRoundedToSuitTheirColumns() throws SQLException {
    assertThat(prepared("SELECT a FROM t WHERE a > ? ORDER BY a LIMIT ?", 1.5, 5))
        .containsExactly("2");
    assertThat(prepared("SELECT a FROM t WHERE a = ?", new BigDecimal("1.4"))).isEmpty();
    assertThat(prepared("SELECT a FROM t WHERE a < ?", Long.MAX_VALUE)).hasSize(2);
    assertThat(prepared("SELECT a FROM t WHERE b = ?", "one more")).isEmpty();
    assertThat(prepared("SELECT a FROM t WHERE a = ?", "2")).containsExactly("2");
    assertThat(prepared("SELECT ? < ?, ?", 9, 10, LocalDate.of(2020, 2, 29)))
        .containsExactly("true|2020-02-29");
    prepared("INSERT INTO t VALUES (?, ?)", new BigDecimal("6.7"), 12);
    assertThat(sql.rows("SELECT * FROM t WHERE a > 2")).containsExactly("7|12");
    Sql.assertFails(() -> prepared("INSERT INTO t VALUES (?, ?)", 1, "four"), "22001");
    Sql.assertFails(
        () -> prepared("INSERT INTO t VALUES (?, ?)", "seven", "x"), "22P02", "parameter 1");
    Sql.assertFails(() -> prepared("INSERT INTO t VALUES (?, ?)", 1), "07002", "parameter 2");
  }

  @Test
  void aPreparedBatchCommitsWholeOrNotAtAll() throws SQLException {
    PreparedStatement insert = sql.connection().prepareStatement("INSERT INTO t (a) VALUES (?)");
    for (Integer value : Arrays.asList(3, 4, null)) {
      insert.setObject(1, value);
      insert.addBatch();
    }
    Sql.assertFails(insert::executeBatch, "23502");
    for (int value = 3; value <= 1000; value++) {
      insert.setInt(1, value);
      insert.addBatch();
    }
    assertThat(insert.executeBatch()).hasSize(998).containsOnly(1);
    assertThat(sql.rows("SELECT count(*), sum(a) FROM t")).containsExactly("1000|500500");
  }

  @Test
  void eachRunOfABatchSeesThoseBeforeIt() throws SQLException {
    PreparedStatement insert = sql.connection().prepareStatement("INSERT INTO t SELECT * FROM t");
    insert.addBatch();
    insert.addBatch();
    assertThat(insert.executeBatch()).containsExactly(2, 4);
  }

  @Test
  void gettersConvertAndRefuseWhatDoesNotFit() throws SQLException {
    ResultSet row =
        sql.connection()
            .createStatement()
            .executeQuery(
                "SELECT 3000000000 AS big, 2.75 AS part, CAST(NULL AS INTEGER) AS nothing, TIMESTAMP '2020-01-01 09:00:00' AS moment");
    Sql.assertFails(() -> row.getInt(1), "24000");
    row.next();
    assertThat(row.getLong("BIG")).isEqualTo(3_000_000_000L);
    Sql.assertFails(() -> row.getInt("big"), "22003");
    assertThat(row.getInt("part")).isEqualTo(2);
    assertThat(row.getDouble("part")).isEqualTo(2.75);
    assertThat(row.wasNull()).isFalse();
    assertThat(row.getInt("nothing")).isZero();
    assertThat(row.wasNull()).isTrue();
    assertThat(
            row.getTimestamp("moment", Calendar.getInstance(TimeZone.getTimeZone("Asia/Tokyo")))
                .toInstant())
        .hasToString("2020-01-01T00:00:00Z");
    Sql.assertFails(() -> row.getInt(5), "07009");
    Sql.assertFails(() -> row.getInt("bog"), "42703", "big");
  }

  @Test
  void onlyExplainAnalyzeRunsItsStatement() throws SQLException {
    assertThat(sql.rows("EXPLAIN INSERT INTO t SELECT * FROM t").get(0))
        .contains("estimated rows")
        .doesNotContain("actual");
    List<String> plan = sql.rows("EXPLAIN ANALYZE INSERT INTO t SELECT * FROM t");
    assertThat(plan.get(0)).contains("actual rows: 2");
    assertThat(plan).last().asString().startsWith("Total time");
    assertThat(sql.rows("SELECT count(*) FROM t")).containsExactly("4");
  }

  @Test
  void lastQueryDescribesThePreviousStatementEvenIfItFailed() throws SQLException {
    String last = "SELECT join_algorithms, elapsed_ms > 0, modelled_ms FROM sys.last_query";
    sql.run("SET join_algorithm = 'block_nested_loop'");
    sql.refuses("SELECT x.a / (y.a - 1) FROM t x JOIN t y ON x.a = y.a", "22012");
    assertThat(sql.rows(last)).containsExactly("block_nested_loop|true|null");
    assertThat(sql.rows(last)).containsExactly("|true|null");
  }

  @Test
  void deepNestingIsAPlainError() {
    sql.refuses("SELECT " + "(".repeat(500_000) + "1" + ")".repeat(500_000), "54001");
  }
}
