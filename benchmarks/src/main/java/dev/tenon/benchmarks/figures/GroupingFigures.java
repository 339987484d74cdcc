package dev.tenon.benchmarks.figures;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Groupings of ten million rows in the manner of db-benchmark, and scans of a wide table of page
 * views in the manner of ClickBench. Both engines compute the same rows from their numbers.
 */
public final class GroupingFigures {
  private static final int FILLERS = 52;

  /** The tables, for either engine. */
  public static final List<String> TABLES =
      List.of(
          "CREATE TABLE x AS SELECT 'id' || "
              + draw(1, 100)
              + " AS id1, 'id' || "
              + draw(2, 100)
              + " AS id2, 'id0000' || "
              + draw(3, 100_000)
              + " AS id3, "
              + draw(4, 100)
              + " AS id4, "
              + draw(5, 100)
              + " AS id5, "
              + draw(6, 100_000)
              + " AS id6, "
              + draw(7, 5)
              + " AS v1, "
              + draw(8, 15)
              + " AS v2, CAST("
              + draw(9, 100_000_000)
              + " AS DOUBLE) / 1000000 AS v3"
              + " FROM generate_series(1, 10000000) AS g(n)",
          "CREATE TABLE hits AS SELECT n AS id, CAST("
              + draw(1, 400_000)
              + " AS BIGINT) * 1000003 AS visitor, "
              + draw(2, 200)
              + " AS region, "
              + "DATE '2024-01-01' + CAST(n / 100000.0 AS INTEGER) AS day, "
              + draw(3, 2000)
              + " AS width, "
              + draw(4, 7)
              + " AS engine, "
              + "'https://' || CASE WHEN n % 3 = 0 THEN 'www.' ELSE '' END || 'site' || "
              + draw(5, 3000)
              + " || '.example/page/' || "
              + draw(6, 900)
              + " AS url, "
              + "CASE WHEN "
              + draw(7, 8)
              + " = 0 THEN 'search for ' || "
              + draw(8, 60_000)
              + " ELSE '' END AS phrase, "
              + "'Title of page ' || "
              + draw(9, 500)
              + " AS title, 'model ' || "
              + draw(10, 40)
              + " AS phone, "
              + draw(11, 86_400)
              + " AS moment"
              + IntStream.range(0, FILLERS)
                  .mapToObj(i -> ", " + draw(12 + i, 1 << (1 + i % 20)) + " AS c" + i)
                  .collect(Collectors.joining())
              + " FROM generate_series(1, 3000000) AS g(n)");

  /** By name. A large result is summed, so that the time is not the driver's. */
  public static final ImmutableMap<String, String> QUERIES =
      ImmutableMap.<String, String>builder()
          .put("sum by a text key", "SELECT id1, sum(v1) FROM x GROUP BY 1 ORDER BY 1")
          .put("by two text keys", summed("SELECT sum(v1) AS a FROM x GROUP BY id1, id2"))
          .put("by 100,000 text keys", summed("SELECT sum(v1) + avg(v3) AS a FROM x GROUP BY id3"))
          .put(
              "means by a number",
              summed("SELECT avg(v1) + avg(v2) + avg(v3) AS a FROM x GROUP BY id4"))
          .put(
              "by 100,000 numbers",
              summed("SELECT sum(v1) + sum(v2) + sum(v3) AS a FROM x GROUP BY id6"))
          .put(
              "medians and deviations",
              summed("SELECT median(v3) + stddev(v3) AS a FROM x GROUP BY id4, id5"))
          .put("ranges", summed("SELECT max(v1) - min(v2) AS a FROM x GROUP BY id3"))
          .put(
              "the top two of each group",
              summed(
                  "SELECT v3 AS a FROM (SELECT v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM x) AS ranked WHERE place <= 2"))
          .put("correlations", summed("SELECT 1000 * corr(v1, v2) AS a FROM x GROUP BY id2, id4"))
          .put(
              "ten million groups on six keys",
              summed("SELECT sum(v3) + count(*) AS a FROM x GROUP BY id1, id2, id3, id4, id5, id6"))
          .put("count, min and max", "SELECT count(*), min(day), max(day) FROM hits")
          .put("a filtered count", "SELECT count(*) FROM hits WHERE engine <> 0 AND c7 < 100")
          .put("three sums", "SELECT sum(width), sum(c9), sum(c30) FROM hits")
          .put(
              "distinct visitors by region",
              "SELECT region, count(DISTINCT visitor) AS v FROM hits GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10")
          .put(
              "the commonest phrases",
              "SELECT phrase, count(*) FROM hits WHERE phrase <> '' GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10")
          .put("LIKE on URLs", "SELECT count(*) FROM hits WHERE url LIKE '%site17%'")
          .put(
              "hosts by a regular expression",
              "SELECT regexp_replace(url, '^https?://(?:www[.])?([^/]+)/.*$', '\\1'), count(*) FROM hits GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10")
          .put(
              "functions of titles",
              "SELECT upper(substring(title, 7)), sum(length(url)) FROM hits GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10")
          .put(
              "whole rows of a rare match",
              "SELECT * FROM hits WHERE phone = 'model 7' AND width = 5 ORDER BY moment, id LIMIT 10")
          .put(
              "a sort of all rows",
              "SELECT id FROM hits ORDER BY moment, id LIMIT 1 OFFSET 2000000")
          .buildOrThrow();

  private GroupingFigures() {}

  /** A number below a bound that looks random, and differs with the seed. */
  private static String draw(int seed, int bound) {
    String mixed =
        "((CAST(n AS BIGINT) * "
            + (1_103_515_245L + 7_919_022L * seed)
            + " + "
            + seed
            + ") % 2147483647)";
    return "CAST(" + mixed + " * " + mixed + " % 2147483629 % " + bound + " AS INTEGER)";
  }

  private static String summed(String query) {
    return "SELECT count(*), CAST(round(sum(a) / 10.0) AS BIGINT) FROM (" + query + ") AS q";
  }

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    List<String> urls =
        List.of(
            "jdbc:tenon:" + scratch.resolve("groups.tenon"),
            "jdbc:duckdb:" + scratch.resolve("groups.duckdb"));
    for (String url : urls) {
      try (Connection db = DriverManager.getConnection(url)) {
        Timing.run(db, TABLES.toArray(String[]::new));
      }
    }
    try (Connection own = DriverManager.getConnection(urls.get(0));
        Connection peer = DriverManager.getConnection(urls.get(1))) {
      for (boolean first : new boolean[] {true, false}) {
        sheet.heading(
            "Groupings and scans, " + (first ? "first pass" : "warm") + ", ms", "Tenon", "DuckDB");
        for (Map.Entry<String, String> query : QUERIES.entrySet()) {
          Timing.compare(
              sheet,
              query.getKey(),
              first ? 0 : 1,
              first ? 1 : 3,
              () -> Timing.run(own, query.getValue()),
              () -> Timing.run(peer, query.getValue()));
        }
        sheet.geometricMean();
      }
    }
  }
}
