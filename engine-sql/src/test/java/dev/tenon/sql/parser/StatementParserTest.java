package dev.tenon.sql.parser;

import static dev.tenon.sql.parser.StatementParser.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.text.ScriptSplitter;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatementParserTest {
  private static String tree(String sql) {
    return ((SqlStatement.Query) parse(sql))
        .query()
        .toString()
        .replaceAll("\\s+", " ")
        .replace("`", "");
  }

  private static TenonException failure(String sql) {
    return catchThrowableOfType(TenonException.class, () -> parse(sql));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "value",
        "year",
        "month",
        "day",
        "count",
        "date",
        "rank",
        "result",
        "position",
        "user",
        "time",
        "timestamp",
        "text",
        "period",
        "next",
        "start",
        "language",
        "floor",
        "min",
        "second",
        "member",
        "key",
        "größe",
        "名前"
      })
  void everydayWordsAreNames(String word) {
    String sql = "SELECT #, t.# AS #, 1 + # FROM # AS t WHERE # > 1 GROUP BY # ORDER BY #";
    assertThat(tree(sql.replace("#", word))).isEqualToIgnoringCase(sql.replace("#", word));
    assertThat(tree("select a " + word + " from t"))
        .isEqualToIgnoringCase("SELECT a AS " + word + " FROM t");
    assertThat(
            ((SqlStatement.CreateTable) parse("create table t (" + word + " int)"))
                .columns()
                .get(0)
                .name())
        .isEqualTo(word);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      select A, "B" from T; | SELECT a, B FROM t
      select a != b, a % 2 | SELECT a <> b, a % 2
      select -a::int8 + b::text::bool | SELECT - CAST(a AS BIGINT) + CAST(CAST(b AS VARCHAR) AS BOOLEAN)
      select (a + 1)::numeric(9, 2) | SELECT CAST(a + 1 AS DECIMAL(9, 2))
      select date('2020-01-02'), date '2020-01-02' | SELECT CAST('2020-01-02' AS DATE), DATE '2020-01-02'
      select count(*), extract(year from d), position('a' in b) | SELECT COUNT(*), EXTRACT(YEAR FROM d), POSITION('a' IN b)
      select d + interval '1' year year | SELECT d + INTERVAL '1' YEAR AS year
      select a from t offset 1 limit 2 | SELECT a FROM t OFFSET 1 ROWS FETCH NEXT 2 ROWS ONLY
      select a from t limit 2 offset 1 | SELECT a FROM t OFFSET 1 ROWS FETCH NEXT 2 ROWS ONLY
      select a from t fetch next 2 rows only | SELECT a FROM t FETCH NEXT 2 ROWS ONLY
      select /*+ DAC(e, s) */ 1 | SELECT /*+ dac(e, s) */ 1
      select * from read_csv('a.csv') as r | SELECT * FROM TABLE(read_csv('a.csv')) AS r
      """)
  void queriesMeanWhatTheySay(String sql, String expected) {
    assertThat(tree(sql)).isEqualToIgnoringCase(expected);
  }

  @Test
  void tablesKeepTheirColumnsAndOptions() {
    var table =
        (SqlStatement.CreateTable)
            parse(
                "CREATE TABLE IF NOT EXISTS T (A int2 NOT NULL, \"B\" datetime NULL) WITH (Layout = 'Row')");
    assertThat(table.ifNotExists()).isTrue();
    assertThat(table.columns())
        .extracting(c -> c.name(), c -> c.type().toString(), c -> c.notNull())
        .containsExactly(tuple("a", "SMALLINT", true), tuple("B", "TIMESTAMP", false));
    assertThat(table.options()).isEqualTo(Map.of("layout", "Row"));
    assertThat(
            ((SqlStatement.CreateTableAs) parse("create table t (a, b) as select 1, 2")).columns())
        .containsExactly("a", "b");
  }

  @Test
  void viewsKeepTheirText() {
    var view =
        (SqlStatement.CreateView)
            parse("create or replace\r\n\tview v (x) as (select\t'é😀'\n) ; -- end");
    assertThat(view.queryText()).isEqualTo("(select\t'é😀'\n)");
    assertThat(view.columns()).containsExactly("x");
  }

  @Test
  void copyInsertAndSettingsParse() {
    var copy =
        (SqlStatement.CopyFrom)
            parse(
                "COPY t (a) FROM 'it''s\\ü名.csv' (FORMAT CSV, DELIMITER E'\\t', HEADER, NULL '')");
    assertThat(copy.path()).isEqualTo("it's\\ü名.csv");
    assertThat(copy.options())
        .isEqualTo(Map.of("format", "csv", "delimiter", "\t", "header", "true", "null", ""));
    assertThat(((SqlStatement.Insert) parse("insert into t (select 1)")).columns()).isEmpty();
    assertThat(((SqlStatement.Insert) parse("insert into t (value) values (?)")).columns())
        .containsExactly("value");
    assertThat(parse("SET Device.Channels TO 8"))
        .isEqualTo(new SqlStatement.Set("device.channels", "8"));
    assertThat(parse("set threads = default")).isEqualTo(new SqlStatement.Reset("threads"));
    assertThat(parse("show all")).isEqualTo(new SqlStatement.Show(null));
    assertThat(parse("create device d with (preset = 'hdd')"))
        .isEqualTo(new SqlStatement.CreateDevice("d", Map.of("preset", "hdd")));
    assertThat(((SqlStatement.Explain) parse("explain analyze select 1")).analyze()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      merge into t key (a) values (1) | MERGE without USING
      create unique index i on t (a) nulls not distinct | NULLS NOT DISTINCT
      create or replace function s.f() returns int as $$ select 1; $$ language sql | CREATE FUNCTION s.f
      create constraint trigger audit after insert on t | CREATE CONSTRAINT TRIGGER audit
      create type mood as enum ('sad') | CREATE TYPE mood
      alter table t enable row level security | ENABLE ROW
      copy t from stdin | outside a script
      create table t (a int references u deferrable) | a deferred constraint
      alter table t alter a set statistics 10 | ALTER COLUMN
      copy (select 1) to stdout | COPY with STDOUT
      insert or replace into t values (1) | INSERT OR REPLACE
      select 0x10 | a number in another base
      select 1_000 | with underscores
      select * from (select * from t for update) x | FOR UPDATE
      select * from t where a in (select a from u for share) | FOR SHARE
      with w as (select 1) insert into t select * from w | WITH before INSERT
      with w as (delete from t returning a) select * from w | inside WITH
      with recursive w as (select 1) cycle a set b using c select 1 | CYCLE
      select * from (t join u using (a)) x | an alias for a join
      create table t as select 1 with no data | WITH [NO] DATA
      select a @> b | a JSON operator
      select a like any (b) | LIKE with ANY
      explain (analyze, buffers) select 1 | EXPLAIN with options
      """)
  void missingFeaturesAreRefusedByName(String sql, String feature) {
    assertThat(failure(sql))
        .hasMessageContaining(feature)
        .extracting(TenonException::state)
        .isEqualTo(SqlState.NOT_SUPPORTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      selec 1 | 1: unexpected "selec"; did you mean SELECT?
      select a, from t | 11: unexpected "from"
      select * from t where | 22: unexpected end of statement
      select a + from t | 12: unexpected "from"
      select * from t order a | 23: unexpected "a"
      select 'abc | 8: the string that starts here is never closed
      select 7 // 2 | 10: unexpected "//"
      select a # b | 10: unexpected "#
      select 1; select 2 | 11: unexpected "select"; run one statement at a time
      create table t (order int) | 17: unexpected "order"; expected a name
      set work_memory = 1 MB | 21: unexpected "MB"
      set work_memory = 1MB | 20: unexpected "MB"; put the value in single quotes
      select 1.5f | 11: unexpected "f"
      """)
  void syntaxErrorsPointAtTheToken(String sql, String message) {
    assertThat(failure("\n" + sql))
        .hasMessageStartingWith("syntax error at line 2, column " + message);
  }

  @Test
  void deepNestingIsAnErrorButLongNamesAreNot() {
    assertThat(failure("select " + "(".repeat(50_000) + "1" + ")".repeat(50_000)).state())
        .isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
    assertThat(tree("select " + "n".repeat(5000))).endsWith("n".repeat(5000));
  }

  @Test
  void scrambledStatementsFailOnlyWithPlainMessages() {
    List<String> words =
        List.of(
            ("select from where ( ) , . * :: int a t 1 1e99999999999 'x' x'1' \"\" \\ date interval"
                    + " between and in not null is as join on limit values with case end ? over [ ] cast like - ;")
                .split(" "));
    List<String> starts =
        List.of(
            "select",
            "select a",
            "select * from",
            "insert into t",
            "create table t (",
            "set a =",
            "copy t from");
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      StringBuilder sql = new StringBuilder(starts.get(i % starts.size()));
      random
          .ints(random.nextInt(6), 0, words.size())
          .forEach(w -> sql.append(' ').append(words.get(w)));
      Throwable thrown = catchThrowableOfType(Throwable.class, () -> parse(sql.toString()));
      if (thrown != null) {
        assertThat(thrown)
            .as(sql.toString())
            .isInstanceOf(TenonException.class)
            .message()
            .doesNotContain("java.", "calcite", "Exception")
            .hasSizeLessThan(250);
      }
    }
  }

  @Test
  void scriptsSplitOutsideQuotesAndComments() {
    var split =
        ScriptSplitter.splitPartial(
            "-- a;\nselect ';''', \";\" /* ; */;;\r\n  select E'\\';'; select 'open;");
    assertThat(split.complete())
        .containsExactly(
            new ScriptSplitter.Piece("select ';''', \";\" /* ; */", 2, 1),
            new ScriptSplitter.Piece("select E'\\';'", 3, 3));
    assertThat(ScriptSplitter.split("; -- nothing\n/* more */")).isEmpty();
  }
}
