package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import dev.tenon.core.memory.ByteSize;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Work on active disks, through JDBC. Answers are compared with the real file's, and times are
 * modelled.
 */
class ActiveDisksTest {
  private static final String SELECTIVE =
      "SELECT count(*), max(f.note) FROM fact f JOIN dim d ON d.id = f.dim WHERE d.kind = 3";
  private static final String WHOLE =
      "SELECT count(*), max(f.note), max(g.note) FROM fact f JOIN fact g ON f.id = g.scattered";
  private static final String SMALL_DISKS = "device.disks=2&device.disk_memory=1MB";
  private static final List<String> QUERIES =
      List.of(
          SELECTIVE,
          WHOLE,
          "SELECT id, note FROM fact WHERE dim = 7",
          "SELECT count(*), sum(dim), min(note) FROM fact WHERE scattered < 0",
          "SELECT dim % 7, count(*), count(maybe), sum(id * 2), avg(maybe), max(note) FROM fact GROUP BY 1",
          "SELECT count(*), sum(n), max(note) FROM (SELECT note, count(*) AS n FROM fact GROUP BY note)",
          "SELECT count(*), max(n) FROM (SELECT id, count(*) AS n FROM fact GROUP BY id)",
          "SELECT DISTINCT maybe FROM fact",
          "SELECT count(*), count(d.id), count(f.id) FROM fact f FULL JOIN dim d ON d.id = f.maybe + 1990",
          "SELECT count(*) FROM dim WHERE id NOT IN (SELECT scattered * 2 FROM fact)",
          "SELECT count(*) FROM fact f JOIN dim d ON d.name = f.note",
          "SELECT count(*) FROM fact f JOIN fact g ON g.id = f.scattered AND g.dim = f.dim",
          "SELECT count(*), max(h.note) FROM (SELECT 1 AS k, note FROM fact) h JOIN (SELECT id / 59999 + 1 AS k, note FROM fact WHERE id >= 59998) g ON g.k = h.k");

  @TempDir static Path directory;
  private static List<List<String>> answers;

