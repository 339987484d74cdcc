package dev.tenon.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's recipe against Spark itself, in local mode. */
@Tag("long")
class SparkRecipeTest {
  @TempDir static Path directory;
  private static SparkSession spark;

  /** Keeps a database open until its standard input ends. */
  static final class OtherReader {
    public static void main(String[] arguments) throws Exception {
      try (Connection db = DriverManager.getConnection(arguments[0])) {
        System.out.println(db.isReadOnly());
        System.in.readAllBytes();
      }
    }
  }

  @BeforeAll
  static void start() {
    spark = LocalSpark.start(directory);
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  private static String url(String file) {
    return "jdbc:tenon:" + directory.resolve(file);
  }

  private static List<String> run(String file, String sql) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Connection db = DriverManager.getConnection(url(file));
        Statement statement = db.createStatement()) {
      for (ResultSet rows = statement.execute(sql) ? statement.getResultSet() : null;
          rows != null && rows.next(); ) {
        values.add(rows.getString(1));
      }
    }
    return values;
  }

  private static Dataset<?> runRecipe() throws Exception {
    String recipe =
        Files.readString(Path.of("../../docs/scaling.md")).split("```java\n")[1].split("```")[0];
    Path source =
        Files.writeString(
            directory.resolve("Recipe.java"),
            "import org.apache.spark.sql.*; import static org.apache.spark.sql.functions.*;"
                + " public class Recipe { public static Object run(SparkSession spark) {\n"
                + recipe.replace("jdbc:tenon:", url("") + "/")
                + " return totals; } }");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {directory.toUri().toURL()})) {
      return (Dataset<?>)
          loader.loadClass("Recipe").getMethod("run", SparkSession.class).invoke(null, spark);
    }
  }

  @Test
  void theRecipeReadsInPartitionsPushesDownAndWritesBack() throws Exception {
    Path sales =
        Files.writeString(
            directory.resolve("sales.csv"),
            IntStream.range(0, 100_000)
                .mapToObj(id -> id + ",item " + id % 7 + "," + id % 23 + ".25")
                .collect(Collectors.joining("\n", "id,item,price\n", "")));
    run("shop.tenon", "CREATE TABLE sale AS SELECT * FROM read_csv('" + sales + "')");
    List<String> expected =
        run(
            "shop.tenon",
            "SELECT concat(item, ' ', sum(price), ' ', count(*)) FROM sale WHERE price > 10 GROUP BY item");
    Process other =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-cp",
                System.getProperty("java.class.path"),
                OtherReader.class.getName(),
                url("shop.tenon") + "?read_only=on")
            .start();
    try {
      assertThat(other.inputReader(UTF_8).readLine()).isEqualTo("true");
      Dataset<?> totals = runRecipe();
      assertThat(totals.queryExecution().executedPlan().toString())
          .containsPattern("PushedAggregates: \\[SUM\\(price\\), COUNT")
          .containsPattern("PushedFilters: \\[[^]]*price > 10");
      assertThat(
              totals
                  .queryExecution()
                  .sparkPlan()
                  .collectLeaves()
                  .head()
                  .execute()
                  .getNumPartitions())
          .isEqualTo(4);
      // The second run replaces the first's table.
      runRecipe();
      assertThat(other.isAlive()).isTrue();
    } finally {
      other.destroy();
    }
    assertThat(run("totals.tenon", "SELECT concat(item, ' ', total, ' ', sales) FROM total"))
        .hasSize(7)
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void sparkReadsOurParquetEqualAndWeReadItsCopy() throws SQLException {
    String ours = directory.resolve("ours.parquet").toString();
    String copy = directory.resolve("copy").toString();
    run(
        "parquet.tenon",
        """
        CREATE TABLE t AS SELECT n::INTEGER AS k, nullif(n % 7, 0)::SMALLINT AS few, n::BIGINT * n * -977 AS big, n % 3 = 0 AS third,
          (n * 0.25)::DECIMAL(9,2) AS price, (n * -10000000000000000000.5)::DECIMAL(30,1) AS wide, (n * 0.5)::REAL AS half, (n * 0.125)::DOUBLE AS eighth,
          DATE '1960-01-01' + (n % 30000)::INTEGER AS sold, TIMESTAMP '2001-02-03 04:05:06.789012' AS stamp, TIMESTAMPTZ '2001-02-03 04:05:06+00' AS instant,
          CASE WHEN n % 11 > 0 THEN 'é' || n % 11 END AS tag, md5(n::VARCHAR) AS note, X'00ff' AS bytes
        FROM generate_series(1, 200000) g(n)""");
    run("parquet.tenon", "COPY t TO '" + ours + "'");
    Dataset<Row> expected =
        spark.sql(
            """
        SELECT int(id) AS k, smallint(nullif(id % 7, 0)) AS few, id * id * -977 AS big, id % 3 = 0 AS third,
          CAST(id * 0.25 AS DECIMAL(9,2)) AS price, CAST(int(id) * -10000000000000000000.5 AS DECIMAL(30,1)) AS wide, float(id * 0.5) AS half, double(id * 0.125) AS eighth,
          date_add(DATE '1960-01-01', int(id % 30000)) AS sold, TIMESTAMP_NTZ '2001-02-03 04:05:06.789012' AS stamp, TIMESTAMP '2001-02-03 04:05:06Z' AS instant,
          CASE WHEN id % 11 > 0 THEN 'é' || id % 11 END AS tag, md5(string(id)) AS note, X'00FF' AS bytes
        FROM range(1, 200001)""");
    Dataset<Row> read = spark.read().parquet(ours);
    assertThat(read.dtypes()).isEqualTo(expected.dtypes());
    assertThat(read.count()).isEqualTo(200_000);
    assertThat(read.exceptAll(expected).count()).isZero();
    // Spark skips row groups by our statistics.
    assertThat(read.where("tag = 'é9' AND k > 199990").count()).isOne();

    read.drop("instant").write().parquet(copy);
    String columns = "k, few, big, third, price, wide, half, eighth, sold, stamp, tag, note, bytes";
    assertThat(
            run(
                "parquet.tenon",
                "SELECT count(*) FROM (SELECT "
                    + columns
                    + " FROM t INTERSECT ALL SELECT * FROM read_parquet('"
                    + copy
                    + "'))"))
        .containsExactly("200000");
  }

  @Test
  void sparksTypesAreWrittenAndReadBack() {
    Dataset<Row> written =
        spark.sql(
            "SELECT true AS b, 2S AS s, 3 AS i, 4L AS l, 1.5F AS f, 2.5D AS d, 1.25BD AS n, 'it''s é' AS t,"
                + " X'00FF' AS bytes, DATE '2024-01-31' AS `Day`, TIMESTAMP '2024-01-31 10:15:00.123456' AS at");
    written = written.union(spark.sql("SELECT " + "NULL, ".repeat(10) + "NULL")).coalesce(1);
    written.write().jdbc(url("types.tenon"), "t", new Properties());
    Dataset<Row> read = spark.read().jdbc(url("types.tenon"), "t", new Properties());
    assertThat(read.dtypes()).isEqualTo(written.dtypes());
    assertThat(read.collectAsList()).isEqualTo(written.collectAsList());
    assertThat(
            read.where(
                    "t LIKE '%s é' AND Day = DATE '2024-01-31' AND at > TIMESTAMP '2024-01-31 10:15:00' AND b")
                .count())
        .isOne();
  }
}
