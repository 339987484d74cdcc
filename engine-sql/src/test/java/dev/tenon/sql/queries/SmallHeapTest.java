package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.shell.JavaProcess;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ways to fill a heap of 128 MB, each in a JVM of its own. */
class SmallHeapTest {
  @TempDir Path directory;

  @Test
  @Tag("long")
  void longValuesAreSortedAndJoinedWithinTheHeap() throws Exception {
    theApplicationGetsAClearErrorAndCanGoOn("values", "10000 10000 10000 10000 10000 3000 3000 ok");
  }

  @ParameterizedTest
  @CsvSource({"results, 53200 ok", "pages, 53200 ok", "databases, ok"})
  void theApplicationGetsAClearErrorAndCanGoOn(String way, String states) throws Exception {
    var process =
        JavaProcess.run(
            JavaProcess.currentJavaHome(),
            directory,
            "-Xmx128m",
            "-XX:+ExitOnOutOfMemoryError",
            "-cp",
            JavaProcess.classPath(entry -> true),
            Filler.class.getName(),
            way,
            directory.toString());
    assertThat(process.errors()).isEmpty();
    assertThat(process.out().strip()).isEqualTo(states);
  }

  static final class Filler {
    private static final String ROWS =
        "SELECT n, repeat(md5(n::text), 8) AS s FROM generate_series(1, ";

    private Filler() {}

    public static void main(String[] arguments) throws SQLException {
      try (Sql sql = new Sql("jdbc:tenon:mem:")) {
        sql.run("CREATE TABLE t AS " + ROWS + "30000) AS g(n)");
        List<ResultSet> results = new ArrayList<>();
        try {
          switch (arguments[0]) {
            case "results" -> {
              while (results.size() < 1000) {
                results.add(sql.connection.createStatement().executeQuery("SELECT * FROM t"));
              }
            }
            case "pages" ->
                sql.run(
                    Collections.nCopies(30, "INSERT INTO t " + ROWS + "30000) AS g(n)")
                        .toArray(new String[0]));
            case "values" -> readLongValues(arguments[1]);
            default -> fillCaches(arguments[1], 4);
          }
        } catch (SQLException refused) {
          System.out.print(refused.getSQLState() + " ");
        }
        for (ResultSet result : results) {
          result.close();
        }
        sql.run("TRUNCATE t");
        System.out.println(sql.stateOf("INSERT INTO t " + ROWS + "30000) AS g(n)"));
      }
    }

    /** Prints how many rows each of some queries over 100 MB of long values gives. */
    private static void readLongValues(String directory) throws SQLException {
      try (Sql sql = new Sql("jdbc:tenon:" + Path.of(directory, "db"))) {
        sql.run(
            "CREATE TABLE t AS SELECT n AS k, repeat(md5(n::text), 320) AS s FROM generate_series(1, 10000) AS g(n)",
            "CREATE TABLE one AS SELECT 0 AS zero, repeat('0123456789', 10000) AS s");
        for (String query :
            List.of(
                "SELECT * FROM t ORDER BY s",
                "SELECT DISTINCT s FROM t",
                "SELECT s, row_number() OVER (ORDER BY s) FROM t",
                "SELECT lag(s) OVER (PARTITION BY k % 3 ORDER BY k) FROM t",
                "SELECT one.s || k FROM t JOIN one ON zero = k / 100000",
                "SELECT * FROM t ORDER BY s LIMIT 3000",
                "SELECT one.s FROM t, one WHERE k <= 3000 ORDER BY -k")) {
          int count = 0;
          try (ResultSet rows = sql.connection.createStatement().executeQuery(query)) {
            while (rows.next()) {
              count++;
            }
          }
          System.out.print(count + " ");
        }
      }
    }

    /** Opens so many databases at once, and reads enough of each to fill a quarter of the heap. */
    private static void fillCaches(String directory, int databases) throws SQLException {
      try (Sql sql = new Sql("jdbc:tenon:" + Path.of(directory, "db" + databases))) {
        sql.run("CREATE TABLE t AS " + ROWS + "110000) AS g(n)");
        sql.value("SELECT max(s) FROM t");
        if (databases > 1) {
          fillCaches(directory, databases - 1);
        }
      }
    }
  }
}
