package dev.tenon.sql.queries;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet and JSON files, one or many, with DuckDB as the other writer and reader. */
class FileFormatsTest {
  private static final String ROWS =
      """
      SELECT n::INTEGER AS k, nullif(n % 7, 0)::SMALLINT AS few, n::BIGINT * n * -977 AS big, n % 3 = 0 AS third,
        (n * 0.25 - 90)::DECIMAL(9,2) AS price, CASE WHEN n % 5 > 0 THEN (n - 9) * 10000000000000000000.5 END::DECIMAL(30,1) AS wide,
        (n * 0.5)::DOUBLE AS half, DATE '1960-01-01' + n::INTEGER AS sold, TIMESTAMP '2001-02-03 04:05:06.789' AS stamp,
        CASE WHEN n % 11 > 0 THEN 'tag é' || n % 11 END AS tag, md5(n::VARCHAR) AS note, md5(n::VARCHAR)::UUID AS id
      FROM generate_series(1, 20000) g(n)""";

  @TempDir Path directory;
  private Connections db;
  private Sql sql;

  @BeforeEach
  void open() throws SQLException {
    db = new Connections(directory, "threads=2");
    sql = db.open();
  }

  @AfterEach
  void close() throws SQLException {
    db.close();
  }

  private String at(String text) {
    return text.replace("@", directory + "/");
  }

  private void duck(String... statements) throws SQLException {
    try (Connection peer = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = peer.createStatement()) {
      for (String text : statements) {
        statement.execute(at(text));
      }
    }
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(directory.resolve(name).getParent());
    Files.writeString(directory.resolve(name), text);
  }

