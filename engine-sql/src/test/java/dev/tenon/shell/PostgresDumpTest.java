package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.jdbc.Sql;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class PostgresDumpTest {
  /** Each gives the same text in both databases. The last ones change them. */
  private static final List<String> QUERIES =
      List.of(
          "SELECT id, name, email, country, born, active::text FROM author ORDER BY id",
          "SELECT * FROM book ORDER BY id",
          "SELECT * FROM \"Lending\".\"Loan\" ORDER BY ticket",
          "SELECT * FROM shelf ORDER BY id",
          "SELECT * FROM \"Lending\".overdue ORDER BY ticket",
          "SELECT facts->>'genre', count(*), max(facts->'tags'->>1) FROM book WHERE facts->>'genre' > 'g1' GROUP BY 1 ORDER BY 1",
          "SELECT table_schema, table_name, constraint_name FROM information_schema.table_constraints WHERE constraint_name NOT LIKE '%not_null' AND table_schema IN ('public', 'Lending') ORDER BY 3",
          "INSERT INTO author (name) VALUES ('New') RETURNING id, country",
          "INSERT INTO book (title, price) VALUES ('New', 10) RETURNING id, state, gross, facts",
          "INSERT INTO \"Lending\".\"Loan\" (book) VALUES (100) RETURNING ticket, term");

  @TempDir Path directory;

  private record Run(int status, String out, String errors) {}

  private static Run shell(String script, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        new Shell(new ByteArrayInputStream(script.getBytes(UTF_8)), out, errors, false)
            .run(arguments);
    return new Run(status, out.toString(UTF_8), errors.toString(UTF_8));
  }

  private String database(String name) {
    return directory.resolve(name + ".tenon").toString();
  }

  /** It needs PostgreSQL's programs, which it finds through pg_config. */
  @Test
  @Tag("long")
  @DisabledOnOs(OS.WINDOWS)
  void aRealDumpLoadsAndGivesTheSameAnswers() throws Exception {
    List<String> expected = new ArrayList<>();
    try (PostgresServer postgres = new PostgresServer(directory)) {
      postgres.client(
          "psql",
          "-X",
          "-v",
          "ON_ERROR_STOP=1",
          "-f",
          Path.of("src/test/resources/postgres/library.sql").toAbsolutePath().toString());
      for (String option :
          List.of("--format=plain", "--rows-per-insert=500", "--quote-all-identifiers")) {
        Run load = shell(postgres.client("pg_dump", option), database(option));
        assertThat(load.status()).as(load.errors()).isZero();
        assertThat(load.errors().lines())
            .allMatch(line -> line.contains("was passed over"))
            .doesNotHaveDuplicates();
      }
      for (String query : QUERIES) {
        expected.add(postgres.client("psql", "-XAtq", "-P", "null=null", "-c", query).strip());
      }
    }
    // Tenon's own dump of what it loaded must mean the same again.
    Run copy = shell(shell("\\dump", database("--format=plain")).out(), database("copy"));
    assertThat(copy.errors()).isEmpty();
    for (String name :
        List.of("--format=plain", "--rows-per-insert=500", "--quote-all-identifiers", "copy")) {
      try (Sql sql = Sql.open(database(name) + "?time_zone=UTC")) {
        for (int i = 0; i < QUERIES.size(); i++) {
          assertThat(String.join("\n", sql.rows(QUERIES.get(i))))
              .as("%s: %s", name, QUERIES.get(i))
              .isNotEmpty()
              .isEqualTo(expected.get(i));
        }
        sql.refuses("INSERT INTO author (name, email) VALUES ('x', 'ANN@example.com')", "23505");
        sql.refuses("UPDATE book SET state = 'other'", "23514");
        sql.refuses("DELETE FROM book", "23503");
        assertThat(sql.rows("CHECK DATABASE")).isEmpty();
      }
    }
  }

  @Test
  void rowsFollowTheirCopyAndWhatIsHarmlessWarnsOnce() throws SQLException {
    Run run =
        shell(
            """
        \\restrict key1
        SET statement_timeout = 0;
        SELECT pg_catalog.set_config('search_path', '', false);
        CREATE TABLE public.t (id integer NOT NULL, note text, at timestamp with time zone, data bytea);
        ALTER TABLE public.t OWNER TO someone;
        ALTER TABLE public.t ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME public.t_id_seq START WITH 1 NO MAXVALUE CACHE 1);
        ALTER SEQUENCE public.t_id_seq OWNER TO someone;
        COPY public.t (id, note, at, data) FROM stdin;
        1\tit's; a\\tb\\\\N \\303\\xa9\t2024-01-01 01:00:00+01\t\\\\x00ff
        2\t\t\\N\t\\N
        \\.
        COPY t (id, note) FROM stdin WITH (FORMAT csv, HEADER false);
        3,"x,y"
        \\.
        SELECT pg_catalog.setval('public.t_id_seq', 8, true);
        ALTER TABLE ONLY public.t ADD CONSTRAINT t_pkey PRIMARY KEY (id);
        \\unrestrict key1
        """,
            database("a"));
    assertThat(run.status()).as(run.errors()).isZero();
    assertThat(run.errors().lines()).hasSize(3).anyMatch(line -> line.contains("OWNER TO"));
    try (Sql sql = Sql.open(database("a"))) {
      sql.run("INSERT INTO t (note) VALUES ('new')");
      assertThat(sql.rows("SELECT * FROM t"))
          .containsExactly(
              "1|it's; a\tb\\N é|2024-01-01 00:00:00+00|\\x00ff",
              "2||null|null",
              "3|x,y|null|null",
              "9|new|null|null");
    }
  }

  @Test
  void aBadOrUnfinishedCopyLoadsNothing() throws SQLException {
    shell("CREATE TABLE t (a INT, b TEXT)", database("a"));
    String start = "COPY t FROM stdin;\n1\tx\n";
    assertThat(shell(start + "2\ty\n", database("a")).errors())
        .contains("22P04", "end with a line of \\.");
    assertThat(shell(start + "2\n\\.\n", database("a")).errors()).contains("row 2", "has 1 fields");
    assertThat(shell(start + "two\ty\n\\.\n", database("a")).errors())
        .contains("'two' is not an INTEGER");
    try (Sql sql = Sql.open(database("a"))) {
      assertThat(sql.rows("SELECT * FROM t")).isEmpty();
    }
    assertThat(shell(start + "\\.\nSELECT nothing;", database("a")).errors()).contains("line 4");
  }

  @Test
  void aProcedureIsRefusedByNameAndNoCommandRunsUnderRestrict() {
    Run run =
        shell(
            "CREATE FUNCTION public.touch() RETURNS trigger\nAS $_$ BEGIN;\n\\quit\n it's; END $_$;\nSELECT 1;");
    assertThat(run.errors()).contains("0A000", "CREATE FUNCTION public.touch");
    assertThat(run.out()).isEmpty();
    assertThat(shell("\\restrict key\n\\tables\n").errors()).contains("42501");
  }

  @Test
  void schemasCommentsAndComputedThingsSurviveADumpAndAReopening() throws SQLException {
    Run made =
        shell(
            """
        CREATE SCHEMA s; SET search_path = s;
        CREATE SEQUENCE q;
        CREATE TABLE t (id BIGINT DEFAULT nextval('q') PRIMARY KEY, j JSON, twice BIGINT GENERATED ALWAYS AS (id * 2) STORED);
        ALTER SEQUENCE q OWNED BY t.id;
        CREATE UNIQUE INDEX named ON t ((j->>'n') DESC) WHERE id > 1;
        CREATE VIEW v AS SELECT * FROM t;
        CREATE TEMP TABLE gone (a INT);
        COMMENT ON INDEX named IS 'it''s'; COMMENT ON COLUMN v.j IS 'json'; COMMENT ON SCHEMA s IS 'mine';
        INSERT INTO t (j) VALUES ('{"n": 1}'), ('{"n": 1}');
        """,
            database("a"));
    assertThat(made.errors()).isEmpty();
    String dump = shell("\\dump", database("a")).out();
    assertThat(shell(dump, database("b")).errors()).isEmpty();
    assertThat(shell("\\dump", database("b")).out()).isEqualTo(dump).doesNotContain("gone");
    try (Sql sql = Sql.open(database("b"))) {
      assertThat(sql.rows("SELECT * FROM s.v")).containsExactly("1|{\"n\": 1}|2", "2|{\"n\": 1}|4");
      assertThat(sql.rows("SELECT comment FROM sys.comments"))
          .containsExactly("it's", "json", "mine");
      sql.refuses("INSERT INTO s.t (j) VALUES ('{\"n\": 1}')", "23505", "named");
    }
  }
}
