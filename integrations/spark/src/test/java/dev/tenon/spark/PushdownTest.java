package dev.tenon.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.base.Throwables;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.TimeZone;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares answers with pushdown on and off. The JVM, Spark and Tenon each have their own zone. */
@Tag("long")
class PushdownTest {
  private static final TimeZone JVM_ZONE = TimeZone.getDefault();

  @TempDir static Path directory;
  private static SparkSession spark;

  @BeforeAll
  static void start() throws SQLException {
    TimeZone.setDefault(TimeZone.getTimeZone("Europe/Vienna"));
    String url = "jdbc:tenon:" + directory.resolve("db") + "?time_zone=America/Lima";
    try (Connection db = DriverManager.getConnection(url);
        Statement statement = db.createStatement()) {
      statement.execute(
          """
          CREATE TABLE t (id INTEGER, small SMALLINT, big BIGINT, price DECIMAL(9,2), r REAL, d DOUBLE,
            flag BOOLEAN, name VARCHAR, code CHAR(3), u UUID, span INTERVAL, bytes VARBINARY, day DATE,
            ts TIMESTAMP, tz TIMESTAMPTZ, clock TIME)""");
      statement.execute(
          """
          INSERT INTO t VALUES
            (1, 2, 5000000000, 2.50, 1.1, 0.1, TRUE, 'a', 'a', 'ffffffff-0000-0000-0000-000000000001',
             '1 day', x'00', '2024-10-27', '2024-10-27 02:30:00', '2024-10-27 00:30:00+00', '10:00:00.1234'),
            (2, -3, -3, 1.99, 0.1, 1.1, FALSE, 'a ', 'a%', '00000000-0000-0000-0000-00000000000a',
             '24 hours', x'80', '2024-10-26', '2024-10-27 00:00:00', '2024-10-27 01:30:00+00', '10:00:00.1239'),
            (3, 7, 2, -2.50, 'NaN', 'NaN', TRUE, 'it''s_', 'é', 'a0000000-0000-0000-0000-000000000000',
             '10 days', x'', '1500-01-01', '2024-03-31 02:30:00.5', '2024-10-26 22:00:00+00', '00:00:00'),
            (4, 0, 0, 0, 2.5, '-0', FALSE, 'a\\b!', '', NULL,
             '2 days', x'7f00', '9999-12-31', '2024-03-31 03:10:00', '1969-12-31 23:59:59.9+00', '23:59:59'),
            (5, 7, 1, 2.49, 2, 0, NULL, '😀', 'A', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
            (6, NULL, NULL, NULL, NULL, NULL, NULL, 'ｚ', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)""");
    }
    spark = LocalSpark.start(directory);
    spark.conf().set("spark.sql.session.timeZone", "Asia/Tokyo");
    // Compiling each query would take longer than running it.
    spark.conf().set("spark.sql.codegen.wholeStage", false);
    for (String catalog : List.of("pushed", "plain")) {
      String prefix = "spark.sql.catalog." + catalog;
      spark
          .conf()
          .set(prefix, "org.apache.spark.sql.execution.datasources.v2.jdbc.JDBCTableCatalog");
      spark.conf().set(prefix + ".url", url);
      for (String work : List.of("Predicate", "Aggregate", "Limit", "Offset")) {
        spark.conf().set(prefix + ".pushDown" + work, catalog.equals("pushed"));
      }
    }
    spark.read().jdbc(url, "t", new Properties()).createOrReplaceTempView("reader");
    spark
        .read()
        .format("jdbc")
        .option("url", url)
        .option("query", "SELECT * FROM t")
        .load()
        .createOrReplaceTempView("queried");
  }

  @AfterAll
  static void stop() {
    spark.stop();
    TimeZone.setDefault(JVM_ZONE);
  }

  private static Dataset<Row> on(String table, String query) {
    return spark.sql(query.replace("TABLE", table));
  }

  /** Sorted rows as text. Which of two equal zeros stands for both is not defined. */
  private static List<String> answer(String table, String query) {
    return on(table, query).collectAsList().stream()
        .map(row -> row.json().replaceAll(":-0\\.0\\b", ":0.0"))
        .sorted()
        .toList();
  }

  /** Spark fails an assertion of its own on some nested CASEs, before it asks the dialect. */
  private static boolean sparkCanPlan(String query) {
    Throwable failure =
        catchThrowable(() -> on("plain.public.t", query).queryExecution().optimizedPlan());
    return failure == null || !(Throwables.getRootCause(failure) instanceof AssertionError);
  }

  private static List<String> differences(List<String> queries) {
    List<String> differences = new ArrayList<>();
    for (String query : queries) {
      List<String> expected = answer("plain.public.t", query);
      for (String table :
          query.contains("WHERE")
              ? List.of("pushed.public.t", "reader")
              : List.of("pushed.public.t")) {
        List<String> actual = answer(table, query);
        if (!actual.equals(expected)) {
          differences.add(query + "\n on " + table + " got " + actual + "\n for " + expected);
        }
      }
    }
    return differences;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id FROM TABLE WHERE CAST(price AS INT) = 2",
        "SELECT id FROM TABLE WHERE id ^ 1 = 3",
        "SELECT id FROM TABLE WHERE id / 2 = 1.5",
        "SELECT id FROM TABLE WHERE hour(tz) = 9",
        "SELECT id FROM TABLE WHERE r = 1.1F",
        "SELECT id FROM TABLE WHERE r > 1.1D",
        "SELECT id FROM TABLE WHERE span = '1 day' OR u = 'none'",
        "SELECT id FROM TABLE WHERE ts = TIMESTAMP '2024-10-27 01:30:00Z'",
        "SELECT avg(small), avg(price) FROM TABLE WHERE id < 5 AND id <> 2",
        "SELECT avg(id) FROM TABLE WHERE id IN (1, 2, 4)",
        "SELECT sum(r), sum(big) FROM TABLE WHERE id <> 3",
        "SELECT max(span), max(name), min(ts), count(DISTINCT clock) FROM TABLE"
      })
  void whatMeansSomethingElseInTenonGivesSparksAnswer(String query) {
    assertThat(differences(List.of(query))).isEmpty();
  }

  @Test
  void aFilterOnAQueryGivesSparksAnswer() {
    assertThat(answer("queried", "SELECT id FROM TABLE WHERE span = '1 day'"))
        .containsExactly("{\"id\":1}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id + 1 > 2 OR big IN (1, 2)",
        "price BETWEEN 1 AND 2.5 AND r < 2F",
        "name LIKE 'a%' AND NOT flag",
        "day > DATE '2024-01-01' AND tz < TIMESTAMP '2024-10-27 10:00:00'"
      })
  void everydayFiltersAndAggregatesAreLeftToTenon(String condition) {
    String plan =
        on(
                "pushed.public.t",
                "SELECT name, sum(price), count(*) FROM TABLE WHERE "
                    + condition
                    + " GROUP BY name")
            .queryExecution()
            .executedPlan()
            .toString();
    assertThat(plan).doesNotContain("Filter ").doesNotContain("HashAggregate");
  }

  /** {@code -Dqueries=N} runs more. */
  @Test
  void generatedQueriesGiveTheSameAnswers() {
    int count = Integer.getInteger("queries", 300);
    List<String> queries =
        IntStream.range(0, count)
            .mapToObj(seed -> new ExpressionGenerator(seed).query())
            .filter(PushdownTest::sparkCanPlan)
            .toList();
    assertThat(queries).hasSizeGreaterThan(count * 9 / 10);
    assertThat(differences(queries)).isEmpty();
  }
}
