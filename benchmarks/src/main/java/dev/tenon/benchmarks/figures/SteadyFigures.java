package dev.tenon.benchmarks.figures;

import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * Costs that must not grow with the database, beside SQLite with a write-ahead log and full syncs.
 */
final class SteadyFigures {
  private static final int TABLES = 2000;
  private static final int ROWS = 5_000_000;
  private static final int UPDATES = Integer.getInteger("updates", 1_000_000);
  private static final Path COUNTERS = Path.of("/proc/self/io");

  private SteadyFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    if (!Files.exists(COUNTERS)) {
      sheet.note("This set needs Linux, which counts the bytes that a process writes.");
      return;
    }
    try (Connection own =
        DriverManager.getConnection("jdbc:tenon:" + scratch.resolve("tables.tenon"))) {
      sheet.heading(
          "KB written for a new table, as the mean of twenty", "to the 2,000th", "to the 20th");
      long[] written = new long[TABLES + 1];
      written[0] = writtenBytes();
      for (int table = 1; table <= TABLES; table++) {
        Timing.run(
            own,
            "CREATE TABLE t" + table + " (id INTEGER PRIMARY KEY, name VARCHAR(40), day DATE)");
        written[table] = writtenBytes();
      }
      double first = (written[20] - written[0]) / 20e3;
      sheet.row("the last twenty", (written[TABLES] - written[TABLES - 20]) / 20e3, first);
      sheet.row("the last thousand", (written[TABLES] - written[TABLES - 1000]) / 1000e3, first);
    }
    try (Connection own =
            DriverManager.getConnection("jdbc:tenon:" + scratch.resolve("steady.tenon"));
        Connection peer =
            DriverManager.getConnection("jdbc:sqlite:" + scratch.resolve("steady.sqlite"))) {
      Timing.run(peer, "PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL");
      Updates ours = update(own, "(SELECT n FROM generate_series(1, " + ROWS + ") AS g(n)) AS g");
      Updates theirs =
          update(
              peer,
              "(WITH RECURSIVE g(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM g WHERE n < "
                  + ROWS
                  + ") SELECT n FROM g)");
      sheet.heading(
          String.format(Locale.ROOT, "%,d commits on %,d rows with three indexes", UPDATES, ROWS),
          "Tenon",
          "SQLite");
      sheet.row("bytes written for each", ours.bytes, theirs.bytes);
      sheet.row("mean, microseconds", ours.meanMillis * 1000, theirs.meanMillis * 1000);
      sheet.row("slowest, ms", ours.slowestMillis, theirs.slowestMillis);
      sheet.checkSame("the updated table", ours.sums, theirs.sums);
    }
  }

  private record Updates(
      double bytes, double meanMillis, double slowestMillis, List<String> sums) {}

  /** Each sets a column that has no index, which is SQLite's best case. */
  private static Updates update(Connection db, String numbers) throws SQLException, IOException {
    Timing.run(
        db,
        "CREATE TABLE item (id INTEGER PRIMARY KEY, owner INTEGER, code VARCHAR(20), stock INTEGER)",
        "INSERT INTO item SELECT n, n * 37 % 100003, 'c' || (n * 401 % 5000011), 0 FROM " + numbers,
        "CREATE INDEX item_owner ON item (owner)",
        "CREATE INDEX item_code ON item (code)");
    SplittableRandom random = new SplittableRandom(1);
    long slowest = 0;
    long bytes = writtenBytes();
    long start = System.nanoTime();
    try (PreparedStatement update =
        db.prepareStatement("UPDATE item SET stock = stock + ? WHERE id = ?")) {
      for (int i = 0; i < UPDATES; i++) {
        update.setInt(1, random.nextInt(10));
        update.setInt(2, random.nextInt(1, ROWS + 1));
        long before = System.nanoTime();
        update.executeUpdate();
        slowest = Math.max(slowest, System.nanoTime() - before);
      }
    }
    double meanMillis = (System.nanoTime() - start) / 1e6 / UPDATES;
    return new Updates(
        (double) (writtenBytes() - bytes) / UPDATES,
        meanMillis,
        slowest / 1e6,
        Timing.run(db, "SELECT count(*), sum(stock), sum(stock * owner) FROM item"));
  }

  private static long writtenBytes() throws IOException {
    String label = "wchar: ";
    return Files.readAllLines(COUNTERS).stream()
        .filter(line -> line.startsWith(label))
        .mapToLong(line -> Long.parseLong(line.substring(label.length())))
        .sum();
  }
}
