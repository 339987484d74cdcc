package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Indexes with descending columns and moved NULLs, against a table that has none. */
class IndexOrderTest {
  private static final List<String> ORDERS =
      List.of("", " DESC", " NULLS FIRST", " DESC NULLS LAST");

  @TempDir Path directory;

  private Sql open() throws SQLException {
    return new Sql("jdbc:tenon:" + directory.resolve("db") + "?page_size=4KB&threads=1");
  }

  /** The opposite of each order is its neighbour in the list. */
  private static String order(int a, int b, boolean reversed) {
    int flip = reversed ? 1 : 0;
    return "a" + ORDERS.get(a ^ flip) + ", b" + ORDERS.get(b ^ flip);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 0", "2, 3", "3, 2", "1, 1"})
  void anIndexGivesItsOrderAndTheReverseWithinAnyRange(int a, int b) throws SQLException {
    String rows =
        "SELECT n, nullif(n * 7 % 23 - 11, 3) * 40, nullif(repeat(chr(1 + n % 3), n % 4) || n * 31 % 17, '5') FROM generate_series";
    try (Sql sql = open()) {
      for (String table : List.of("t", "plain")) {
        sql.run(
            "CREATE TABLE " + table + " (id INTEGER, a INTEGER, b VARCHAR)",
            "INSERT INTO " + table + " " + rows + "(1, 30000) AS g(n)");
      }
      sql.run("CREATE INDEX by_ab ON t (" + order(a, b, false) + ")");
    }
    try (Sql sql = open()) {
      for (String table : List.of("t", "plain")) {
        sql.run(
            "INSERT INTO " + table + " " + rows + "(30001, 30300) AS g(n)",
            "DELETE FROM " + table + " WHERE id % 7 = 0");
      }
      SplittableRandom random = new SplittableRandom(4L * a + b);
      for (int round = 0; round < 40; round++) {
        String sorted = " ORDER BY " + order(a, b, random.nextBoolean()) + " LIMIT 20";
        if (round < 4) {
          assertThat(sql.plan("SELECT a, b FROM t" + sorted))
              .contains("by by_ab")
              .doesNotContain("Sort");
        }
        int x = random.nextInt(-11, 12) * 40;
        String y = "'" + random.nextInt(17) + "'";
        String comparison = List.of(" < ", " <= ", " > ", " >= ").get(random.nextInt(4));
        String where =
            List.of(
                    "true",
                    "a" + comparison + x,
                    "a = " + x + " AND b" + comparison + y,
                    "a IN (" + x + ", 80) AND b BETWEEN '1' AND " + y,
                    "a = " + x,
                    "a" + comparison + x + " OR (a = " + x + " AND b" + comparison + y + ")",
                    "a = " + x + " AND b = " + y)
                .get(round % 7);
        String any =
            " ORDER BY " + order(random.nextInt(4), random.nextInt(4), false) + " LIMIT 30";
        for (String query :
            List.of(
                "SELECT a, b FROM @ WHERE " + where + sorted,
                "SELECT a, b FROM @ WHERE " + where + any,
                "SELECT count(*), sum(id) FROM @ WHERE " + where,
                "SELECT min(a), max(a), min(b) FROM @ WHERE " + where)) {
          assertThat(sql.rows(query.replace("@", "t")))
              .as(query)
              .isEqualTo(sql.rows(query.replace("@", "plain")));
        }
      }
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  @Test
  void descendingIndexesServeKeysAndJoinsAndOutlastARewrite() throws SQLException {
    try (Sql sql = open()) {
      sql.run(
          "CREATE TABLE parent (unused INTEGER, k INTEGER, n INTEGER)",
          "CREATE UNIQUE INDEX down ON parent (k DESC NULLS LAST)",
          "CREATE TABLE child (k INTEGER REFERENCES parent (k) ON DELETE CASCADE)",
          "CREATE TABLE other (k INTEGER REFERENCES parent (k))",
          "CREATE INDEX ON child (k)",
          "CREATE INDEX ON other (k DESC)",
          "INSERT INTO parent (k, n) VALUES (1, 0), (2, 0), (3, 0)",
          "ALTER TABLE parent DROP COLUMN unused",
          "INSERT INTO child VALUES (1), (2), (2)",
          "INSERT INTO other VALUES (3)",
          "INSERT INTO parent VALUES (2, 0) ON CONFLICT (k) DO UPDATE SET n = 7",
          "DELETE FROM parent WHERE k = 1",
          "SET join_algorithm = 'index_nested_loop'");
      assertThat(sql.stateOf("INSERT INTO parent VALUES (2, 0)")).isEqualTo("23505");
      assertThat(sql.stateOf("DELETE FROM parent WHERE k = 3")).isEqualTo("23503");
      String join = "SELECT n FROM child JOIN parent USING (k)";
      assertThat(sql.plan(join)).contains("Join index_nested_loop");
      assertThat(sql.rows(join)).containsExactly("7", "7");
      assertThat(sql.rows("SELECT * FROM sys.definitions"))
          .anyMatch(row -> row.contains("(k DESC NULLS LAST)"));
      try (ResultSet index =
          sql.connection.getMetaData().getIndexInfo(null, null, "parent", false, false)) {
        assertThat(index.next()).isTrue();
        assertThat(index.getString("ASC_OR_DESC")).isEqualTo("D");
      }
    }
  }
}
