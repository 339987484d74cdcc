package dev.tenon.benchmarks.tpch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What the joins write, and how well the planner chooses among them, on TPC-H at scale 0.1. All
 * times are modelled. With {@code -Dgrid=full} it runs every cell of the grid and prints it.
 */
class JoinChoiceTest {
  private static final double SCALE = 0.1;
  private static final boolean FULL = System.getProperty("grid", "").equals("full");
  private static final String COMMENTS =
      "SELECT count(*), max(o_comment), max(l_comment) FROM orders JOIN lineitem ON o_orderkey = l_orderkey";
  private static final Map<String, String> JOINS =
      ImmutableMap.of(
          "wide",
          COMMENTS,
          "narrow",
          "SELECT count(*), sum(o_shippriority), sum(l_quantity) FROM orders JOIN lineitem ON o_orderkey = l_orderkey",
          "selective",
          COMMENTS + " WHERE o_orderdate < DATE '1992-09-01'",
          "scattered",
          "SELECT count(*), max(ps_comment), max(l_comment) FROM partsupp JOIN lineitem ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey");
  private static final List<String> DEVICES =
      List.of("nvme", "intel-x25m&device.write_penalty=10", "hdd");
  private static final List<String> BUDGETS = List.of("1MB", "4MB", "64MB");
  private static final Set<String> SAMPLE =
      Set.of("nvme narrow 1MB", DEVICES.get(1) + " selective 1MB", "hdd wide 4MB");
  private static final List<String> ALGORITHMS =
      List.of(
          "hybrid_hash",
          "grace_hash",
          "sort_merge",
          "block_nested_loop",
          "multipass_hash",
          "flash",
          "rare",
          "bt",
          "dac");

  @TempDir static Path data;

  private record Run(String answer, String algorithm, double modelledMillis, long bytesSpilled) {}

  private static Connection open(String device) throws Exception {
    Engine tenon = new Tenon(null, null, device, false);
    try (DataCache cache = new DataCache(data, SCALE, ShippedAnswers.SILENT)) {
      return tenon.connect(cache.database(tenon, false), ShippedAnswers.LIMITS);
    }
  }

  private static Run run(
      Connection connection, String sql, String budget, String algorithm, String materialization)
      throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String setting :
          List.of(
              "threads = 4",
              "page_cache = 'off'",
              "work_memory = '" + budget + "'",
              "join_algorithm = '" + algorithm + "'",
              "materialization = '" + materialization + "'")) {
        statement.execute("SET " + setting);
      }
      ResultSet rows = statement.executeQuery(sql);
      rows.next();
      String answer = rows.getString(1) + rows.getString(2) + rows.getString(3);
      ResultSet last =
          statement.executeQuery(
              "SELECT join_algorithms, modelled_ms, bytes_spilled FROM sys.last_query");
      last.next();
      return new Run(answer, last.getString(1), last.getDouble(2), last.getLong(3));
    }
  }

  @Test
  void dacSpillsAThirdOfWhatEarlyHybridHashDoes() throws Exception {
    try (Connection connection = open(null)) {
      Run hybrid = run(connection, COMMENTS, "1MB", "hybrid_hash", "early");
      Run dac = run(connection, COMMENTS, "1MB", "dac", "auto");
      print("spilled: dac %,d, hybrid_hash %,d%n", dac.bytesSpilled(), hybrid.bytesSpilled());
      assertThat(dac.answer()).isEqualTo(hybrid.answer());
      assertThat(dac.bytesSpilled()).isPositive().isLessThanOrEqualTo(hybrid.bytesSpilled() / 3);
    }
  }

  @Test
  void autoIsNearTheBestForcedAlgorithmAndTheWinnerChanges() throws Exception {
    checkRegrets(cell -> FULL || SAMPLE.contains(cell));
  }

  @Test
  @Tag("long")
  void autoIsNearTheBestInEveryCell() throws Exception {
    checkRegrets(cell -> true);
  }

  private static void checkRegrets(Predicate<String> wanted) throws Exception {
    Map<String, Double> regrets = new LinkedHashMap<>();
    Set<String> winners = new HashSet<>();
    for (String device : DEVICES) {
      try (Connection connection = open(device)) {
        for (String name : JOINS.keySet()) {
          for (String budget : BUDGETS) {
            String cell = device + " " + name + " " + budget;
            if (wanted.test(cell)) {
              regrets.put(cell, regret(connection, cell, JOINS.get(name), budget, winners));
            }
          }
        }
      }
    }
    assertThat(regrets)
        .allSatisfy((cell, regret) -> assertThat(regret).as(cell).isLessThanOrEqualTo(1.15));
    assertThat(winners).hasSizeGreaterThan(1);
  }

  private static double regret(
      Connection connection, String cell, String sql, String budget, Set<String> winners)
      throws SQLException {
    Run auto = run(connection, sql, budget, "auto", "auto");
    List<Run> forced = new ArrayList<>();
    for (String algorithm : ALGORITHMS) {
      forced.add(run(connection, sql, budget, algorithm, "auto"));
    }
    assertThat(forced).extracting(Run::answer).containsOnly(auto.answer());
    assertThat(forced).extracting(Run::algorithm).isEqualTo(ALGORITHMS);
    Run best = Collections.min(forced, Comparator.comparingDouble(Run::modelledMillis));
    winners.add(best.algorithm());
    double regret = auto.modelledMillis() / best.modelledMillis();
    print(
        "%s: auto %s %.0f ms, best %s, regret %.2f, all %s%n",
        cell,
        auto.algorithm(),
        auto.modelledMillis(),
        best.algorithm(),
        regret,
        Lists.transform(forced, run -> Math.round(run.modelledMillis())));
    return regret;
  }

  private static void print(String format, Object... values) {
    if (FULL) {
      System.out.printf(Locale.ROOT, format, values);
    }
  }
}
