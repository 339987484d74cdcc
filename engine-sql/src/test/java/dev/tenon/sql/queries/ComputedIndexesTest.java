package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ComputedIndexesTest {
  private static final List<String> CONDITIONS =
      List.of(
          "lower(name) = 'k7'",
          "lower(name::text) IN ('k8', 'k9')",
          "a + b BETWEEN 40 AND 42 AND state = 'new'",
          "state = 'new' AND b = 5",
          "a = 77 AND b > 1");

  private static void create(Sql sql, String table) throws SQLException {
    sql.run(
        "CREATE TABLE "
            + table
            + " (id INT PRIMARY KEY, name VARCHAR(9), a INT, b INT, state VARCHAR(5))",
        "INSERT INTO "
            + table
            + " SELECT n, 'K' || n % 3001, n % 4999, nullif(n % 997, 0), if(n % 5 = 0, 'new', 'old') FROM generate_series(1, 30000) n");
  }

  @Test
  void theyAreUsedAndGiveTheAnswersOfATableWithoutThem() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      create(sql, "plain");
      create(sql, "t");
      sql.run(
          "CREATE INDEX by_name ON t (lower(name))",
          "CREATE INDEX by_sum ON t ((a + b)) WHERE state = 'new'",
          "CREATE INDEX by_b ON t (b) WHERE state = 'new'",
          "CREATE INDEX by_a ON t (a) WHERE b IS NOT NULL");
      for (String condition : CONDITIONS) {
        assertThat(sql.plan("SELECT * FROM t WHERE " + condition)).contains(" by by_");
      }
      assertThat(sql.plan("SELECT id FROM t WHERE state = 'new' ORDER BY b LIMIT 3"))
          .contains("by by_b, in order");
      assertThat(sql.plan("SELECT * FROM t WHERE state = 'old' AND b = 5")).doesNotContain("by_b");

      Random random = new Random(19);
      for (int round = 0; round < 12; round++) {
        String change =
            List.of(
                        "UPDATE %s SET state = 'new', b = 5",
                        "UPDATE %s SET name = 'k7', a = 77",
                        "UPDATE %s SET state = NULL",
                        "DELETE FROM %s")
                    .get(round % 4)
                + " WHERE id %% 53 = "
                + random.nextInt(53);
        sql.run(change.formatted("t"), change.formatted("plain"));
        for (String condition :
            Iterables.concat(CONDITIONS, List.of("a + b = 82", "state = 'new' OR b = 5"))) {
          assertThat(sql.sortedRows("SELECT * FROM t WHERE " + condition))
              .as(condition)
              .isEqualTo(sql.sortedRows("SELECT * FROM plain WHERE " + condition));
        }
      }
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  @Test
  void twoWritersCannotBothAddOneComputedKey() throws SQLException {
    String url = "jdbc:tenon:mem:computed?isolation=read committed&lock_timeout=20ms";
    try (Sql one = new Sql(url);
        Sql two = new Sql(url)) {
      one.run(
          "CREATE TABLE t (name TEXT, live BOOLEAN)",
          "CREATE UNIQUE INDEX ON t (lower(name)) WHERE live",
          "BEGIN",
          "INSERT INTO t VALUES ('A', true)");
      assertThat(two.stateOf("INSERT INTO t VALUES ('a', false)")).isEqualTo("ok");
      assertThat(two.stateOf("INSERT INTO t VALUES ('a', true)")).isEqualTo("55P03");
      one.run("COMMIT");
      assertThat(two.stateOf("UPDATE t SET live = true")).isEqualTo("23505");
    }
  }
}
