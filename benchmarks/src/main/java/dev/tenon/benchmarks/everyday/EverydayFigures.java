package dev.tenon.benchmarks.everyday;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.math.Quantiles;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** An application's statements, beside the faster of H2 and SQLite for each. */
public final class EverydayFigures {
  private static final int RUNS_A_ROUND = 2000;
  private static final int WARM_UP_ROUNDS = 8;
  private static final int ROUNDS = 5;

  /** A round of a query ends early after this long, since a peer may scan for what has an index. */
  private static final long MAX_ROUND_NANOS = 100_000_000;

  /** Every round has at least so many runs, and their answers are compared. */
  private static final int COMPARED_RUNS = 8;

  /** H2 has its own spelling of an upsert. */
  private static final String H2_UPSERT =
      "MERGE INTO visit USING (VALUES (CAST(? AS INTEGER))) s(id) ON customer = s.id"
          + " WHEN MATCHED THEN UPDATE SET times = times + 1 WHEN NOT MATCHED THEN INSERT VALUES (s.id, 1)";

  private enum Mode {
    PREPARED_ONCE,
    PREPARED_EACH_TIME,
    LITERAL
  }

  private final Sheet sheet;
  private final List<Connection> engines;

  private EverydayFigures(Sheet sheet, List<Connection> engines) {
    this.sheet = sheet;
    this.engines = engines;
  }

  /** Each keeps its data in a file, with a cache that holds all of it. */
  public static void measure(Sheet sheet, Path scratch) throws SQLException {
    try (Connection own =
            DriverManager.getConnection("jdbc:tenon:" + scratch.resolve("shop.tenon"));
        Connection h2 =
            DriverManager.getConnection(
                "jdbc:h2:" + scratch.resolve("shop") + ";CACHE_SIZE=1048576");
        Connection sqlite =
            DriverManager.getConnection("jdbc:sqlite:" + scratch.resolve("shop.sqlite"))) {
      Timing.run(sqlite, "PRAGMA journal_mode = WAL", "PRAGMA cache_size = -1048576");
      List<Connection> engines = List.of(own, h2, sqlite);
      for (Connection db : engines) {
        Shop.load(db);
      }
      new EverydayFigures(sheet, engines).compare();
    }
  }

  private void compare() throws SQLException {
    List<Shop.Kind> kinds = Shop.kinds();
    int rounds = WARM_UP_ROUNDS + ROUNDS;
    for (Mode mode : Mode.values()) {
      double[][][] micros = new double[kinds.size()][engines.size()][ROUNDS];
      for (int round = 0; round < rounds; round++) {
        int first = (mode.ordinal() * rounds + round) * RUNS_A_ROUND;
        for (int kind = 0; kind < kinds.size(); kind++) {
          long[] answers = new long[engines.size()];
          for (int engine = 0; engine < answers.length; engine++) {
            Round timed = round(engines.get(engine), kinds.get(kind), mode, first);
            micros[kind][engine][Math.max(0, round - WARM_UP_ROUNDS)] = timed.micros;
            answers[engine] = timed.answer;
            sheet.checkSame(kinds.get(kind).name(), answers[0], answers[engine]);
          }
        }
      }
      sheet.heading(
          "Microseconds, " + Ascii.toLowerCase(mode.name()).replace('_', ' '),
          "Tenon",
          "faster peer");
      for (int kind = 0; kind < kinds.size(); kind++) {
        double h2 = Quantiles.median().compute(micros[kind][1]);
        double sqlite = Quantiles.median().compute(micros[kind][2]);
        sheet.row(
            kinds.get(kind).name() + (h2 < sqlite ? " (H2)" : " (SQLite)"),
            Quantiles.median().compute(micros[kind][0]),
            Math.min(h2, sqlite));
      }
      sheet.geometricMean();
    }
  }

  private record Round(double micros, long answer) {}

  /** Changes share a transaction, whose commit is not timed. */
  private static Round round(Connection db, Shop.Kind kind, Mode mode, int first)
      throws SQLException {
    boolean merges =
        kind.sql().contains("ON CONFLICT")
            && db.getMetaData().getDatabaseProductName().equals("H2");
    String sql = merges ? H2_UPSERT : kind.sql();
    List<List<Object>> runs =
        IntStream.range(first, first + RUNS_A_ROUND).mapToObj(kind.values()).toList();
    List<String> texts =
        mode == Mode.LITERAL ? runs.stream().map(values -> spell(sql, values)).toList() : List.of();
    db.setAutoCommit(!kind.changes());
    long answer = 0;
    long compared = 0;
    try (PreparedStatement once = db.prepareStatement(sql);
        Statement plain = db.createStatement()) {
      long start = System.nanoTime();
      int run = 0;
      for (; run < RUNS_A_ROUND; run++) {
        if (!kind.changes()
            && run > 0
            && run % COMPARED_RUNS == 0
            && System.nanoTime() - start > MAX_ROUND_NANOS) {
          break;
        }
        if (mode == Mode.LITERAL) {
          answer +=
              kind.changes()
                  ? plain.executeUpdate(texts.get(run))
                  : read(plain.executeQuery(texts.get(run)));
        } else if (mode == Mode.PREPARED_ONCE) {
          answer += run(once, kind, runs.get(run));
        } else {
          try (PreparedStatement fresh = db.prepareStatement(sql)) {
            answer += run(fresh, kind, runs.get(run));
          }
        }
        compared = kind.changes() || run < COMPARED_RUNS ? answer : compared;
      }
      return new Round((System.nanoTime() - start) / 1e3 / run, compared);
    } finally {
      db.setAutoCommit(true);
    }
  }

  private static long run(PreparedStatement statement, Shop.Kind kind, List<Object> values)
      throws SQLException {
    Shop.bind(statement, values);
    return kind.changes() ? statement.executeUpdate() : read(statement.executeQuery());
  }

  /** Reads every value, and sums their hashes. */
  private static long read(ResultSet result) throws SQLException {
    long sum = 0;
    try (result) {
      int columns = result.getMetaData().getColumnCount();
      while (result.next()) {
        for (int column = 1; column <= columns; column++) {
          Object value = result.getObject(column);
          sum += value instanceof Number number ? number.longValue() : Objects.hashCode(value);
        }
      }
    }
    return sum;
  }

  static String spell(String sql, List<Object> values) {
    StringBuilder text = new StringBuilder();
    Iterator<Object> next = values.iterator();
    for (String part : Splitter.on('?').split(sql)) {
      Object value = next.hasNext() ? next.next() : null;
      text.append(part)
          .append(value == null ? "" : value instanceof String ? "'" + value + "'" : value);
    }
    return text.toString();
  }
}
