package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class SequencesTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "START WITH 1 INCREMENT BY 50; 1 51 101 151",
        "INCREMENT -2; -1 -3 -5 -7",
        "MINVALUE 0 MAXVALUE 4 START 3 INCREMENT 2 CYCLE CACHE 10; 3 0 2 4",
        "AS SMALLINT START 32766 NO CYCLE; 32766 32767 2200H 2200H",
        "MINVALUE -9223372036854775808 INCREMENT 9223372036854775807; -9223372036854775808 -1 9223372036854775806 2200H"
      })
  void valuesFollowTheOptions(String options, String expected) throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run("CREATE SEQUENCE s " + options);
      for (String value : expected.split(" ", -1)) {
        assertThat(
                value.endsWith("H")
                    ? sql.stateOf("SELECT nextval('s')")
                    : sql.value("SELECT NEXT VALUE FOR public.s"))
            .isEqualTo(value);
      }
    }
  }

  @Test
  void eachRowTakesOneValueAndNoneRollsBack() throws SQLException {
    try (Connections db = new Connections(directory, "lock_timeout=0")) {
      Sql sql =
          db.open(
              "CREATE SEQUENCE \"S\"",
              "CREATE TABLE t (id INTEGER DEFAULT NEXT VALUE FOR \"S\" PRIMARY KEY, next INTEGER)");
      assertThat(sql.stateOf("SELECT currval('\"S\"')")).isEqualTo("55000");
      assertThat(sql.rows("INSERT INTO t (next) VALUES (7), (8) RETURNING id, next"))
          .containsExactly("1|7", "2|8");
      sql.run("BEGIN", "INSERT INTO t DEFAULT VALUES", "CREATE INDEX ON t (next)");
      assertThat(db.open().value("SELECT nextval('\"S\"')")).isEqualTo("4");
      sql.run("ROLLBACK");
      assertThat(sql.value("SELECT currval('\"S\"'), lastval()")).isEqualTo("3|3");
      sql.run("INSERT INTO t SELECT nextval('\"S\"'), n FROM generate_series(1, 20000) AS g(n)");
      assertThat(sql.value("SELECT max(id), count(*) FROM t")).isEqualTo("20004|20002");
      assertThat(sql.value("SELECT setval('\"S\"', 9, false)")).isEqualTo("9");
      assertThat(sql.rows("SELECT x, x FROM (SELECT nextval('\"S\"') AS x) q WHERE x > 0"))
          .containsExactly("9|9");
      assertThat(sql.stateOf("DROP SEQUENCE \"S\"")).isEqualTo("2BP01");
      sql.run("DROP SEQUENCE \"S\" CASCADE");
      assertThat(sql.stateOf("INSERT INTO t DEFAULT VALUES")).isEqualTo("23502");
    }
  }

  @Test
  void threadsGetDistinctValuesAndACrashRepeatsNone() throws Exception {
    Path crashed = Files.createDirectory(directory.resolve("crashed"));
    Set<String> values = ConcurrentHashMap.newKeySet();
    try (Connections db = new Connections(directory, "")) {
      db.open("CREATE SEQUENCE s");
      db.inParallel(
          4,
          (own, number) -> {
            for (int i = 0; i < 50; i++) {
              values.add(own.value("SELECT nextval('S')"));
            }
          });
      Files.copy(directory.resolve("shared.tenon"), crashed.resolve("shared.tenon"));
    }
    assertThat(values).hasSize(200);
    try (Connections closed = new Connections(directory, "");
        Connections recovered = new Connections(crashed, "")) {
      assertThat(closed.open().value("SELECT nextval('s')")).isEqualTo("201");
      assertThat(Long.parseLong(recovered.open().value("SELECT nextval('s')")))
          .isBetween(201L, 233L);
    }
  }

  @Test
  void aSequenceIsAlteredListedAndDumped() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:");
        Sql copy = new Sql("jdbc:tenon:mem:")) {
      sql.run(
          "CREATE SEQUENCE s",
          "CREATE SEQUENCE IF NOT EXISTS s START 9",
          "ALTER SEQUENCE s RESTART WITH 5",
          "SELECT nextval('s')",
          "ALTER SEQUENCE s INCREMENT BY 10");
      assertThat(sql.value("SELECT sequence_name, increment FROM information_schema.sequences"))
          .isEqualTo("s|10");
      copy.run(
          sql.rows("SELECT definition FROM sys.definitions ORDER BY step").toArray(new String[0]));
      assertThat(copy.value("SELECT nextval('s')")).isEqualTo("15");
      assertThat(sql.stateOf("CREATE TABLE s (n INTEGER)")).isEqualTo("42P07");
      assertThat(sql.stateOf("ALTER SEQUENCE s INCREMENT 0")).isEqualTo("22023");
      assertThat(sql.stateOf("SELECT setval('s', 0)")).isEqualTo("22003");
      assertThat(sql.stateOf("SELECT nextval('absent')")).isEqualTo("42P01");
      sql.run("BEGIN READ ONLY");
      assertThat(sql.stateOf("SELECT nextval('s')")).isEqualTo("25006");
    }
  }
}
