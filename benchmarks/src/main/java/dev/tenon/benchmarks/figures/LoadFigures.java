package dev.tenon.benchmarks.figures;

import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import dev.tenon.benchmarks.tpch.TpchData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** Loading TPC-H from CSV, and what a second thread gains on its queries. */
final class LoadFigures {
  private LoadFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    try (TpchData data = new TpchData(1);
        Connection own = data.tenon();
        Connection peer = data.duckDb()) {
      sheet.heading("Loading and threads, ms", "Tenon", "DuckDB");
      for (int threads : new int[] {1, 2}) {
        String setting = "SET threads = " + threads;
        Timing.compare(
            sheet,
            "loading all tables, threads = " + threads,
            0,
            3,
            () -> load(data, "jdbc:tenon:", setting, scratch),
            () -> load(data, "jdbc:duckdb:", setting, scratch));
      }
      for (int threads : new int[] {1, 2}) {
        String setting = "SET threads = " + threads;
        Timing.compare(
            sheet,
            "all 22 queries, threads = " + threads,
            2,
            3,
            () -> queries(data, own, setting),
            () -> queries(data, peer, setting));
      }
    }
  }

  private static Object load(TpchData data, String driver, String setting, Path scratch)
      throws SQLException, IOException {
    Path file = scratch.resolve("loaded.db");
    try (Connection db = DriverManager.getConnection(driver + file)) {
      Timing.run(db, setting);
      data.loadInto(db);
      return Timing.run(db, "SELECT count(*) FROM lineitem");
    } finally {
      Files.deleteIfExists(file);
    }
  }

  /** Answers are compared by {@code tenon tpch}, which knows how each may be rounded. */
  static Object queries(TpchData data, Connection db, String setting) throws SQLException {
    Timing.run(db, setting);
    long values = 0;
    for (String sql : data.queries()) {
      values += Timing.run(db, sql).size();
    }
    return values;
  }
}
