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
import java.util.List;

/** What emulating a device adds to the elapsed time of one thread on the real file. */
final class EmulationFigures {
  private static final String UNCACHED = "?read_only=on&page_cache=off";

  private EmulationFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    try (TpchData data = new TpchData(1)) {
      Path file = data.tenonFile();
      // The connections to one file share its device.
      compare(sheet, data, file, Files.copy(file, scratch.resolve("copy.tenon")));
    }
  }

  private static void compare(Sheet sheet, TpchData data, Path file, Path copy)
      throws SQLException, IOException {
    try (Connection real = DriverManager.getConnection("jdbc:tenon:" + file + UNCACHED)) {
      sheet.heading("All 22 queries without the page cache, elapsed ms", "emulated", "real");
      for (String preset : List.of("nvme", "samsung-840-evo", "hdd")) {
        try (Connection emulated =
            DriverManager.getConnection("jdbc:tenon:" + copy + UNCACHED + "&device=" + preset)) {
          Timing.compare(
              sheet,
              preset + " with 8 workers, and one thread",
              1,
              3,
              () -> LoadFigures.queries(data, emulated, "SET threads = 8"),
              () -> LoadFigures.queries(data, real, "SET threads = 1"));
        }
      }
    }
  }
}
