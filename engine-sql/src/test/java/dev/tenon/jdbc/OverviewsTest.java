package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** DESCRIBE, SHOW TABLES and SUMMARIZE. */
class OverviewsTest {
  @Test
  void describeFollowsATableAsItChanges() throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      sql.run(
          "CREATE TABLE summarize (describe INT PRIMARY KEY, tables VARCHAR(9) UNIQUE DEFAULT 'x')",
          "CREATE SCHEMA s",
          "CREATE VIEW s.v AS SELECT 1 AS one");
      try (PreparedStatement describe = sql.connection().prepareStatement("DESCRIBE summarize")) {
        assertThat(describe.getMetaData().getColumnLabel(2)).isEqualTo("column_type");
        assertThat(Sql.rows(describe.executeQuery()))
            .containsExactly(
                "describe|INTEGER|NO|PRI|null|null", "tables|VARCHAR(9)|YES|UNI|'x'|null");
        sql.run("ALTER TABLE summarize ADD COLUMN \"it's\" DATE");
        assertThat(Sql.rows(describe.executeQuery())).endsWith("it's|DATE|YES|null|null|null");
      }
      assertThat(sql.rows("DESC SELECT one / 0 AS never FROM s.v"))
          .singleElement()
          .asString()
          .startsWith("never|INTEGER|");
      assertThat(sql.rows("SHOW TABLES")).containsExactly("s.v", "summarize");
      sql.refuses("DESCRIBE sumarize", "42P01", "did you mean summarize");
    }
  }

  @Test
  void aTableAQueryAndAFileOfTheSameRowsHaveOneSummary(@TempDir Path directory)
      throws SQLException {
    String file = "'" + directory.resolve("t.parquet") + "'";
    String query = "SELECT * FROM (VALUES (2, 'b'), (4, 'a'), (6, 'b'), (NULL, 'c')) t (n, s)";
    try (Sql sql = Sql.open("mem:")) {
      sql.run(
          "CREATE TABLE t AS SELECT n, s::VARCHAR AS s FROM (" + query + ")", "COPY t TO " + file);
      for (String source :
          List.of("t", file, "read_parquet(" + file + ")", "SELECT * FROM t ORDER BY n LIMIT 9")) {
        assertThat(sql.rows("SUMMARIZE " + source))
            .containsExactly(
                "n|INTEGER|2|6|3|4|2|2|4|6|4|25.00",
                "s|VARCHAR|a|c|3|null|null|null|null|null|4|0.00");
      }
    }
    try (Sql closed = Sql.open("mem:?file_access=off")) {
      closed.refuses("DESCRIBE " + file, "42501", "file_access=off");
      closed.refuses("SUMMARIZE " + file, "42501", "file_access=off");
    }
  }
}
