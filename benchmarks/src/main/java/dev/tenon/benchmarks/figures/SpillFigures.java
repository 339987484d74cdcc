package dev.tenon.benchmarks.figures;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import dev.tenon.benchmarks.tpch.TpchData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Wide joins of TPC-H's tables in 128 MB: their time, and the bytes that the process writes. */
final class SpillFigures {
  private static final Path IO_COUNTS = Path.of("/proc/self/io");

  /** The greatest of each comment needs all of its bytes, so no engine can leave them behind. */
  private static final ImmutableMap<String, String> QUERIES =
      ImmutableMap.of(
          "lineitem, orders",
          "SELECT count(*), max(l_comment), max(o_comment) FROM lineitem JOIN orders ON l_orderkey = o_orderkey",
          "lineitem, partsupp",
          "SELECT count(*), max(l_comment), max(ps_comment) FROM lineitem JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey",
          "lineitem, orders, customer",
          "SELECT count(*), max(l_comment), max(o_comment), max(c_comment) FROM lineitem JOIN orders ON l_orderkey = o_orderkey JOIN customer ON o_custkey = c_custkey",
          "lineitem, orders, computed key",
          "SELECT count(*), max(l_comment), max(o_comment) FROM lineitem JOIN orders ON l_orderkey * 7919 % 6000011 = o_orderkey * 7919 % 6000011",
          "lineitem, orders, scattered key",
          "SELECT count(*), max(l_comment), max(o_comment) FROM lineitem JOIN orders ON l_orderkey * 7919 % 6000011 = o_orderkey",
          "lineitem, orders, partsupp",
          "SELECT count(*), max(l_comment), max(o_comment), max(ps_comment) FROM lineitem JOIN orders ON l_orderkey = o_orderkey JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey");

  private SpillFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    try (TpchData data = new TpchData(1);
        Connection own = data.tenon();
        Connection peer = data.duckDb()) {
      Timing.run(own, "SET memory_limit = '128MB'");
      Timing.run(peer, "SET memory_limit = '128MiB'");
      Map<String, double[]> written = new LinkedHashMap<>();
      sheet.heading("Wide joins in 128 MB, ms", "Tenon", "DuckDB");
      for (Map.Entry<String, String> query : QUERIES.entrySet()) {
        double[] megabytes = new double[2];
        try {
          Timing.compare(
              sheet,
              query.getKey(),
              1,
              3,
              () -> counted(own, query.getValue(), megabytes, 0),
              () -> counted(peer, query.getValue(), megabytes, 1));
          written.put(query.getKey(), megabytes);
        } catch (SQLException failure) {
          sheet.note(
              query.getKey()
                  + ": "
                  + String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
        }
      }
      if (Files.exists(IO_COUNTS)) {
        sheet.heading("The same, MB written", "Tenon", "DuckDB");
        written.forEach((name, megabytes) -> sheet.row(name, megabytes[0], megabytes[1]));
      }
    }
  }

  private static Object counted(Connection db, String sql, double[] megabytes, int side)
      throws SQLException, IOException {
    long before = writtenBytes();
    Object answer = Timing.run(db, sql);
    megabytes[side] = (writtenBytes() - before) / 1e6;
    return answer;
  }

  /** Linux's count of the bytes that this process has handed to write calls. */
  private static long writtenBytes() throws IOException {
    return Files.exists(IO_COUNTS)
        ? Files.readAllLines(IO_COUNTS).stream()
            .filter(line -> line.startsWith("wchar: "))
            .mapToLong(line -> Long.parseLong(line.substring("wchar: ".length())))
            .sum()
        : 0;
  }
}
