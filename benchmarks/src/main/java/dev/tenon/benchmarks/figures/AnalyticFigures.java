package dev.tenon.benchmarks.figures;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;

/** Window functions and set operations over six million rows, in ample memory and in little. */
final class AnalyticFigures {
  /** The multipliers scatter the rows, and leave every moment distinct. */
  private static final String TABLE =
      "CREATE TABLE sale AS SELECT id, id * 7919 % 1000003 % 100000 AS customer, 'shop ' || id * 613 % 997 AS shop,"
          + " id * 48271 % 2147483647 AS moment, id * 104729 % 9973 AS amount FROM generate_series(CAST(1 AS BIGINT), 6000000) AS g(id)";

  private static final String WINDOW =
      "SELECT count(w), sum(w), sum(w * (id %% 7)) FROM (SELECT id, %s AS w FROM sale) x";
  private static final String SET =
      "SELECT count(*), sum(customer), sum(amount) FROM (SELECT customer, amount FROM sale %s SELECT customer, amount + id %% 2 FROM sale WHERE id %% 3 > 0) x";

  private static final ImmutableMap<String, String> QUERIES =
      ImmutableMap.<String, String>builder()
          .put(
              "row_number",
              WINDOW.formatted("row_number() OVER (PARTITION BY customer ORDER BY moment)"))
          .put(
              "rank by text",
              WINDOW.formatted("rank() OVER (PARTITION BY shop ORDER BY amount DESC)"))
          .put(
              "running sum",
              WINDOW.formatted("sum(amount) OVER (PARTITION BY customer ORDER BY moment)"))
          .put(
              "moving max",
              WINDOW.formatted(
                  "max(amount) OVER (PARTITION BY shop ORDER BY moment ROWS 100 PRECEDING)"))
          .put(
              "range frame",
              WINDOW.formatted(
                  "count(*) OVER (PARTITION BY shop ORDER BY moment RANGE BETWEEN 9999 PRECEDING AND 9999 FOLLOWING)"))
          .put("partition total", WINDOW.formatted("sum(amount) OVER (PARTITION BY customer)"))
          .put("lag, one partition", WINDOW.formatted("lag(amount) OVER (ORDER BY moment)"))
          .put("ntile, one partition", WINDOW.formatted("ntile(100) OVER (ORDER BY moment)"))
          .put("grand total", WINDOW.formatted("sum(amount) OVER ()"))
          .put("union", SET.formatted("UNION"))
          .put("intersect", SET.formatted("INTERSECT"))
          .put("except", SET.formatted("EXCEPT"))
          .put("intersect all", SET.formatted("INTERSECT ALL"))
          .put("except all", SET.formatted("EXCEPT ALL"))
          .buildOrThrow();

  private AnalyticFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    try (Connection own =
            DriverManager.getConnection("jdbc:tenon:" + scratch.resolve("sales.tenon"));
        Connection peer = DriverManager.getConnection("jdbc:duckdb:")) {
      Timing.run(own, TABLE);
      Timing.run(peer, TABLE);
      sheet.heading("Windows and set operations, ms", "Tenon", "DuckDB");
      compare(sheet, own, peer, 1, 3);
      Timing.run(own, "SET memory_limit = '64MB'");
      sheet.heading("The same, with only Tenon held to 64 MB", "Tenon", "DuckDB");
      compare(sheet, own, peer, 0, 1);
    }
  }

  private static void compare(Sheet sheet, Connection own, Connection peer, int warmups, int runs)
      throws SQLException, IOException {
    for (Map.Entry<String, String> query : QUERIES.entrySet()) {
      Timing.compare(
          sheet,
          query.getKey(),
          warmups,
          runs,
          () -> Timing.run(own, query.getValue()),
          () -> Timing.run(peer, query.getValue()));
    }
    sheet.geometricMean();
  }
}
