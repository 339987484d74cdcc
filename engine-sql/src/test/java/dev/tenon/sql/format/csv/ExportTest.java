package dev.tenon.sql.format.csv;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.jdbc.Sql;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " (DELIMITER ';', NULL 'NA', HEADER false)",
        " (DELIMITER '.', ESCAPE '\\', QUOTE '''')"
      })
  void whatIsWrittenReadsBackExactly(String options) throws Exception {
    String columns = " (id INT, s VARCHAR, x DOUBLE, n DECIMAL(30,3), at TIMESTAMP, ok BOOLEAN)";
    List<String> pieces =
        List.of("a", " ", ",", ";", "\"", "'", "\\", "\n", "\r", "\0", "é", "=", "NA", "\uFEFF");
    Random random = new Random(1);
    try (Connection db = DriverManager.getConnection("jdbc:tenon:mem:export");
        Sql sql = Sql.open("mem:export?threads=1")) {
      sql.run("CREATE TABLE t" + columns, "CREATE TABLE u" + columns);
      try (PreparedStatement insert =
          db.prepareStatement("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?)")) {
        for (int id = 0; id < 500; id++) {
          insert.setInt(1, id);
          insert.setString(
              2,
              random
                  .ints(random.nextInt(4), 0, pieces.size())
                  .mapToObj(pieces::get)
                  .collect(Collectors.joining()));
          insert.setDouble(3, Double.longBitsToDouble(random.nextLong()));
          insert.setBigDecimal(4, BigDecimal.valueOf(1000 + random.nextInt(900_000), 3));
          insert.setObject(
              5, LocalDateTime.of(2020, 1, 1, 0, 0).plusNanos(1000L * random.nextInt()));
          insert.setBoolean(6, random.nextBoolean());
          insert.setObject(2 + random.nextInt(5), null);
          insert.addBatch();
        }
        insert.executeBatch();
      }
      String file =
          "'" + directory.resolve(options.isEmpty() ? "t.csv.gz" : "t.csv") + "'" + options;
      assertThat(sql.run("COPY t TO " + file)).isEqualTo(500);
      sql.run("COPY u FROM " + file);
      assertThat(sql.rows("SELECT * FROM u")).isEqualTo(sql.rows("SELECT * FROM t"));
    }
  }

  @Test
  void rowsOfNullsReadBack() throws Exception {
    String file = "'" + directory.resolve("t.csv") + "'";
    try (Sql sql = Sql.open("mem:")) {
      sql.run("CREATE TABLE t (a VARCHAR, b INT)", "INSERT INTO t VALUES (NULL, NULL), ('', 1)");
      sql.run(
          "COPY t TO " + file + " (FORMAT csv)",
          "COPY t FROM " + file + " (FORMAT csv)",
          "COPY t (a) TO " + file);
      assertThat(sql.rows("SELECT * FROM read_csv(" + file + ")"))
          .containsExactly("null", "", "null", "");
    }
  }

  @Test
  void aFailedExportLeavesTheOldFileAndNoOther() throws Exception {
    Path file = Files.writeString(directory.resolve("t.csv"), "old");
    try (Sql sql = Sql.open("mem:")) {
      sql.refuses("COPY (SELECT 1 / x FROM (VALUES (1), (0)) AS t (x)) TO '" + file + "'", "22012");
      sql.refuses(
          "COPY (SELECT 1) TO '" + directory.resolve("no/t.csv") + "'",
          "58P01",
          "no such directory");
    }
    assertThat(file).hasContent("old");
    assertThat(directory.toFile().list()).containsExactly("t.csv");
  }

  @Test
  void formulasAreKeptWithAWarningOrMadeSafe() throws Exception {
    Path file = directory.resolve("t.csv");
    String copy = "COPY (SELECT '=1+1' AS f, -2 AS n, '-3' AS s) TO '" + file + "'";
    try (Connection db = DriverManager.getConnection("jdbc:tenon:mem:");
        Statement statement = db.createStatement()) {
      statement.execute(copy);
      assertThat(statement.getWarnings().getMessage()).contains("'=1+1'", "SPREADSHEET_SAFE");
      assertThat(file).hasContent("f,n,s\n=1+1,-2,-3\n");
      statement.execute(copy + " (SPREADSHEET_SAFE)");
      assertThat((Throwable) statement.getWarnings()).isNull();
      assertThat(file).hasContent("f,n,s\n'=1+1,-2,-3\n");
    }
  }

  @Test
  void fileAccessOffBlocksEveryStatementThatNamesAPath() throws Exception {
    String database = directory.resolve("a.tenon").toString();
    String file = "'" + Files.writeString(directory.resolve("t.csv"), "a\n1\n") + "'";
    try (Sql sql = Sql.open(database)) {
      sql.run("CREATE TABLE t (a INT)", "CREATE VIEW v AS SELECT * FROM read_csv(" + file + ")");
      sql.refuses("COPY t TO '" + database + "'", "55006", "the database itself");
    }
    try (Sql sql = Sql.open(database + "?file_access=off")) {
      for (String statement :
          List.of(
              "COPY t FROM " + file,
              "COPY t TO " + file,
              "SELECT * FROM v",
              "EXPLAIN SELECT * FROM read_csv(" + file + ")",
              "INSERT INTO t SELECT * FROM read_csv(" + file + ")",
              "SET temp_directory = '" + directory + "'")) {
        sql.refuses(statement, "42501", "file_access=off");
      }
      assertThat(sql.rows("SELECT table_name FROM information_schema.tables")).contains("v");
    }
  }

  @Test
  void aLargeTableIsWrittenInItsOrder() throws Exception {
    String rows =
        new Random(2)
            .longs(100_000)
            .mapToObj(Long::toString)
            .collect(Collectors.joining("\n", "n\n", "\n"));
    Path file = Files.writeString(directory.resolve("t.csv"), rows);
    try (Sql sql = Sql.open("mem:?threads=4")) {
      sql.run(
          "CREATE TABLE t (n BIGINT)", "COPY t FROM '" + file + "'", "COPY t TO '" + file + "'");
    }
    assertThat(Files.readString(file).equals(rows)).isTrue();
  }
}