  private List<String> rows(String query) throws SQLException {
    return sql.sortedRows(at(query));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "snappy",
        "gzip",
        "lz4",
        "zstd, PARQUET_VERSION V2",
        "zstd, COMPRESSION_LEVEL 19, ROW_GROUP_SIZE 4096"
      })
  void parquetOfAnotherWriterIsReadWhole(String options) throws SQLException {
    duck("COPY (" + ROWS + ") TO '@t.parquet' (COMPRESSION " + options + ")");
    assertThat(rows("SELECT * FROM '@t.parquet'")).isEqualTo(rows(ROWS));
    String some = " t WHERE k BETWEEN 9000 AND 9010 OR k = 19999";
    assertThat(rows("SELECT * FROM '@t.parquet'" + some))
        .isEqualTo(rows("SELECT * FROM (" + ROWS + ")" + some));
    assertThat(rows("SELECT count(*) FROM '@t.parquet' WHERE k BETWEEN 4096 AND 4097"))
        .containsExactly("2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.parquet", "t.jsonl", "t.json.gz"})
  void whatIsWrittenComesBackThroughAnotherEngineAndThroughCopy(String name) throws SQLException {
    sql.run(
        "CREATE TABLE t AS " + ROWS,
        "CREATE TABLE u AS SELECT * FROM t WHERE false",
        "CREATE TABLE v AS SELECT * FROM u");
    sql.run(at("COPY t TO '@" + name + "'"), at("COPY u FROM '@" + name + "'"));
    assertThat(rows("SELECT * FROM u")).isEqualTo(rows(ROWS));
    duck(
        "CREATE TABLE t AS " + ROWS + " LIMIT 0",
        "COPY t FROM '@" + name + "'",
        "COPY t TO '@back.csv'");
    sql.run(at("COPY v FROM '@back.csv'"));
    // DuckDB reads JSON's numbers as doubles.
    String compared =
        name.contains("json") ? "k, few, big, third, price, half, sold, stamp, tag, note, id" : "*";
    assertThat(rows("SELECT " + compared + " FROM v"))
        .isEqualTo(rows("SELECT " + compared + " FROM t"));
  }

  @Test
  void listsMapsAndStructsComeAsJson() throws SQLException {
    duck(
        "COPY (SELECT * FROM (VALUES ([[1, NULL], [], NULL], MAP {1: 'a'}, {'x': 1, 'y': ['q']}), (NULL, MAP {}, {'x': NULL, 'y': NULL})) t(l, m, s)) TO '@n.parquet'");
    assertThat(
            rows("SELECT coalesce(l::VARCHAR, '-') || m::VARCHAR || s::VARCHAR FROM '@n.parquet'"))
        .containsExactlyInAnyOrder(
            "[[1,null],[],null]{\"1\":\"a\"}{\"x\":1,\"y\":[\"q\"]}", "-{}{\"x\":null,\"y\":null}");
  }

  @Test
  void aDamagedFileGivesItsRowsOrAnErrorThatNamesIt() throws SQLException, IOException {
    String few = ROWS.replace("20000", "200");
    duck(
        "COPY (SELECT *, [k, k] AS pair FROM ("
            + few
            + ")) TO '@0.parquet' (COMPRESSION zstd, PARQUET_VERSION V2)");
    sql.run(
        at("COPY (" + few + ") TO '@1.parquet'"),
        at("COPY (" + few + ") TO '@2.json' (ARRAY true)"));
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 240; trial++) {
      String extension = trial % 3 == 2 ? ".json" : ".parquet";
      byte[] bytes = Files.readAllBytes(directory.resolve(trial % 3 + extension));
      bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
      Files.write(
          directory.resolve("bad" + extension),
          trial % 20 == 0 ? Arrays.copyOf(bytes, bytes.length - 9) : bytes);
      try {
        assertThat(rows("SELECT * FROM '@bad" + extension + "'")).hasSize(200);
      } catch (SQLException fault) {
        assertThat(fault.getSQLState()).as(fault.getMessage()).isNotEqualTo("XX000");
        assertThat(fault.getMessage()).contains("bad" + extension);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  @Test
  void rowGroupsAreSkippedByTheirText() throws SQLException, IOException {
    duck(
        "COPY (SELECT chr(233) || (100000 + n) AS s FROM range(8192) g(n)) TO '@t.parquet' (ROW_GROUP_SIZE 2048, COMPRESSION uncompressed)");
    // Only a scan that skips the first group can succeed once that is spoilt.
    byte[] bytes = Files.readAllBytes(directory.resolve("t.parquet"));
    Arrays.fill(bytes, 4, 200, (byte) -1);
    Files.write(directory.resolve("t.parquet"), bytes);
    String count = "SELECT count(*) FROM '@t.parquet' WHERE ";
    assertThat(rows(count + "s = 'é102048'")).containsExactly("1");
    assertThat(rows(count + "s IN ('é108191', 'é104095', 'é2')")).containsExactly("2");
    assertThat(rows(count + "s BETWEEN 'é104095' AND 'é104096'")).containsExactly("2");
    assertThat(rows(count + "s < 'z'")).containsExactly("0");
    assertThatThrownBy(() -> rows(count + "s >= 'é102047'")).hasMessageContaining("t.parquet");
  }

  @Test
  void thePlannerLearnsOfParquetFromASample() throws SQLException {
    sql.run(
        at(
            "COPY (SELECT n AS k, n % 50 AS kind, 'x' || n % 4 AS tag FROM generate_series(1, 20000) g(n)) TO '@t.parquet'"));
    assertThat(sql.plan(at("SELECT * FROM '@t.parquet' WHERE tag LIKE '%1'")))
        .containsPattern("estimated rows: [45],\\d{3}");
    assertThat(sql.plan(at("SELECT DISTINCT kind FROM '@t.parquet'")))
        .containsPattern("estimated rows: (4[5-9]|50)\\b");
  }

  @Test
  void aFaultFarDownJsonLinesHasItsOwnLine() throws SQLException, IOException {
    String good = "{\"n\": 1, \"s\": \"}{\"}\r\n".repeat(150_000);
    for (String bad : List.of("7", "[]", "{\"n\": }", "}", "{\"n\": \"open}")) {
      write("t.jsonl", good + bad + "\n" + good.substring(0, 2100));
      assertThatThrownBy(() -> rows("SELECT count(*) FROM '@t.jsonl'"))
          .hasMessageContaining("t.jsonl, line 150001:");
    }
  }

  @Test
  void copyRoundsSecondsAsInsertDoes() throws SQLException, IOException {
    Files.writeString(directory.resolve("t.json"), "{\"x\": \"2020-01-01T10:00:00.7\"}", UTF_16);
    sql.run(
        "CREATE TABLE t (x TIMESTAMP(0))",
        at("COPY (SELECT * FROM '@t.json') TO '@t.parquet'"),
        at("COPY t FROM '@t.json'"),
        at("COPY t FROM '@t.parquet'"));
    assertThat(rows("SELECT x::VARCHAR FROM t"))
        .containsExactly("2020-01-01 10:00:01", "2020-01-01 10:00:01");
  }

  @Test
  void aMislabelledFileIsCalledWhatItIs() throws SQLException, IOException {
    sql.run(at("COPY (SELECT 1) TO '@parquet.csv' (FORMAT parquet)"));
    write("json.csv", "{\"a\": 1, \"b\": 2, \"c\":\"x\",\"d\": 3}\n");
    assertThatThrownBy(() -> rows("SELECT * FROM '@parquet.csv'"))
        .hasMessageContaining("parquet.csv: it is a Parquet file");
    assertThatThrownBy(() -> rows("SELECT * FROM '@json.csv'"))
        .hasMessageContaining("looks like JSON");
  }

  @Test
  void jsonTypesAreInferredFromAllObjects() throws SQLException, IOException {
    write(
        "a.json",
        "[{\"Item Id\": 1, \"mixed\": \"a\\\"\", \"day\": \"2024-02-29\"},\n {\"Item Id\": 2.5,\n\"mixed\": 7, \"tags\": [{\"}\": 1}]}]");
    assertThat(
            rows(
                "SELECT concat_ws('|', item_id * 2, mixed::VARCHAR, a.day + 1, tags::VARCHAR) FROM '@a.json'"
                    .replace("a.day", "a.\"day\"")))
        .containsExactly("2.0|\"a\\\"\"|2024-03-01", "5.0|7|[{\"}\": 1}]");
    write("b.jsonl", "{\"n\": 1}\n{\"n\": 1x}\n");
    assertThatThrownBy(() -> rows("SELECT * FROM '@b.jsonl'"))
        .hasMessageContaining("b.jsonl, line 2");
    write("c.parquet", "n\n1\n");
    assertThatThrownBy(() -> rows("SELECT * FROM '@c.parquet'"))
        .hasMessageContaining("not a Parquet file");
  }

  @Test
  void manyFilesAreMatchedByNameAndPrunedByTheirFolders() throws SQLException, IOException {
    write("s/yr=2023/a.csv", "item,n\npen,1\n");
    write("s/yr=2024/a.csv", "n,item,note\n2.5,ink,new\n");
    assertThat(
            rows(
                "SELECT concat_ws('|', item, n, note, yr, right(filename, 10)) FROM read_csv('@s/**/*.csv', filename = true)"))
        .containsExactly("ink|2.5|new|2024|2024/a.csv", "pen|1.0|2023|2023/a.csv");
    assertThat(sql.plan(at("ANALYZE SELECT item FROM '@s/*/a.csv' WHERE yr > 2023")))
        .contains("1 of 2");
    assertThatThrownBy(() -> rows("SELECT * FROM '@s/*.json'"))
        .hasMessageContaining("no file matches");
    try (Connection closed = DriverManager.getConnection("jdbc:tenon:mem:?file_access=off");
        Statement statement = closed.createStatement()) {
      for (String from : List.of("'@s/*/a.csv'", "read_json('@s')", "read_parquet('@none*')")) {
        assertThatThrownBy(() -> statement.execute(at("SELECT * FROM " + from)))
            .hasMessageContaining("file_access=off");
      }
    }
  }
}
