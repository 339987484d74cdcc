package dev.tenon.benchmarks.figures;

import static com.google.common.base.Preconditions.checkState;

import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** Small reads and writes through JDBC, beside SQLite with a write-ahead log and full syncs. */
final class TransactionFigures {
  private static final int ROWS = 300_000;
  private static final int BATCH_ROWS = 1000;
  private static final int COMMITS = 1000;
  private static final int UPDATES = 1_000_000;

  /** A prime above the row count, so that multiples of another visit keys in a scattered order. */
  private static final long KEYS = 1_000_003;

  private static final long STRIDE = 611_953;

  private TransactionFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    Path file = scratch.resolve("small.tenon");
    try (Connection own = DriverManager.getConnection("jdbc:tenon:" + file);
        Connection peer =
            DriverManager.getConnection("jdbc:sqlite:" + scratch.resolve("small.sqlite"))) {
      Timing.run(peer, "PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL");
      sheet.heading("Transactions, ms", "Tenon", "SQLite");
      Timing.compare(
          sheet,
          "300,000 inserts in scattered order, batches of 1,000",
          1,
          3,
          () -> load(own),
          () -> load(peer));
      Timing.compare(sheet, "300,000 look-ups by key", 2, 5, () -> lookUp(own), () -> lookUp(peer));
      Timing.compare(
          sheet, "1,000 commits of one row", 1, 3, () -> commit(own), () -> commit(peer));
      Timing.run(own, "DROP TABLE item", "VACUUM");
      sheet.note(
          String.format(
              Locale.ROOT,
              "A million commits that update 1,000 rows, unsynced: the file peaks at %,d bytes.",
              update(own, file)));
    }
  }

  private static Object load(Connection db) throws SQLException {
    Timing.run(
        db,
        "DROP TABLE IF EXISTS item",
        "CREATE TABLE item (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, stock INTEGER)");
    db.setAutoCommit(false);
    try (PreparedStatement insert = db.prepareStatement("INSERT INTO item VALUES (?, ?, ?)")) {
      for (int row = 1; row <= ROWS; row++) {
        bind(insert, row * STRIDE % KEYS);
        insert.addBatch();
        if (row % BATCH_ROWS == 0) {
          insert.executeBatch();
        }
      }
    }
    db.setAutoCommit(true);
    return Timing.run(db, "SELECT count(*) FROM item");
  }

  private static void bind(PreparedStatement insert, long key) throws SQLException {
    insert.setLong(1, key);
    insert.setString(2, "item number " + key);
    insert.setInt(3, (int) (key % 100));
  }

  private static Object lookUp(Connection db) throws SQLException {
    long sum = 0;
    try (PreparedStatement query =
        db.prepareStatement("SELECT name, stock FROM item WHERE id = ?")) {
      for (long i = 0; i < ROWS; i++) {
        query.setLong(1, (i * 7 % ROWS + 1) * STRIDE % KEYS);
        try (ResultSet row = query.executeQuery()) {
          sum += row.next() ? row.getString(1).length() + row.getInt(2) : -1;
        }
      }
    }
    return sum;
  }

  private static Object commit(Connection db) throws SQLException {
    long first = Long.parseLong(Timing.run(db, "SELECT count(*) FROM item").get(0)) + 1;
    try (PreparedStatement insert = db.prepareStatement("INSERT INTO item VALUES (?, ?, ?)")) {
      for (long row = first; row < first + COMMITS; row++) {
        bind(insert, row * STRIDE % KEYS);
        insert.executeUpdate();
      }
    }
    return first;
  }

  private static long update(Connection db, Path file) throws SQLException, IOException {
    Timing.run(
        db,
        "SET synchronous_commit = off",
        "CREATE TABLE tally (id INTEGER PRIMARY KEY, n INTEGER)",
        "INSERT INTO tally SELECT g, 0 FROM generate_series(0, 999) AS x(g)");
    long peak = 0;
    try (PreparedStatement update =
        db.prepareStatement("UPDATE tally SET n = n + 1 WHERE id = ?")) {
      for (int i = 0; i < UPDATES; i++) {
        update.setInt(1, i % 1000);
        update.executeUpdate();
        peak = i % 100 == 0 ? Math.max(peak, Files.size(file)) : peak;
      }
    }
    checkState(
        Timing.run(db, "SELECT sum(n) FROM tally").equals(List.of("" + UPDATES)),
        "an update was lost");
    return peak;
  }
}
