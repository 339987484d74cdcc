package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a column's declared type rounds, where that is stored, and when the caller is told. */
class RoundingTest {
  @TempDir Path directory;

  private static int formatVersion(Path file) throws IOException {
    return Files.readAllBytes(file)[8];
  }

  @Test
  void precisionSurvivesReopeningAndOnlyThenNeedsTheSecondFormat() throws Exception {
    Path file = directory.resolve("times.tenon");
    Path csv = Files.writeString(directory.resolve("times.csv"), "u\n2020-01-01 10:00:01.9996\n");
    try (Sql sql = new Sql("jdbc:tenon:" + file)) {
      sql.run("CREATE TABLE a (t TIMESTAMP(6), n NUMERIC)");
    }
    assertThat(formatVersion(file)).isEqualTo(1);
    try (Sql sql = new Sql("jdbc:tenon:" + file)) {
      sql.run(
          "CREATE TABLE b (t TIMESTAMP(3))",
          "ALTER TABLE b RENAME COLUMN t TO u",
          "ALTER TABLE b ALTER COLUMN u SET NOT NULL");
    }
    assertThat(formatVersion(file)).isEqualTo(2);
    try (Sql sql = new Sql("jdbc:tenon:" + file)) {
      sql.run(
          "INSERT INTO b VALUES ('2020-01-01 10:00:00.1235')",
          "COPY b FROM '" + csv + "' (HEADER true)");
      assertThat(sql.sortedRows("SELECT u::text FROM b"))
          .containsExactly("2020-01-01 10:00:00.124", "2020-01-01 10:00:02");
      assertThat(sql.rows("SELECT * FROM sys.definitions").toString())
          .contains("u TIMESTAMP(3) NOT NULL");
      sql.run("DROP TABLE b");
    }
    assertThat(formatVersion(file)).isEqualTo(1);
  }

  @Test
  void aBareNumericWarnsEachTimeItRounds() throws Exception {
    Path csv = Files.writeString(directory.resolve("numbers.csv"), "n\n0.12345678\n");
    try (Connection connection = DriverManager.getConnection("jdbc:tenon:mem:");
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE TABLE t (n NUMERIC, d DECIMAL(9,2))");
      for (String sql :
          List.of(
              "INSERT INTO t (n) VALUES (0.1234567)",
              "INSERT INTO t (n) VALUES (1), ('0.1234567')",
              "UPDATE t SET n = n / 7",
              "SELECT 0.1234567::numeric",
              "SELECT CAST(1e-9 * count(*) AS DECIMAL) FROM t",
              "COPY t (n) FROM '" + csv + "' (HEADER true)")) {
        for (int run = 0; run < 2; run++) {
          assertThat(warning(statement, sql)).as(sql).contains("rounded to 6 decimal places");
        }
      }
      for (String sql :
          List.of(
              "INSERT INTO t VALUES (0.123456000, 0.129)",
              "UPDATE t SET n = n + 1",
              "SELECT 0.5e0::numeric, 0.1234567::numeric(38,6), round(n / 7, 6) FROM t")) {
        assertThat(warning(statement, sql)).as(sql).isEmpty();
      }
      try (PreparedStatement insert = connection.prepareStatement("INSERT INTO t (n) VALUES (?)")) {
        insert.setBigDecimal(1, new BigDecimal("0.0000004"));
        insert.execute();
        assertThat(insert.getWarnings().getMessage()).contains("rounded");
      }
    }
  }

  private static String warning(Statement statement, String sql) throws SQLException {
    if (statement.execute(sql)) {
      ResultSet rows = statement.getResultSet();
      while (rows.next()) {
        assertThat(rows.getString(1)).isNotNull();
      }
    }
    return statement.getWarnings() == null ? "" : statement.getWarnings().getMessage();
  }
}
