package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Columns that are added without a rewrite. The model is a table in another database whose defaults
 * are volatile, so that it is rewritten and all its pages hold every column.
 */
class AddedColumnsTest {
  private static final String ROWS =
      " AS SELECT n AS k, md5(n::text) AS s FROM generate_series(1, 6000) AS g(n)";

  /** A column's name, type, default and another value. */
  private record Added(String name, String type, String initial, String other) {}

  private static final List<Added> COLUMNS =
      List.of(
          new Added("n", "INTEGER", "3 + 4", "-2"),
          new Added("note", "VARCHAR(20)", "'old'", "'new'"),
          new Added("wide", "DECIMAL(38, 2)", "100000000000000000000.505", "1"),
          new Added("nothing", "BIGINT", "NULL", "5"),
          new Added("stamp", "TIMESTAMP(0)", "'2020-01-02 03:04:05.7'", "'2030-01-01'"));

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "1, row, threads=2",
    "2, pax, page_cache=off",
    "3, row, device=active-disks&offload=on"
  })
  void everyReaderSeesTheValueThatOldRowsWereGiven(
      int seed, String layout, String settings, @TempDir Path crashed)
      throws SQLException, IOException {
    Random random = new Random(seed);
    List<Added> columns = new ArrayList<>(COLUMNS);
    Collections.shuffle(columns, random);
    try (Sql model = new Sql("jdbc:tenon:mem:model" + seed)) {
      model.run("CREATE TABLE t" + ROWS);
      try (Connections db = new Connections(directory, "page_size=4KB&" + settings)) {
        Sql sql =
            db.open(
                "CREATE TABLE t WITH (layout = '" + layout + "')" + ROWS,
                "CREATE INDEX ON t (k)",
                "SELECT max(s) FROM t");
        for (Added column : columns) {
          add(sql, model, column);
          int from = 10_000 * (1 + columns.indexOf(column));
          for (String change :
              List.of(
                  "ALTER TABLE t ALTER " + column.name + " SET DEFAULT " + column.other,
                  "INSERT INTO t (k) SELECT n FROM generate_series(%d, %d) AS g(n)"
                      .formatted(from, from + (random.nextBoolean() ? 3 : 3000)),
                  "UPDATE t SET " + column.name + " = DEFAULT WHERE k = " + random.nextInt(6000),
                  "DELETE FROM t WHERE k = " + random.nextInt(6000))) {
            sql.run(change);
            model.run(change);
          }
          compare(sql, model, column);
        }
        Files.copy(directory.resolve("shared.tenon"), crashed.resolve("shared.tenon"));
      }
      try (Connections db = new Connections(crashed, settings)) {
        Sql sql = db.open("CREATE INDEX ON t (n, note)");
        compare(sql, model, COLUMNS.get(0));
        sql.run("DELETE FROM t WHERE k % 2 = 0");
        model.run("DELETE FROM t WHERE k % 2 = 0");
        compare(sql, model, COLUMNS.get(1));
        assertThat(sql.rows("CHECK DATABASE")).isEmpty();
      }
    }
  }

  private static void add(Sql sql, Sql model, Added column) throws SQLException {
    sql.run(
        "CHECKPOINT",
        "ALTER TABLE t ADD %s %s %s DEFAULT %s"
            .formatted(
                column.name,
                column.type,
                column.initial.equals("NULL") ? "" : "NOT NULL",
                column.initial));
    assertThat(sql.last("pages_written")).isLessThan(10);
    model.run(
        "ALTER TABLE t ADD %s %s DEFAULT CASE WHEN random() < 2 THEN CAST(%s AS %2$s) END"
            .formatted(column.name, column.type, column.initial));
  }

  private static void compare(Sql sql, Sql model, Added column) throws SQLException {
    for (String pattern :
        List.of(
            "SELECT count(*), count(@), min(@), max(@) FROM t",
            "SELECT @, count(*), sum(k) FROM t GROUP BY 1",
            "SELECT count(*), sum(k) FROM t WHERE @ = CAST(%s AS %s)"
                .formatted(column.initial, column.type),
            "SELECT count(*), sum(k) FROM t WHERE @ <> " + column.other,
            "SELECT * FROM t WHERE s < '01' OR k IN (5, 5999, 10001)",
            "SELECT * FROM t WHERE k IN (5, 5999, 10001)",
            "SELECT @, k FROM t ORDER BY 1, 2 LIMIT 3 OFFSET 5990",
            "SELECT /*+ FLASH */ max(a.@), min(b.@) FROM t a JOIN t b ON a.k = b.k + 1")) {
      String query = pattern.replace("@", column.name);
      assertThat(sql.sortedRows(query)).as(query).isEqualTo(model.sortedRows(query));
    }
  }

  @Test
  void aColumnThatWasRolledBackLeavesNothingInTheCache() throws SQLException {
    try (Connections db = new Connections(directory, "page_size=4KB")) {
      Sql sql = db.open("CREATE TABLE t" + ROWS.replace("6000", "30000"));
      String query = "SELECT sum(n + k - k) FROM t";
      sql.run("BEGIN", "ALTER TABLE t ADD n INTEGER DEFAULT 1");
      assertThat(sql.plan("ANALYZE " + query)).contains("kept compactly");
      sql.run("ROLLBACK", "ALTER TABLE t ADD n INTEGER DEFAULT 2");
      assertThat(sql.value(query)).isEqualTo("60000");
      sql.run("INSERT INTO t SELECT k, s, 3 FROM t");
      assertThat(sql.value(query)).isEqualTo("150000");
    }
  }

  @Test
  void aDefaultThatVariesIsDrawnForEachRowAndBadOnesAreRefused() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:varying")) {
      sql.run(
          "CREATE TABLE t" + ROWS,
          "CREATE SEQUENCE q",
          "ALTER TABLE t ADD a BIGINT DEFAULT 1 + nextval('q'), ADD b UUID DEFAULT gen_random_uuid()",
          "ALTER TABLE t ADD c TIMESTAMPTZ DEFAULT now()");
      assertThat(sql.value("SELECT count(DISTINCT a), count(DISTINCT b), count(DISTINCT c) FROM t"))
          .isEqualTo("6000|6000|1");
      assertThat(sql.stateOf("ALTER TABLE t ADD d INTEGER NOT NULL")).isEqualTo("23502");
      assertThat(sql.stateOf("ALTER TABLE t ADD d INTEGER DEFAULT 0 CHECK (d > 0)"))
          .isEqualTo("23514");
      assertThat(sql.stateOf("ALTER TABLE t ADD d INTEGER DEFAULT 0 UNIQUE")).isEqualTo("23505");
      assertThat(sql.stateOf("ALTER TABLE t ADD d VARCHAR(2) DEFAULT 'abc'")).isEqualTo("22001");
    }
  }

  @Test
  void rowsMayOutgrowTheirPage() throws SQLException {
    try (Connections db = new Connections(directory, "page_size=4KB")) {
      Sql sql = db.open("CREATE TABLE t" + ROWS.replace("6000", "900"));
      for (char name = 'a'; name <= 'e'; name++) {
        sql.run("ALTER TABLE t ADD %s VARCHAR DEFAULT repeat('%1$s', 1000)".formatted(name));
      }
      sql.run("INSERT INTO t (k) SELECT k FROM t WHERE k <= 200", "CHECKPOINT");
      assertThat(sql.value("SELECT count(*), sum(length(a || e)) FROM t WHERE c LIKE 'cc%'"))
          .isEqualTo("1100|2200000");
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }
}
