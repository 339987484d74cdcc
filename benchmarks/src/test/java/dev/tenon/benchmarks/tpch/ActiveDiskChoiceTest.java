package dev.tenon.benchmarks.tpch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What offloading saves, and how well the planner chooses, on TPC-H at scale 0.1. All times are
 * modelled. With {@code -Dgrid=full} it runs every cell, and prints it.
 */
class ActiveDiskChoiceTest {
  private static final boolean FULL = System.getProperty("grid", "").equals("full");
  private static final String SELECTIVE =
      "SELECT count(*), sum(l_extendedprice), max(l_comment) FROM part JOIN lineitem ON p_partkey = l_partkey WHERE p_size = 7";
  private static final String WIDE =
      "SELECT count(*), max(o_comment), max(l_comment) FROM orders JOIN lineitem ON o_orderkey = l_orderkey";
  private static final String NARROW =
      "SELECT count(*), sum(o_shippriority), sum(l_quantity) FROM orders JOIN lineitem ON o_orderkey = l_orderkey";
  private static final String FEW_PAIRS = WIDE + " AND o_totalprice < l_extendedprice * 1.01";
  private static final List<String> ALGORITHMS =
      List.of(
          "hybrid_hash",
          "grace_hash",
          "bloom_semijoin",
          "disk_hash",
          "active_hash",
          "sort_merge",
          "multipass_hash",
          "block_nested_loop");
  private static final Map<String, String> JOINS =
      Map.of("selective", SELECTIVE, "wide", WIDE, "narrow", NARROW);

  @TempDir static Path data;

  private record Cell(int disks, int threads, String budget, String join) {}

  private record Run(String answer, String algorithm, double modelledMillis, long busBytes) {}

  private static Connection open(String device) throws Exception {
    Engine tenon = new Tenon(null, null, device + "&page_cache=off", false);
    try (DataCache cache = new DataCache(data, 0.1, ShippedAnswers.SILENT)) {
      return tenon.connect(cache.database(tenon, false), ShippedAnswers.LIMITS);
    }
  }

