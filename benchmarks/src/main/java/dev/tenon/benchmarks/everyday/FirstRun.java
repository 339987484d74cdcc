package dev.tenon.benchmarks.everyday;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;

/**
 * The first work of a new JVM: {@code FirstRun DRIVER URL WORK}. It fails if an answer is wrong.
 */
public final class FirstRun {
  private static final int ROWS = 300_000;
  private static final int BATCH_ROWS = 1000;
  private static final int SCRIPT_ROWS = 3400;

  private FirstRun() {}

  public static void main(String[] arguments) throws ReflectiveOperationException, SQLException {
    Driver driver =
        Class.forName(arguments[0]).asSubclass(Driver.class).getConstructor().newInstance();
    try (Connection db = driver.connect(arguments[1], new Properties());
        Statement sql = db.createStatement()) {
      sql.execute(
          "CREATE TABLE item (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, price DECIMAL(9,2), stock INTEGER)");
      switch (arguments[2]) {
        case "batches" -> insertBatches(db);
        case "script" -> runScript(sql);
        default -> query(sql);
      }
    }
  }

  private static void insertBatches(Connection db) throws SQLException {
    db.setAutoCommit(false);
    try (PreparedStatement insert = db.prepareStatement("INSERT INTO item VALUES (?, ?, ?, ?)")) {
      for (int row = 1; row <= ROWS; row++) {
        int key = (int) (row * 611_953L % 1_000_003);
        insert.setInt(1, key);
        insert.setString(2, "item number " + key);
        insert.setBigDecimal(3, BigDecimal.valueOf(key, 2));
        insert.setInt(4, key % 100);
        insert.addBatch();
        if (row % BATCH_ROWS == 0) {
          check(insert.executeBatch().length == BATCH_ROWS);
        }
      }
    }
    db.commit();
  }

  private static void runScript(Statement sql) throws SQLException {
    for (int row = 1; row <= SCRIPT_ROWS; row++) {
      check(
          sql.executeUpdate(
                  "INSERT INTO item VALUES ("
                      + row
                      + ", 'item "
                      + row
                      + "', "
                      + row % 90
                      + ".99, "
                      + row % 7
                      + ")")
              == 1);
    }
  }

  private static void query(Statement sql) throws SQLException {
    sql.execute("INSERT INTO item VALUES (1, 'pen', 1.50, 3)");
    ResultSet found = sql.executeQuery("SELECT name, price * stock FROM item WHERE id = 1");
    check(found.next() && found.getString(1).equals("pen"));
  }

  /** Only the engine's jar is beside it. */
  private static void check(boolean holds) {
    if (!holds) {
      throw new IllegalStateException("an answer is wrong");
    }
  }
}
