package dev.tenon.benchmarks.files;

import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import dev.tenon.benchmarks.tpch.TpchData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * TPC-H straight from Parquet, and loading JSON lines. DuckDB writes the files, and both read the
 * same ones.
 */
public final class FileFigures {
  private static final String SMALL_BUDGET = "64MB";

  private FileFigures() {}

  public static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    Path json = scratch.resolve("orders.jsonl");
    try (TpchData data = new TpchData(1)) {
      List<String> views = new ArrayList<>();
      try (Connection source = data.duckDb()) {
        for (String table : data.tables()) {
          String file = "'" + scratch.resolve(table + ".parquet") + "'";
          Timing.run(source, "COPY " + table + " TO " + file);
          views.add("CREATE VIEW " + table + " AS SELECT * FROM read_parquet(" + file + ")");
        }
        Timing.run(source, "COPY orders TO '" + json + "'");
      }
      query(sheet, data, views.toArray(String[]::new), scratch);
      String copy = "COPY orders FROM '" + json + "'";
      String infer = "CREATE TABLE orders AS SELECT * FROM read_json('" + json + "')";
      sheet.heading("Loading TPC-H's orders from JSON lines, ms", "Tenon", "DuckDB");
      load(sheet, "COPY into a table", json, data.createSql("orders"), copy);
      load(sheet, "CREATE TABLE AS", json, infer);
    }
  }

  private static void query(Sheet sheet, TpchData data, String[] views, Path scratch)
      throws SQLException, IOException {
    try (Connection own = DriverManager.getConnection("jdbc:tenon:mem:");
        Connection small =
            DriverManager.getConnection(
                "jdbc:tenon:" + scratch.resolve("small.tenon") + "?memory_limit=" + SMALL_BUDGET);
        Connection peer = DriverManager.getConnection("jdbc:duckdb:")) {
      for (Connection db : List.of(own, small, peer)) {
        Timing.run(db, views);
      }
      sheet.heading("TPC-H from Parquet, first run, ms", "Tenon", "DuckDB");
      compareAll(sheet, "all 22 queries", data, own, peer);
      sheet.heading("TPC-H from Parquet, warm, ms", "Tenon", "DuckDB");
      List<String> queries = data.queries();
      for (int query = 0; query < queries.size(); query++) {
        String name = "Q" + (query + 1);
        String sql = queries.get(query);
        sheet.checkSame(name, data.difference(query, own, peer).orElse("the same"), "the same");
        Timing.compare(
            sheet,
            name,
            0,
            3,
            () -> Timing.run(own, sql).size(),
            () -> Timing.run(peer, sql).size());
      }
      sheet.geometricMean();
      for (int query = 0; query < queries.size(); query++) {
        sheet.checkSame(
            "Q" + (query + 1) + " in " + SMALL_BUDGET,
            data.difference(query, small, peer).orElse("the same"),
            "the same");
      }
      sheet.heading("TPC-H from Parquet, Tenon in " + SMALL_BUDGET + ", ms", "Tenon", "DuckDB");
      compareAll(sheet, "all 22 queries; DuckDB has ample memory", data, small, peer);
    }
  }

  private static void compareAll(
      Sheet sheet, String name, TpchData data, Connection own, Connection peer)
      throws SQLException, IOException {
    String[] queries = data.queries().toArray(String[]::new);
    Timing.compare(
        sheet,
        name,
        0,
        1,
        () -> Timing.run(own, queries).size(),
        () -> Timing.run(peer, queries).size());
  }

  private static void load(Sheet sheet, String name, Path json, String... statements)
      throws SQLException, IOException {
    Timing.Work own = () -> loadOnce("jdbc:tenon:", json, statements);
    Timing.Work peer = () -> loadOnce("jdbc:duckdb:", json, statements);
    Timing.compare(sheet, name + ", first run", 0, 1, own, peer);
    Timing.compare(sheet, name + ", warm", 0, 3, own, peer);
  }

  private static Object loadOnce(String driver, Path json, String[] statements)
      throws SQLException, IOException {
    // Tenon remembers the types of a file until it changes, which would spare it a reading.
    Files.setLastModifiedTime(json, FileTime.from(Instant.now()));
    Path file = json.resolveSibling("loaded.db");
    try (Connection db = DriverManager.getConnection(driver + file)) {
      Timing.run(db, statements);
      return Timing.run(
          db,
          "SELECT count(*), sum(o_custkey), max(o_orderdate), max(o_clerk), sum(CAST(o_totalprice AS DECIMAL(15,2))) FROM orders");
    } finally {
      Files.deleteIfExists(file);
    }
  }
}
