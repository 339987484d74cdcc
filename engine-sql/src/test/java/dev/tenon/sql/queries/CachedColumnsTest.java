package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scans through compact columns and dictionary codes, against the same scans of row pages. */
class CachedColumnsTest {
  private static final List<String> QUERIES =
      List.of(
          "SELECT count(*), count(few), sum(few), min(mid), max(big), sum(wide), min(f), max(u::text) FROM t",
          "SELECT count(*), count(few), min(few), max(mid) FROM t",
          "SELECT tag, few, count(*), sum(mid) FROM t GROUP BY 1, 2",
          "SELECT upper(tag), substring(name, 2, 1), count(*), sum(length(note)) FROM t GROUP BY 1, 2",
          "SELECT k / 50, mid % 3, count(*) FROM t GROUP BY 1, 2",
          "SELECT count(*), max(note) FROM t WHERE tag IS NULL OR tag LIKE '%3'",
          "SELECT sum(CAST(substring(tag, 4) AS INTEGER)) FROM t WHERE tag <> 'tagx' AND few > 0",
          "SELECT * FROM t WHERE k % 1999 = 7",
          "SELECT count(*), sum(big) FROM t WHERE k BETWEEN 3000 AND 25000 AND name < 'n5'",
          "SELECT d.name, d.tag, count(*) FROM t JOIN t d ON d.k = t.mid AND d.k < 900 GROUP BY 1, 2",
          "SELECT k FROM t ORDER BY tag DESC, few NULLS FIRST, note LIMIT 50 OFFSET 20000");

  private static String rows(int from, int to) {
    return """
        SELECT n AS k, nullif(n % 7, 0) AS few, n * 31 % 40000 AS mid, n::BIGINT * n * n * 1000 AS big,
          n * 100000000000000000000.5 AS wide, sqrt(n) AS f, md5(n::text)::UUID AS u,
          CASE n % 11 WHEN 0 THEN NULL WHEN 1 THEN 'tagx' ELSE 'tag' || n % 11 END AS tag,
          'n' || n / 9 AS name, nullif(md5(n::text), md5('5')) AS note
        FROM generate_series(@from, @to) g(n)"""
        .replace("@from", "" + from)
        .replace("@to", "" + to);
  }

  private static void compare(Sql cached, Sql plain) throws SQLException {
    for (String query : QUERIES) {
      List<String> expected = plain.sortedRows(query);
      assertThat(cached.sortedRows(query)).as(query).isEqualTo(expected);
      assertThat(cached.sortedRows(query)).as(query).isEqualTo(expected);
    }
  }

  @Test
  void compactColumnsFollowTheirTable(@TempDir Path directory) throws SQLException {
    try (Connections db = new Connections(directory, "page_size=4KB&threads=3")) {
      Sql cached = db.open("CREATE TABLE t AS " + rows(1, 30_000));
      Sql plain = db.open("SET page_cache = off", "SET threads = 1");
      assertThat(cached.plan("ANALYZE " + QUERIES.get(0))).contains("kept compactly");
      compare(cached, plain);
      cached.run("BEGIN", "INSERT INTO t " + rows(50_000, 59_000), QUERIES.get(0), "ROLLBACK");
      cached.run(
          "INSERT INTO t " + rows(60_000, 69_000),
          "DELETE FROM t WHERE k % 13 = 1",
          "UPDATE t SET few = 9 WHERE k = 8");
      compare(cached, plain);
      cached.run("VACUUM");
      compare(cached, plain);
    }
  }

  @Test
  void aFewColumnsStayCachedWhenTheirTableDoesNot(@TempDir Path directory) throws SQLException {
    try (Connections db = new Connections(directory, "page_size=4KB&memory_limit=4MB&threads=1")) {
      Sql sql = db.open("CREATE TABLE t AS " + rows(1, 60_000), QUERIES.get(2));
      assertThat(sql.last("pages_read") * 4096).isGreaterThan(4 << 20);
      sql.run(QUERIES.get(2));
      assertThat(sql.last("pages_read")).isZero();
    }
  }
}
