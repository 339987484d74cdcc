package dev.tenon.benchmarks.everyday;

import dev.tenon.benchmarks.timing.Timing;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * One connection's order-entry transactions, in the manner and the mix of TPC-C, at its own
 * warehouse.
 */
final class Terminal {
  static final int DISTRICTS = 10;
  static final int CUSTOMERS = 300;
  static final int ITEMS = 10_000;

  private final Connection db;
  private final int home;
  private final int warehouses;
  private final SplittableRandom random;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  Terminal(Connection db, int home, int warehouses, long seed) throws SQLException {
    this.db = db;
    this.home = home;
    this.warehouses = warehouses;
    this.random = new SplittableRandom(seed);
    db.setAutoCommit(false);
  }

  static void create(Connection db, int warehouses) throws SQLException {
    Timing.run(
        db,
        "CREATE TABLE warehouse (w INTEGER PRIMARY KEY, tax INTEGER, paid BIGINT)",
        "CREATE TABLE district (w INTEGER, d INTEGER, next_order INTEGER, paid BIGINT, PRIMARY KEY (w, d))",
        "CREATE TABLE buyer (w INTEGER, d INTEGER, c INTEGER, name VARCHAR(30), balance BIGINT, PRIMARY KEY (w, d, c))",
        "CREATE TABLE item (i INTEGER PRIMARY KEY, name VARCHAR(30), price INTEGER)",
        "CREATE TABLE stock (w INTEGER, i INTEGER, quantity INTEGER, sold INTEGER, PRIMARY KEY (w, i))",
        "CREATE TABLE sale (w INTEGER, d INTEGER, o INTEGER, c INTEGER, carrier INTEGER, PRIMARY KEY (w, d, o))",
        "CREATE INDEX sale_buyer ON sale (w, d, c, o)",
        "CREATE TABLE undelivered (w INTEGER, d INTEGER, o INTEGER, PRIMARY KEY (w, d, o))",
        "CREATE TABLE sale_line (w INTEGER, d INTEGER, o INTEGER, n INTEGER, i INTEGER, amount INTEGER, delivered INTEGER, PRIMARY KEY (w, d, o, n))",
        "CREATE TABLE payment (w INTEGER, d INTEGER, c INTEGER, amount INTEGER)");
    db.setAutoCommit(false);
    Shop.fill(db, "warehouse", warehouses, w -> List.of(w, w % 20, 0));
    Shop.fill(
        db, "district", warehouses * DISTRICTS, d -> List.of(d / DISTRICTS, d % DISTRICTS, 0, 0));
    Shop.fill(
        db,
        "buyer",
        warehouses * DISTRICTS * CUSTOMERS,
        c ->
            List.of(
                c / CUSTOMERS / DISTRICTS,
                c / CUSTOMERS % DISTRICTS,
                c % CUSTOMERS,
                "Buyer " + c,
                0));
    Shop.fill(db, "item", ITEMS, i -> List.of(i, "Item " + i, 100 + i % 9900));
    Shop.fill(db, "stock", warehouses * ITEMS, s -> List.of(s / ITEMS, s % ITEMS, 10 + s % 90, 0));
    db.setAutoCommit(true);
  }

  /** Whether what was paid, and what was ordered, adds up in every table that records it. */
  static boolean isConsistent(Connection db) throws SQLException {
    return Timing.run(
            db,
            "SELECT (SELECT sum(paid) FROM warehouse) - (SELECT sum(paid) FROM district),"
                + " (SELECT sum(next_order) FROM district) - (SELECT count(*) FROM sale)")
        .equals(List.of("0", "0"));
  }

  /** Runs one transaction, and returns whether it committed. */
  boolean transact() throws SQLException {
    int choice = random.nextInt(100);
    int district = random.nextInt(DISTRICTS);
    int customer = random.nextInt(CUSTOMERS);
    try {
      if (choice < 45) {
        newOrder(district, customer);
      } else if (choice < 88) {
        payment(district, customer);
      } else if (choice < 92) {
        orderStatus(district, customer);
      } else if (choice < 96) {
        delivery();
      } else {
        stockLevel(district);
      }
      db.commit();
      return true;
    } catch (SQLTransactionRollbackException clash) {
      db.rollback();
      return false;
    }
  }

