package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Costs that must not grow with the database. */
class GrowthTest {
  @TempDir Path directory;

  @Test
  void aNewTableWritesAboutTheSameHoweverManyThereAre() throws Exception {
    long[] pages = new long[2];
    Path crashed = Files.createDirectory(directory.resolve("crashed"));
    try (Connections db = new Connections(directory, "")) {
      Sql sql = db.open();
      for (int table = 0; table < 300; table++) {
        sql.run("CREATE TABLE t" + table + " (a INTEGER PRIMARY KEY, b VARCHAR, c DATE)");
        pages[table < 40 ? 0 : 1] += sql.last("pages_written");
      }
      assertThat(pages[1] / 260.0).isLessThan(2 * pages[0] / 40.0);
      sql.run(
          "DROP TABLE t7",
          "ALTER TABLE t8 RENAME TO t7",
          "CREATE VIEW v AS SELECT a FROM t7",
          "INSERT INTO t7 (a) VALUES (1)",
          "INSERT INTO t7 (a) VALUES (2)");
      Files.copy(directory.resolve("shared.tenon"), crashed.resolve("shared.tenon"));
    }
    try (Connections db = new Connections(crashed, "")) {
      Sql sql = db.open();
      assertThat(
              sql.value(
                  "SELECT count(*) FROM information_schema.tables WHERE table_schema = 'public'"))
          .isEqualTo("300");
      assertThat(sql.sortedRows("SELECT * FROM v")).containsExactly("1", "2");
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  @Test
  void aColumnOfNullsIsAddedWithoutRewritingItsTable() throws SQLException {
    String rows = " AS SELECT n AS k, md5(n::text) AS s FROM generate_series(1, 60000) AS g(n)";
    try (Connections db = new Connections(directory, "page_size=4KB")) {
      Sql sql =
          db.open(
              "CREATE TABLE t" + rows,
              "CREATE TABLE rewritten WITH (layout = 'pax')" + rows,
              "SELECT * FROM t WHERE s < '01'");
      for (String table : List.of("rewritten", "t")) {
        sql.run(
            "INSERT INTO " + table + " VALUES (0, 'tail')",
            "DELETE FROM " + table + " WHERE k = 9",
            "ALTER TABLE " + table + " ADD n INTEGER, ADD note VARCHAR, ADD u UUID");
        assertThat(sql.last("pages_written") < 50).isEqualTo(table.equals("t"));
        sql.run(
            "UPDATE " + table + " SET n = k, note = 'new' WHERE k % 1000 = 1",
            "CREATE INDEX ON " + table + " (u)");
      }
    }
    try (Connections db = new Connections(directory, "")) {
      Sql sql = db.open();
      for (String where :
          List.of(
              "true",
              "n > 30000",
              "n IS NULL",
              "note = 'new'",
              "note IS NULL AND s < '1'",
              "k < 3")) {
        String query =
            "SELECT count(*), count(n), max(note), count(u), sum(k) FROM @ WHERE " + where;
        assertThat(sql.value(query.replace("@", "t")))
            .as(where)
            .isEqualTo(sql.value(query.replace("@", "rewritten")));
      }
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  @Test
  void anIdleReaderKeepsOnlyItsOwnSnapshot() throws Exception {
    try (Connections db = new Connections(directory, "")) {
      Sql writer =
          db.open(
              "CREATE TABLE t AS SELECT n AS k, 0 AS v, md5(n::text) AS s FROM generate_series(1, 20000) AS g(n)");
      long loaded = Files.size(directory.resolve("shared.tenon"));
      Sql reader = db.open("SET page_cache = off", "BEGIN", "SELECT count(*) FROM t");
      for (int round = 0; round < 20; round++) {
        writer.run("UPDATE t SET v = v + 1");
      }
      assertThat(Files.size(directory.resolve("shared.tenon"))).isLessThan(6 * loaded);
      assertThat(reader.value("SELECT count(DISTINCT s), max(v) FROM t")).isEqualTo("20000|0");
    }
  }
}