  /** Runs a query on a host of one core, as in the papers, unless a setting says otherwise. */
  private static Run run(Connection connection, String sql, String... settings)
      throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute("RESET ALL");
      statement.execute("SET threads = 1");
      for (String setting : settings) {
        statement.execute("SET " + setting);
      }
      StringBuilder answer = new StringBuilder();
      for (ResultSet rows = statement.executeQuery(sql); rows.next(); ) {
        answer
            .append(rows.getString(1))
            .append(rows.getString(rows.getMetaData().getColumnCount()));
      }
      ResultSet last =
          statement.executeQuery(
              "SELECT join_algorithms, modelled_ms, bus_bytes FROM sys.last_query");
      last.next();
      return new Run(answer.toString(), last.getString(1), last.getDouble(2), last.getLong(3));
    }
  }

  @Test
  void aSelectiveJoinMovesATenthOfTheBytes() throws Exception {
    try (Connection connection = open("active-disks&device.disks=16")) {
      Run auto = run(connection, SELECTIVE);
      Run off = run(connection, SELECTIVE, "offload = 'off'");
      print("selective: %s against %s%n", auto, off);
      assertThat(auto.answer()).isEqualTo(off.answer());
      assertThat(auto.algorithm()).isEqualTo("bloom_semijoin");
      assertThat(auto.busBytes()).isPositive().isLessThanOrEqualTo(off.busBytes() / 10);
    }
  }

  @Test
  void autoIsNearTheBestForcedChoiceFromOneDiskTo64() throws Exception {
    checkRegrets(
        FULL
            ? allCells()
            : List.of(new Cell(1, 2, "8MB", "narrow"), new Cell(64, 1, "1MB", "selective")));
  }

  @Test
  @Tag("long")
  void autoIsNearTheBestInEveryCell() throws Exception {
    checkRegrets(allCells());
  }

  private static void checkRegrets(List<Cell> cells) throws Exception {
    Map<Cell, Double> regrets = new LinkedHashMap<>();
    for (Cell cell : cells) {
      try (Connection connection = open("active-disks&device.disks=" + cell.disks())) {
        regrets.put(cell, regret(connection, cell));
      }
    }
    assertThat(regrets)
        .allSatisfy((cell, regret) -> assertThat(regret).as("%s", cell).isLessThanOrEqualTo(1.15));
  }

  private static List<Cell> allCells() {
    List<Cell> cells = new ArrayList<>();
    for (int disks = 1; disks <= 64; disks *= 2) {
      for (String budget : List.of("1MB", "4MB", "64MB")) {
        cells.add(new Cell(disks, 1, budget, "selective"));
        cells.add(new Cell(disks, 1, budget, "wide"));
      }
    }
    for (int disks = 1; disks <= 64; disks *= 4) {
      for (String budget : List.of("1MB", "8MB")) {
        cells.add(new Cell(disks, 2, budget, "narrow"));
        cells.add(new Cell(disks, 2, budget, "wide"));
      }
    }
    return cells;
  }

  private static double regret(Connection connection, Cell cell) throws SQLException {
    String sql = JOINS.get(cell.join());
    String memory = "work_memory = '" + cell.budget() + "'";
    String threads = "threads = " + cell.threads();
    Run auto = run(connection, sql, threads, memory);
    List<Run> forced = new ArrayList<>();
    for (String algorithm : ALGORITHMS) {
      forced.add(run(connection, sql, threads, memory, "join_algorithm = '" + algorithm + "'"));
    }
    assertThat(forced).extracting(Run::algorithm).isEqualTo(ALGORITHMS);
    forced.add(run(connection, sql, threads, memory, "offload = 'on'"));
    forced.add(run(connection, sql, threads, memory, "offload = 'off'"));
    assertThat(forced).extracting(Run::answer).containsOnly(auto.answer());
    double regret =
        auto.modelledMillis()
            / forced.stream().mapToDouble(Run::modelledMillis).min().orElseThrow();
    print(
        "%s: auto %s %.0f ms, regret %.2f, all %s%n",
        cell, auto.algorithm(), auto.modelledMillis(), regret, millis(forced));
    return regret;
  }

  /** Stoumpos's baseline with a tenth of its memory: no filters, and few pairs. */
  @Test
  void diskHashBeatsGraceOnManyDisksAndLosesOnFew() throws Exception {
    assertThat(graceOverDiskHash("device.disks=32")).isGreaterThan(1);
    assertThat(graceOverDiskHash("device.disks=2")).isLessThan(1);
  }

  private static double graceOverDiskHash(String device) throws Exception {
    List<Run> runs = new ArrayList<>();
    try (Connection connection = open("active-disks&device.disk_memory=1MB&" + device)) {
      for (String algorithm : List.of("grace_hash", "disk_hash")) {
        runs.add(
            run(
                connection,
                FEW_PAIRS,
                "work_memory = '10MB'",
                "join_filters = 'off'",
                "materialization = 'early'",
                "join_algorithm = '" + algorithm + "'"));
      }
    }
    assertThat(runs).extracting(Run::answer).containsOnly(runs.get(0).answer());
    return runs.get(0).modelledMillis() / runs.get(1).modelledMillis();
  }

  /** Riedel's testbed, against a server with faster plain disks on two buses of 40 MB/s. */
  @Test
  void offloadingLosesToAPlainServerWithFewDisksAndWinsWithMany() throws Exception {
    assertThat(serverOverActive(2)).isLessThan(1);
    assertThat(serverOverActive(32)).isGreaterThan(1);
  }

  private static double serverOverActive(int disks) throws Exception {
    String testbed = "cmu-active-disks&device.disks=" + disks;
    double active;
    try (Connection connection = open(testbed)) {
      active = run(connection, SELECTIVE, "offload = 'on'").modelledMillis();
    }
    try (Connection server =
        open(testbed + "&device.read_rate=11&device.link_rate=40&device.bus_rate=80")) {
      return run(server, SELECTIVE, "offload = 'off'").modelledMillis() / active;
    }
  }

  private static List<Long> millis(List<Run> runs) {
    return runs.stream().map(run -> Math.round(run.modelledMillis())).toList();
  }

  private static void print(String format, Object... values) {
    if (FULL) {
      System.out.printf(Locale.ROOT, format, values);
    }
  }
}
