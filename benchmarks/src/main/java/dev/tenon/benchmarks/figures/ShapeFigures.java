package dev.tenon.benchmarks.figures;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Joins and aggregates that are not TPC-H's, on shuffled rows with sparse keys and text keys. */
final class ShapeFigures {
  private static final int USERS = 500_000;
  private static final int PRODUCTS = 100_000;
  private static final int EVENTS = 6_000_000;

  private static final ImmutableMap<String, String> TABLES =
      ImmutableMap.of(
          "users", "id BIGINT, email VARCHAR, country VARCHAR, age INTEGER",
          "products", "sku VARCHAR, category VARCHAR, price DECIMAL(9,2)",
          "events",
              "id BIGINT, user_id BIGINT, sku VARCHAR, kind VARCHAR, quantity INTEGER, amount DECIMAL(12,2), happened DATE");

  private static final ImmutableMap<String, String> QUERIES =
      ImmutableMap.<String, String>builder()
          .put(
              "join on a sparse key",
              "SELECT count(*), sum(age) FROM events e JOIN users u ON u.id = e.user_id")
          .put(
              "join on a text key",
              "SELECT category, sum(price * quantity) FROM events JOIN products USING (sku) GROUP BY 1 ORDER BY 1")
          .put(
              "selective star join",
              "SELECT kind, count(*), sum(amount) FROM events e JOIN users u ON u.id = e.user_id JOIN products p USING (sku) WHERE country = 'country 7' AND price < 100 GROUP BY 1 ORDER BY 1")
          .put(
              "large self-join",
              "SELECT count(*), sum(a.quantity + b.quantity) FROM events a JOIN events b ON a.id = b.id WHERE a.quantity < 6")
          .put(
              "left join, then groups",
              "SELECT country, count(e.id) FROM users u LEFT JOIN events e ON e.user_id = u.id AND e.kind = 'refund' GROUP BY 1 ORDER BY 1")
          .put(
              "anti join",
              "SELECT count(*) FROM users u WHERE NOT EXISTS (SELECT 1 FROM events e WHERE e.user_id = u.id AND e.quantity > 8)")
          .put(
              "many sparse groups",
              "SELECT user_id, sum(amount) AS total FROM events GROUP BY 1 ORDER BY total DESC, 1 LIMIT 10")
          .put(
              "text groups",
              "SELECT sku, count(*) AS n, max(amount) FROM events GROUP BY 1 ORDER BY n DESC, 1 LIMIT 10")
          .put(
              "groups of two keys, nearly all distinct",
              "SELECT count(*), max(n) FROM (SELECT user_id, happened, count(*) AS n FROM events GROUP BY 1, 2) AS g")
          .put(
              "distinct counts",
              "SELECT kind, count(DISTINCT user_id) FROM events GROUP BY 1 ORDER BY 1")
          .put("top rows", "SELECT id, amount FROM events ORDER BY amount DESC, id LIMIT 100")
          .put(
              "pattern, join and months",
              "SELECT extract(MONTH FROM happened), sum(amount) FROM events e JOIN users u ON u.id = e.user_id WHERE email LIKE '%77%' GROUP BY 1 ORDER BY 1")
          .buildOrThrow();

  private ShapeFigures() {}

  static void measure(Sheet sheet, Path scratch) throws SQLException, IOException {
    try (Connection own =
            DriverManager.getConnection("jdbc:tenon:" + scratch.resolve("shapes.tenon"));
        Connection peer =
            DriverManager.getConnection("jdbc:duckdb:" + scratch.resolve("shapes.duckdb"))) {
      for (Map.Entry<String, String> table : TABLES.entrySet()) {
        Path file = generate(table.getKey(), scratch);
        for (Connection db : List.of(own, peer)) {
          Timing.run(
              db,
              "CREATE TABLE " + table.getKey() + " (" + table.getValue() + ")",
              "COPY "
                  + table.getKey()
                  + " FROM '"
                  + file.toString().replace("'", "''")
                  + "' (FORMAT csv, HEADER false)",
              "CHECKPOINT");
        }
      }
      sheet.heading("Other joins and aggregates, ms", "Tenon", "DuckDB");
      for (String sql : QUERIES.values()) {
        Timing.run(own, sql);
      }
      for (Map.Entry<String, String> query : QUERIES.entrySet()) {
        Timing.compare(
            sheet,
            query.getKey(),
            2,
            3,
            () -> Timing.run(own, query.getValue()),
            () -> Timing.run(peer, query.getValue()));
      }
      sheet.geometricMean();
    }
  }

  private static Path generate(String table, Path scratch) throws IOException {
    Path file = scratch.resolve(table + ".csv");
    SplittableRandom random = new SplittableRandom(1);
    List<String> kinds =
        List.of("view", "view", "view", "cart", "cart", "purchase", "purchase", "refund");
    int rows = table.equals("users") ? USERS : table.equals("products") ? PRODUCTS : EVENTS;
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      for (int row = 0; row < rows; row++) {
        List<Object> values =
            switch (table) {
              case "users" ->
                  List.of(
                      sparse(row),
                      "user" + sparse(row) % 1_000_000_000 + "@example.org",
                      "country " + random.nextInt(60),
                      random.nextInt(18, 90));
              case "products" ->
                  List.of(
                      sku(row),
                      "category " + random.nextInt(200),
                      BigDecimal.valueOf(random.nextInt(100, 100_000), 2));
              default ->
                  List.of(
                      sparse(row),
                      sparse(random.nextInt(USERS)),
                      sku(random.nextInt(PRODUCTS)),
                      kinds.get(random.nextInt(kinds.size())),
                      random.nextInt(1, 11),
                      BigDecimal.valueOf(random.nextInt(10_000_000), 2),
                      LocalDate.ofEpochDay(random.nextInt(19_000, 20_000)));
            };
        Joiner.on(',').appendTo(out, values).append('\n');
      }
    }
    return file;
  }

  /** Scatters numbers over 62 bits, in no order. */
  private static long sparse(int number) {
    return new SplittableRandom(number).nextLong() >>> 2;
  }

  private static String sku(int number) {
    return "SKU-" + Long.toString(sparse(number), Character.MAX_RADIX);
  }
}
