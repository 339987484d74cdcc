package dev.tenon.benchmarks.everyday;

import dev.tenon.benchmarks.timing.Timing;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/** An indexed shop of half a million orders, and the statements that an application sends it. */
final class Shop {
  static final int CUSTOMERS = 50_000;
  static final int PRODUCTS = 10_000;
  static final int ORDERS = 500_000;
  private static final int LINES_AN_ORDER = 3;
  private static final List<String> STATES = List.of("new", "paid", "sent", "delivered");

  private Shop() {}

  /**
   * A statement with markers.
   *
   * @param values gives those of the run with some number
   */
  record Kind(String name, String sql, IntFunction<List<Object>> values) {
    boolean changes() {
      return !sql.startsWith("SELECT");
    }
  }

  static void load(Connection db) throws SQLException {
    Timing.run(
        db,
        "CREATE TABLE customer (id INTEGER PRIMARY KEY, email VARCHAR(60) NOT NULL UNIQUE, name VARCHAR(40), city VARCHAR(30), points INTEGER)",
        "CREATE TABLE product (id INTEGER PRIMARY KEY, name VARCHAR(40), category INTEGER, price INTEGER, stock INTEGER)",
        "CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL, placed BIGINT, state VARCHAR(10), total INTEGER)",
        "CREATE TABLE line (orders INTEGER, number INTEGER, product INTEGER, quantity INTEGER, price INTEGER, PRIMARY KEY (orders, number))",
        "CREATE TABLE visit (customer INTEGER PRIMARY KEY, times INTEGER)");
    db.setAutoCommit(false);
    fill(
        db,
        "customer",
        CUSTOMERS,
        id -> List.of(id, email(id), "Customer " + id, "City " + id % 500, id % 97));
    fill(
        db,
        "product",
        PRODUCTS,
        id -> List.of(id, "Product " + id, id % 400, 100 + id % 9000, 1000));
    fill(
        db,
        "orders",
        ORDERS,
        id ->
            List.of(
                id, pick(id, CUSTOMERS), placed(id), STATES.get(id % STATES.size()), id % 50_000));
    fill(
        db,
        "line",
        ORDERS * LINES_AN_ORDER,
        id ->
            List.of(
                id / LINES_AN_ORDER,
                id % LINES_AN_ORDER,
                pick(id, PRODUCTS),
                1 + id % 5,
                100 + id % 900));
    db.setAutoCommit(true);
    Timing.run(
        db,
        "CREATE INDEX orders_customer ON orders (customer)",
        "CREATE INDEX orders_placed ON orders (placed)",
        "CREATE INDEX product_category ON product (category)",
        "CREATE INDEX customer_city ON customer (city, name)",
        "ANALYZE");
  }

  static void fill(Connection db, String table, int rows, IntFunction<List<Object>> row)
      throws SQLException {
    String markers = String.join(", ", Collections.nCopies(row.apply(0).size(), "?"));
    try (PreparedStatement insert =
        db.prepareStatement("INSERT INTO " + table + " VALUES (" + markers + ")")) {
      for (int id = 0; id < rows; id++) {
        bind(insert, row.apply(id));
        insert.addBatch();
        if (id % 10_000 == 0 || id == rows - 1) {
          insert.executeBatch();
        }
      }
    }
  }

  static void bind(PreparedStatement statement, List<Object> values) throws SQLException {
    for (int i = 0; i < values.size(); i++) {
      statement.setObject(i + 1, values.get(i));
    }
  }

  /** A number below a bound, scattered by another. */
  static int pick(int seed, int bound) {
    return (int) ((seed * 0x9E3779B97F4A7C15L >>> 33) % bound);
  }

  private static String email(int customer) {
    return "user" + customer + "@example.org";
  }

  private static long placed(int order) {
    return 1_700_000_000_000L + order * 60_000L + pick(order, 600) * 1000L + order % 1000;
  }

  private static IntFunction<List<Object>> any(int bound, int count) {
    return run -> {
      List<Object> values = new ArrayList<>(count);
      for (int i = 0; i < count; i++) {
        values.add(pick(run * count + i, bound));
      }
      return values;
    };
  }

