package dev.tenon.benchmarks.everyday;

import com.google.common.collect.ImmutableList;
import com.google.common.math.Quantiles;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Order-entry transactions with durable commits, while TPC-H's first query runs in the same
 * database.
 */
public final class OrderEntryFigures {
  private static final int WAREHOUSES = 8;
  private static final double TPCH_SCALE = 0.02;
  private static final Duration WARM_UP = Duration.ofSeconds(15);
  private static final Duration MEASURED = Duration.ofSeconds(5);
  private static final int ROUNDS = 3;
  private static final Duration QUERY_PERIOD = Duration.ofMillis(500);
  private static final String QUERY =
      """
      SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
        sum(l_extendedprice * (100 - l_discount)), sum(l_extendedprice * (100 - l_discount) * (100 + l_tax)), count(*)
      FROM lineitem WHERE l_shipdate <= 10471 GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus""";

  private final String url;
  private final AtomicLong seeds = new AtomicLong();
  private final AtomicLong clashes = new AtomicLong();
  private final Set<List<String>> answers = new HashSet<>();
  private boolean consistent = true;

  private OrderEntryFigures(String url, List<LineItem> items) throws SQLException {
    this.url = url;
    try (Connection db = DriverManager.getConnection(url)) {
      Terminal.create(db, WAREHOUSES);
      Timing.run(
          db,
          "CREATE TABLE lineitem (l_quantity BIGINT, l_extendedprice BIGINT, l_discount BIGINT, l_tax BIGINT,"
              + " l_returnflag CHAR(1), l_linestatus CHAR(1), l_shipdate INTEGER)");
      db.setAutoCommit(false);
      Shop.fill(db, "lineitem", items.size(), row -> values(items.get(row)));
      db.commit();
    }
  }

  /** Money is in cents and a date is a number, since SQLite has neither type. */
  private static List<Object> values(LineItem item) {
    return List.of(
        item.getQuantity(),
        item.getExtendedPriceInCents(),
        item.getDiscountPercent(),
        item.getTaxPercent(),
        item.getReturnFlag(),
        item.getStatus(),
        item.getShipDate());
  }

  public static void measure(Sheet sheet, Path scratch) throws SQLException {
    List<LineItem> items = ImmutableList.copyOf(new LineItemGenerator(TPCH_SCALE, 1, 1));
    String ownUrl = "jdbc:tenon:" + scratch.resolve("entry.tenon");
    String peerUrl =
        "jdbc:sqlite:"
            + scratch.resolve("entry.sqlite")
            + "?journal_mode=WAL&synchronous=FULL&transaction_mode=IMMEDIATE&busy_timeout=60000&cache_size=-262144";
    // A connection that stays open keeps each database's cache.
    try (Connection ownReader = DriverManager.getConnection(ownUrl);
        Connection peerReader = DriverManager.getConnection(peerUrl)) {
      OrderEntryFigures own = new OrderEntryFigures(ownUrl, items);
      OrderEntryFigures peer = new OrderEntryFigures(peerUrl, items);
      own.micros(ownReader, 1, WARM_UP);
      peer.micros(peerReader, 1, WARM_UP);
      sheet.heading("Order entry, microseconds a commit", "Tenon", "SQLite");
      for (int threads : new int[] {1, WAREHOUSES}) {
        double[][] micros = new double[2][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
          micros[0][round] = own.micros(ownReader, threads, MEASURED);
          micros[1][round] = peer.micros(peerReader, threads, MEASURED);
        }
        sheet.row(
            threads + (threads == 1 ? " thread" : " threads"),
            Quantiles.median().compute(micros[0]),
            Quantiles.median().compute(micros[1]));
      }
      sheet.note("transactions that clashed, and are not counted: " + own.clashes);
      sheet.checkSame("the query beside them", own.answers, peer.answers);
      sheet.checkSame("the sums of the tables", own.consistent, true);
    }
  }

  private double micros(Connection reader, int threads, Duration length) throws SQLException {
    long start = System.nanoTime();
    long end = start + length.toNanos();
    List<CompletableFuture<Long>> terminals =
        IntStream.range(0, threads)
            .mapToObj(
                home ->
                    CompletableFuture.supplyAsync(
                        () -> enter(home, end), task -> new Thread(task).start()))
            .toList();
    for (long due = start;
        due - end < 0 && System.nanoTime() - end < 0;
        due += QUERY_PERIOD.toNanos()) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofNanos(due - System.nanoTime()));
      answers.add(Timing.run(reader, QUERY));
      consistent &= Terminal.isConsistent(reader);
    }
    long commits = terminals.stream().mapToLong(CompletableFuture::join).sum();
    return (System.nanoTime() - start) / 1e3 / commits;
  }

  private long enter(int home, long endNanos) {
    long commits = 0;
    try (Connection db = DriverManager.getConnection(url)) {
      Terminal terminal = new Terminal(db, home, WAREHOUSES, seeds.incrementAndGet());
      while (System.nanoTime() - endNanos < 0) {
        boolean committed = terminal.transact();
        commits += committed ? 1 : 0;
        clashes.addAndGet(committed ? 0 : 1);
      }
      return commits;
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