  @BeforeAll
  static void load() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:" + directory.resolve("db"))) {
      sql.run(
          "CREATE VIEW ten (d) AS VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
          "CREATE VIEW number AS SELECT a.d + 10 * (b.d + 10 * (c.d + 10 * (d.d + 10 * e.d))) AS n FROM ten a, ten b, ten c, ten d, ten e",
          "CREATE TABLE dim AS SELECT n AS id, n % 50 AS kind, 'a note about the row ' || (n * 9)::text AS name FROM number WHERE n < 2000 ORDER BY n",
          "CREATE TABLE fact AS SELECT n AS id, n * 7919 % 2000 AS dim, n * 7919 % 60000 AS scattered, NULLIF(n % 23, 0) AS maybe, 'a note about the row ' || n::text AS note FROM number WHERE n < 60000 ORDER BY n");
      answers = new ArrayList<>();
      for (String query : QUERIES) {
        answers.add(sql.sortedRows(query));
      }
    }
  }

  private static Sql open(String settings) throws SQLException {
    return new Sql(
        "jdbc:tenon:"
            + directory.resolve("db")
            + "?device=active-disks&page_cache=off&threads=2&"
            + settings);
  }

  @Test
  void aCompoundKeyIsFilteredAsOneKey() throws SQLException {
    // Each column by itself matches everywhere, and the two together hardly ever.
    String query = "SELECT count(*) FROM fact f JOIN dim d ON d.id = f.dim AND d.kind = f.maybe";
    try (Sql sql = open("join_algorithm=bloom_semijoin")) {
      assertThat(sql.plan("ANALYZE " + query))
          .containsPattern("filter: Bloom filter of 2 columns.*, actual [0-4]\\.");
      // A computed column cannot be tested in the scan, so the other goes there by itself.
      assertThat(sql.plan("ANALYZE " + query + " + 1"))
          .containsPattern("filter on key 1: .*, actual \\d");
      String filtered = sql.value(query);
      sql.run("SET join_algorithm = 'hybrid_hash'", "SET join_filters = 'off'");
      assertThat(sql.value(query)).isEqualTo(filtered);
    }
  }

  @Test
  void graceReadsABucketFromAllDisksAtOnce() throws SQLException {
    List<Double> joining = new ArrayList<>();
    for (int disks : List.of(4, 16)) {
      String fast =
          "&device.seek_time=0.01&device.track_seek_time=0.01&device.rpm=100000&device.host_speed=100000";
      try (Sql sql =
          open("join_algorithm=grace_hash&work_memory=8MB&device.disks=" + disks + fast)) {
        sql.run("SET threads = 1");
        String partitioned =
            sql.plan("ANALYZE " + WHOLE).replaceFirst("(?s).*partitioned at: ([\\d.]+).*", "$1");
        joining.add(sql.last("modelled_ms") - Double.parseDouble(partitioned));
      }
    }
    assertThat(joining.get(1)).isLessThan(joining.get(0) / 2);
  }

  private static long figure(Sql sql, String query, String column) throws SQLException {
    sql.run(query);
    return sql.last(column);
  }

  private static List<String> noted(String plan, String pattern) {
    return Pattern.compile(pattern).matcher(plan).results().map(found -> found.group(1)).toList();
  }

  private static double number(String plan, String pattern) {
    return Double.parseDouble(Iterables.getOnlyElement(noted(plan, pattern)).replace(",", ""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "bloom_semijoin", "disk_hash", "active_hash", "sort_merge"})
  void answersAreRightAndNoDiskletExceedsItsMemory(String algorithm) throws SQLException {
    try (Sql sql = open(SMALL_DISKS + "&offload=on&work_memory=1MB&join_algorithm=" + algorithm)) {
      for (int i = 0; i < QUERIES.size(); i++) {
        String query = QUERIES.get(i);
        assertThat(sql.sortedRows(query)).as(query).isEqualTo(answers.get(i));
        if (!algorithm.equals("sort_merge")
            && (algorithm.equals("auto") || query.contains("JOIN"))) {
          assertThat(noted(sql.plan("ANALYZE " + query), "at most (\\S+) of 1MB"))
              .as(query)
              .isNotEmpty()
              .allSatisfy(
                  peak -> assertThat(ByteSize.parse(peak).orElseThrow()).isBetween(1L, 1L << 20));
        }
      }
    }
  }

  @Test
  void groupsAreFlushedOnlyWhenADisksMemoryFills() throws SQLException {
    String query = "ANALYZE SELECT count(*) FROM (SELECT DISTINCT note FROM fact)";
    for (String memory : List.of("1MB", "64MB")) {
      try (Sql sql = open("offload=on&device.disks=2&device.disk_memory=" + memory)) {
        assertThat(number(sql.plan(query), "full disk memory: (\\d+)") > 0)
            .isEqualTo(memory.equals("1MB"));
      }
    }
  }

  @Test
  void theBusCarriesEveryPageToTheHostButOnlyTheOutputOfDisklets() throws SQLException {
    String query = "SELECT count(*), max(note) FROM fact";
    try (Sql sql = open("offload=off")) {
      long pages = figure(sql, query, "pages_read");
      assertThat(figure(sql, query, "bus_bytes")).isEqualTo(pages << 15);
      sql.run("SET offload = 'on'");
      assertThat(figure(sql, query, "pages_read")).isEqualTo(pages);
      assertThat(figure(sql, query, "bus_bytes")).isBetween(16L << 10, 18L << 10);
    }
  }

  @Test
  void everyDiskIsSentItsOwnCopyOfAFilter() throws SQLException {
    try (Sql sql = open("join_algorithm=bloom_semijoin&bloom_filter_size=64KB")) {
      long small = figure(sql, SELECTIVE, "bus_bytes");
      sql.run("SET bloom_filter_size = '128KB'");
      assertThat(figure(sql, SELECTIVE, "bus_bytes") - small).isEqualTo(16 * (64L << 10));
    }
  }

  @Test
  void theSemijoinReportsItsFilter() throws SQLException {
    String query = "SELECT count(*) FROM fact f JOIN dim d ON d.id * 30 = f.scattered";
    try (Sql sql = open("join_algorithm=bloom_semijoin")) {
      assertThat(sql.plan("ANALYZE " + SELECTIVE))
          .contains("exact keys as a bitmap", "for 40 keys", "actual 2.00%");
      assertThat(
              sql.plan(
                  "ANALYZE SELECT count(*) FROM fact f JOIN dim d ON d.name = f.note WHERE d.kind = 3"))
          .contains("exact keys, ");
      sql.run("SET bloom_filter_size = '1KB'");
      String plan = sql.plan("ANALYZE " + query);
      assertThat(plan).contains("Bloom filter, 1KB for 2,000 keys");
      assertThat(number(plan, "actual ([\\d.]+)%"))
          .isGreaterThan(10)
          .isCloseTo(
              number(plan, "expected pass rate ([\\d.]+)%"),
              org.assertj.core.data.Offset.offset(2.0));
      assertThat(number(plan, "bus bytes saved: ([\\d,]+)")).isGreaterThan(2e6);
    }
  }

  @Test
  void severalJoinsFilterOneScan() throws SQLException {
    try (Sql sql = open("join_algorithm=bloom_semijoin")) {
      assertThat(
              sql.plan(
                  "ANALYZE SELECT count(*) FROM fact f, dim d, dim e WHERE d.id = f.dim AND e.id = f.scattered AND d.kind = 3 AND e.kind < 9"))
          .contains("join filters sent: 2 of 2");
    }
  }

  @Test
  void joinsThatCannotRunSayWhy() throws SQLException {
    try (Sql sql = open("join_algorithm=bloom_semijoin")) {
      assertThat(sql.plan("SELECT count(d.id) FROM fact f FULL JOIN dim d ON d.id = f.dim"))
          .containsPattern(
              "bloom_semijoin cannot run .*: it would drop probe rows without a match");
      assertThat(
              sql.plan(
                  "SELECT count(*) FROM fact f JOIN dim d ON d.id IS NOT DISTINCT FROM f.maybe"))
          .containsPattern(
              "bloom_semijoin cannot run .*: it would drop probe rows with a NULL key");
      sql.run("SET offload = 'off'");
      assertThat(sql.plan("VERBOSE " + SELECTIVE))
          .contains("active_hash, bloom_semijoin, disk_hash: offload is off");
    }
    try (Sql sql = new Sql("jdbc:tenon:" + directory.resolve("db") + "?offload=on")) {
      assertThat(sql.plan("VERBOSE " + SELECTIVE))
          .contains("active_hash, bloom_semijoin, disk_hash: it runs only on active disks")
          .doesNotContain("Offload");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "device.disks=16, dim = 7, true",
    "device.disks=2&device.disk_speed=5, dim = 7, false",
    "device.disks=1, dim = 7, false",
    "device.disks=16, dim <> 7, false",
    "page_cache=on, dim = 7, false"
  })
  void autoOffloadsOnlyWhenThatIsCheaper(String settings, String condition, boolean offloaded)
      throws SQLException {
    String query = "SELECT * FROM fact WHERE " + condition;
    try (Sql sql = open(settings)) {
      assertThat(sql.plan("ANALYZE " + query))
          .contains(offloaded ? "ran on: the disks" : "ran on: the host");
      long auto = figure(sql, query, "modelled_ms");
      sql.run("SET offload = '" + (offloaded ? "off" : "on") + "'");
      assertThat(auto).isLessThanOrEqualTo(figure(sql, query, "modelled_ms"));
    }
  }

  @Test
  void rhoIsComputedOrSetAndMovesWorkToTheDisks() throws SQLException {
    String query =
        "SELECT count(*) FROM fact f JOIN fact g ON f.id = g.scattered AND f.note = g.note || ''";
    try (Sql sql = open("join_algorithm=active_hash&device.bus_rate=1000&device.link_rate=1000")) {
      assertThat(sql.plan("ANALYZE " + WHOLE)).contains("rho 0.38");
      sql.run("SET join_filters = 'off'");
      List<Long> busBytes = new ArrayList<>();
      for (String rho : List.of("0", "0.5", "1")) {
        sql.run("SET active_hash_rho = '" + rho + "'");
        busBytes.add(figure(sql, query, "bus_bytes"));
      }
      assertThat(busBytes).isSortedAccordingTo(Comparator.reverseOrder()).doesNotHaveDuplicates();
      assertThatThrownBy(() -> sql.run("SET active_hash_rho = '1.5'"))
          .hasMessageContaining("a number from 0 to 1");
    }
  }

  @Test
  void aKeyLargerThanADiskIsJoinedInBlocks() throws SQLException {
    String query =
        "SELECT count(*), max(g.note), max(f.note) FROM (SELECT LEAST(id, 3) AS k, note FROM fact WHERE id < 50000) g JOIN fact f ON f.id = g.k";
    try (Sql sql = open(SMALL_DISKS + "&join_algorithm=disk_hash")) {
      assertThat(sql.value(query))
          .isEqualTo("50000|a note about the row 9999|a note about the row 3");
    }
  }

  @Test
  void aLimitOrAFailureOnTheDisksEndsTheStatementCleanly() throws SQLException {
    try (Sql sql = open("offload=on&join_algorithm=disk_hash")) {
      assertThat(sql.rows("SELECT note FROM fact WHERE dim <> 7 LIMIT 3")).hasSize(3);
      assertThat(sql.rows("SELECT f.note FROM fact f JOIN fact g ON f.id = g.scattered LIMIT 3"))
          .hasSize(3);
      assertThatThrownBy(() -> sql.run("SELECT sum(1 / (scattered - 777)) FROM fact"))
          .hasMessageContaining("division by zero");
      sql.run("SET temp_limit = '64KB'");
      assertThatThrownBy(() -> sql.run(WHOLE)).hasMessageContaining("temp_limit");
      sql.run("RESET temp_limit");
      assertThat(sql.sortedRows(WHOLE)).isEqualTo(answers.get(1));
    }
  }

  @Test
  void aRowLargerThanADiskIsRefusedWithTheMemoryThatWouldDo() throws SQLException {
    String query = "SELECT count(DISTINCT body) FROM page";
    try (Sql sql = new Sql("jdbc:tenon:mem:?offload=on")) {
      sql.run(
          "CREATE DEVICE smart WITH (preset = 'cmu-active-disks', disk_memory = '1MB')",
          "CREATE TABLE page (body VARCHAR) WITH (device = 'smart')",
          "INSERT INTO page VALUES ('" + "x".repeat(1_200_000) + "')");
      assertThatThrownBy(() -> sql.run(query))
          .hasMessageContainingAll("a disklet needs 1.", "disk_memory is 1MB");
      sql.run("SET offload = 'auto'", "SET page_cache = 'off'");
      assertThat(sql.value(query)).isEqualTo("1");
    }
  }
}