  static List<Kind> kinds() {
    IntFunction<List<Object>> order = any(ORDERS, 1);
    IntFunction<List<Object>> customer = any(CUSTOMERS, 1);
    IntFunction<List<Object>> moment = run -> List.of(placed(pick(run, ORDERS)));
    return List.of(
        new Kind("a row by key", "SELECT * FROM orders WHERE id = ?", order),
        new Kind(
            "a row by unique text",
            "SELECT * FROM customer WHERE email = ?",
            run -> List.of(email(pick(run, CUSTOMERS)))),
        new Kind("an order's lines", "SELECT * FROM line WHERE orders = ? ORDER BY number", order),
        new Kind("a customer's orders", "SELECT * FROM orders WHERE customer = ?", customer),
        new Kind(
            "those in one state, sorted",
            "SELECT id, total FROM orders WHERE customer = ? AND state = 'paid' ORDER BY placed DESC",
            customer),
        new Kind(
            "an order and its buyer",
            "SELECT o.id, o.total, c.name FROM orders o JOIN customer c ON c.id = o.customer WHERE o.id = ?",
            order),
        new Kind(
            "with its lines too",
            "SELECT o.id, c.name, l.product, l.quantity FROM orders o JOIN customer c ON c.id = o.customer JOIN line l ON l.orders = o.id WHERE o.id = ?",
            order),
        new Kind(
            "a left join",
            "SELECT c.name, o.id FROM customer c LEFT JOIN orders o ON o.customer = c.id WHERE c.id = ?",
            customer),
        new Kind("a count", "SELECT count(*) FROM orders WHERE customer = ?", customer),
        new Kind("a sum", "SELECT sum(quantity * price) FROM line WHERE orders = ?", order),
        new Kind(
            "sums of a join",
            "SELECT o.state, sum(l.quantity) FROM orders o JOIN line l ON l.orders = o.id WHERE o.customer = ? GROUP BY o.state",
            customer),
        new Kind(
            "EXISTS",
            "SELECT c.name FROM customer c WHERE c.id = ? AND EXISTS (SELECT 1 FROM orders o WHERE o.customer = c.id AND o.total > 25000)",
            customer),
        new Kind(
            "IN five keys", "SELECT * FROM product WHERE id IN (?, ?, ?, ?, ?)", any(PRODUCTS, 5)),
        new Kind(
            "OR of two indexes",
            "SELECT id, total FROM orders WHERE id = ? OR customer = ?",
            any(CUSTOMERS, 2)),
        new Kind(
            "a range of keys",
            "SELECT id, total FROM orders WHERE id BETWEEN ? AND ?",
            run -> List.of(pick(run, ORDERS), pick(run, ORDERS) + 19)),
        new Kind(
            "the twenty before a time",
            "SELECT id, total FROM orders WHERE placed < ? ORDER BY placed DESC LIMIT 20",
            moment),
        new Kind(
            "a page by offset",
            "SELECT id, name FROM customer WHERE city = ? ORDER BY name LIMIT 10 OFFSET ?",
            run -> List.of("City " + pick(run, 500), run % 5 * 10)),
        new Kind("max of a key", "SELECT max(number) FROM line WHERE orders = ?", order),
        new Kind("min after a time", "SELECT min(placed) FROM orders WHERE placed > ?", moment),
        new Kind(
            "an insert",
            "INSERT INTO orders VALUES (?, ?, ?, 'new', ?)",
            run -> List.of(ORDERS + run, pick(run, CUSTOMERS), placed(ORDERS + run), run % 1000)),
        new Kind(
            "an update by key",
            "UPDATE product SET stock = stock - ? WHERE id = ?",
            run -> List.of(run % 3, pick(run, PRODUCTS))),
        new Kind(
            "an update of an indexed column",
            "UPDATE orders SET customer = ? WHERE id = ?",
            run -> List.of(pick(run, CUSTOMERS), pick(run, ORDERS))),
        new Kind(
            "an upsert",
            "INSERT INTO visit VALUES (?, 1) ON CONFLICT (customer) DO UPDATE SET times = visit.times + 1",
            customer),
        new Kind(
            "a delete of children",
            "DELETE FROM line WHERE orders = ?",
            run -> List.of((int) (run * 7919L % ORDERS))));
  }
}