  private void newOrder(int d, int c) throws SQLException {
    first(
        "SELECT b.name, w.tax FROM buyer b JOIN warehouse w ON w.w = b.w WHERE b.w = ? AND b.d = ? AND b.c = ?",
        home,
        d,
        c);
    int o = first("SELECT next_order FROM district WHERE w = ? AND d = ?", home, d);
    change("UPDATE district SET next_order = next_order + 1 WHERE w = ? AND d = ?", home, d);
    change("INSERT INTO sale VALUES (?, ?, ?, ?, NULL)", home, d, o, c);
    change("INSERT INTO undelivered VALUES (?, ?, ?)", home, d, o);
    for (int n = random.nextInt(5, 16); n > 0; n--) {
      int item = random.nextInt(ITEMS);
      int supplier = random.nextInt(100) == 0 ? random.nextInt(warehouses) : home;
      int wanted = random.nextInt(1, 11);
      int price = first("SELECT name, price FROM item WHERE i = ?", item);
      int left = first("SELECT quantity FROM stock WHERE w = ? AND i = ?", supplier, item) - wanted;
      change(
          "UPDATE stock SET quantity = ?, sold = sold + ? WHERE w = ? AND i = ?",
          left < 10 ? left + 91 : left,
          wanted,
          supplier,
          item);
      change(
          "INSERT INTO sale_line VALUES (?, ?, ?, ?, ?, ?, 0)",
          home,
          d,
          o,
          n,
          item,
          wanted * price);
    }
  }

  private void payment(int d, int c) throws SQLException {
    int amount = random.nextInt(100, 500_000);
    int theirs = random.nextInt(100) < 15 ? random.nextInt(warehouses) : home;
    first("SELECT name, balance FROM buyer WHERE w = ? AND d = ? AND c = ?", theirs, d, c);
    change("UPDATE warehouse SET paid = paid + ? WHERE w = ?", amount, home);
    change("UPDATE district SET paid = paid + ? WHERE w = ? AND d = ?", amount, home, d);
    change(
        "UPDATE buyer SET balance = balance - ? WHERE w = ? AND d = ? AND c = ?",
        amount,
        theirs,
        d,
        c);
    change("INSERT INTO payment VALUES (?, ?, ?, ?)", theirs, d, c, amount);
  }

  private void orderStatus(int d, int c) throws SQLException {
    int o =
        first(
            "SELECT carrier, o FROM sale WHERE w = ? AND d = ? AND c = ? ORDER BY o DESC LIMIT 1",
            home,
            d,
            c);
    first("SELECT i, amount FROM sale_line WHERE w = ? AND d = ? AND o = ?", home, d, o);
  }

  private void delivery() throws SQLException {
    for (int d = 0; d < DISTRICTS; d++) {
      int o = first("SELECT o FROM undelivered WHERE w = ? AND d = ? ORDER BY o LIMIT 1", home, d);
      if (o >= 0) {
        change("DELETE FROM undelivered WHERE w = ? AND d = ? AND o = ?", home, d, o);
        int c = first("SELECT c FROM sale WHERE w = ? AND d = ? AND o = ?", home, d, o);
        change(
            "UPDATE sale SET carrier = ? WHERE w = ? AND d = ? AND o = ?",
            random.nextInt(10),
            home,
            d,
            o);
        change("UPDATE sale_line SET delivered = 1 WHERE w = ? AND d = ? AND o = ?", home, d, o);
        int total =
            first("SELECT sum(amount) FROM sale_line WHERE w = ? AND d = ? AND o = ?", home, d, o);
        change(
            "UPDATE buyer SET balance = balance + ? WHERE w = ? AND d = ? AND c = ?",
            total,
            home,
            d,
            c);
      }
    }
  }

  private void stockLevel(int d) throws SQLException {
    int next = first("SELECT next_order FROM district WHERE w = ? AND d = ?", home, d);
    first(
        "SELECT count(DISTINCT s.i) FROM sale_line l JOIN stock s ON s.w = l.w AND s.i = l.i"
            + " WHERE l.w = ? AND l.d = ? AND l.o >= ? AND l.o < ? AND s.quantity < ?",
        home,
        d,
        next - 20,
        next,
        random.nextInt(10, 21));
  }

  private PreparedStatement bound(String sql, int... values) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = db.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < values.length; i++) {
      statement.setInt(i + 1, values[i]);
    }
    return statement;
  }

  private void change(String sql, int... values) throws SQLException {
    bound(sql, values).executeUpdate();
  }

  /** Reads all rows, and returns the last column of the first; -1 if there is none. */
  private int first(String sql, int... values) throws SQLException {
    int found = -1;
    try (ResultSet rows = bound(sql, values).executeQuery()) {
      int last = rows.getMetaData().getColumnCount();
      for (boolean isFirst = true; rows.next(); isFirst = false) {
        int value = rows.getInt(last);
        found = isFirst ? value : found;
      }
    }
    return found;
  }
}
