package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemasTest {
  @TempDir Path directory;

  @Test
  void oneTextMeansEachConnectionsOwnTable() throws SQLException {
    Path file = directory.resolve("a.tenon");
    try (Sql one = Sql.open(file);
        Sql two = Sql.open(file + "?search_path=s");
        Sql three = Sql.open(file)) {
      one.run("CREATE SCHEMA s", "CREATE TABLE t (id SERIAL, who TEXT)");
      two.run("CREATE TABLE t (id INT GENERATED ALWAYS AS IDENTITY (START 50), who TEXT)");
      three.run("CREATE TEMP TABLE t (id INT GENERATED ALWAYS AS IDENTITY (START 900), who TEXT)");
      List<String> keys = new ArrayList<>();
      for (Sql sql : List.of(one, two, three)) {
        try (PreparedStatement insert =
            sql.connection()
                .prepareStatement(
                    "INSERT INTO t (who) VALUES (current_schema)",
                    Statement.RETURN_GENERATED_KEYS)) {
          insert.execute();
          keys.addAll(Sql.rows(insert.getGeneratedKeys()));
          keys.addAll(sql.rows("SELECT who FROM t"));
        }
      }
      assertThat(keys).containsExactly("1", "public", "50", "s", "900", "public");
      one.refuses("SELECT * FROM pg_temp.t", "42P01");
      one.connection().setSchema("s");
      assertThat(one.connection().getSchema()).isEqualTo("s");
      assertThat(one.rows("SELECT id FROM t")).containsExactly("50");
      assertThat(Sql.rows(one.connection().getMetaData().getSchemas()))
          .containsExactly("information_schema|null", "public|null", "s|null", "sys|null");
    }
  }

  @Test
  void temporaryTablesLeaveNothingInTheFileOrInABackup() throws Exception {
    Path file = directory.resolve("a.tenon");
    Path backup = directory.resolve("b.tenon");
    try (Sql writer = Sql.open(file)) {
      writer.run("CREATE TABLE kept (a INT)");
      try (Sql brief = Sql.open(file)) {
        brief.run(
            "CREATE TEMP TABLE t AS SELECT n FROM generate_series(1, 20000) n",
            "BACKUP TO '" + backup + "'");
        // Its closing must neither wait for this writer nor fail.
        writer.run("BEGIN", "INSERT INTO kept VALUES (1)");
      }
      writer.run("COMMIT");
    }
    for (Path closed : List.of(file, backup)) {
      // Only a catalog without schemas is written in the first format.
      assertThat(java.nio.file.Files.readAllBytes(closed)[8]).isEqualTo((byte) 1);
    }
  }

  @Test
  void aMissingSchemaIsNamed() throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      assertThatThrownBy(() -> sql.rows("SELECT * FROM shop.x"))
          .hasMessageEndingWith("table shop.x does not exist; there is no schema shop");
      sql.refuses("SELECT 1 WHERE EXISTS (SELECT * FROM shop.x)", "42P01");
    }
  }

  @Test
  void metadataNamesSchemasAndGivesComments() throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      sql.run(
          "CREATE SCHEMA s",
          "CREATE TABLE parent (id INT PRIMARY KEY)",
          "CREATE TABLE s.child (id INT REFERENCES parent, twice INT GENERATED ALWAYS AS (2 * id) STORED)",
          "CREATE INDEX ON s.child (abs(id)) WHERE id > 0",
          "COMMENT ON TABLE s.child IS 'young'",
          "COMMENT ON COLUMN s.child.twice IS 'double'");
      DatabaseMetaData metadata = sql.connection().getMetaData();
      assertThat(Sql.rows(metadata.getTables(null, "s", null, null)))
          .singleElement()
          .asString()
          .startsWith("null|s|child|TABLE|young");
      assertThat(Sql.rows(metadata.getColumns(null, "s", "child", null)))
          .hasSize(2)
          .last()
          .asString()
          .contains("|double|")
          .endsWith("YES");
      assertThat(Sql.rows(metadata.getExportedKeys(null, "public", "parent")))
          .singleElement()
          .asString()
          .startsWith("null|public|parent|id|null|s|child|id");
      assertThat(Sql.rows(metadata.getIndexInfo(null, "s", "child", false, false)))
          .singleElement()
          .asString()
          .contains("|abs(id)|")
          .endsWith("id > 0");
    }
  }
}
