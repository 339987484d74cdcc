package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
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
