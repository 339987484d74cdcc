package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The physical plan changes with the device, the memory and the order that is wanted. */
class PlanChoiceTest {
  @TempDir static Path directory;

  @BeforeAll
  static void load() throws SQLException {
    try (Sql sql = open("threads=1")) {
      sql.run(
          "CREATE TABLE item (id INTEGER PRIMARY KEY, code INTEGER NOT NULL, kind INTEGER, note VARCHAR)",
          "INSERT INTO item SELECT g, g * 7919 % 60000, nullif(g * 31 % 6000, 0), repeat('n', 150) || g FROM generate_series(1, 60000) s(g)",
          "CREATE INDEX by_code ON item (code)",
          "CREATE INDEX by_kind ON item (kind, code)",
          "CREATE TABLE sale AS SELECT g * 7 % 60000 + 1 AS item, g % 9 AS n, repeat('s', 100) || g AS note FROM generate_series(1, 80000) s(g)",
          "CREATE TABLE narrow AS SELECT g * 7 % 15000 AS k FROM generate_series(1, 15000) s(g)",
          "CREATE TABLE wide AS SELECT g * 11 % 1500 AS k, repeat('w', 650) || g AS note FROM generate_series(1, 1500) s(g)");
    }
  }

  private static Sql open(String settings) throws SQLException {
    return new Sql("jdbc:tenon:" + directory.resolve("db") + "?page_size=4KB&" + settings);
  }

  private static String plan(String settings, String query) throws SQLException {
    try (Sql sql = open("threads=2&" + settings)) {
      return sql.plan(query);
    }
  }

  @Test
  void anIndexServesScatteredRowsOnFlashButNotOnADisk() throws SQLException {
    String query = "SELECT max(note) FROM item WHERE code < 30";
    assertThat(plan("device=nvme&page_cache=off", query)).contains("Index scan item by by_code");
    assertThat(plan("device=hdd&page_cache=off", query)).doesNotContain("Index scan");
  }

  @Test
  void theAlgorithmFollowsTheMemoryAndTheCostOfWrites() throws SQLException {
    String query = "SELECT max(i.note), max(s.note) FROM item i JOIN sale s ON s.item = i.code";
    String tight = "&page_cache=off&work_memory=4MB&materialization=early";
    assertThat(plan("device=nvme", query)).contains("Join hybrid_hash");
    assertThat(plan("device=intel-x25m&device.write_penalty=10" + tight, query))
        .contains("Join multipass_hash");
    assertThat(plan("device=nvme" + tight, query)).doesNotContain("Join multipass_hash");
  }

  @Test
  void theSideThatFitsIsBuiltWhenMemoryIsShort() throws SQLException {
    String query = "VERBOSE SELECT max(note) FROM narrow JOIN wide USING (k)";
    assertThat(plan("materialization=early", query)).contains("chosen: hybrid_hash building wide");
    assertThat(
            plan("materialization=early&work_memory=1MB&page_cache=off&device=intel-x25m", query))
        .contains("chosen: hybrid_hash building narrow");
  }

  @Test
  void wideColumnsAreFetchedLateOnlyWhenTheyWouldSpill() throws SQLException {
    String query =
        "SELECT max(i.note), max(s.note) FROM item i JOIN sale s ON s.item = i.code + 0 AND s.n = i.kind";
    assertThat(plan("device=intel-x25m", query)).doesNotContain("Fetch");
    // Left to itself, the planner would scan the cached tables again, and so spill nothing.
    assertThat(
            plan(
                "device=intel-x25m&device.write_penalty=10&work_memory=2MB&join_algorithm=hybrid_hash",
                query))
        .contains("Fetch");
  }

  @Test
  void groupsAreStreamedWhenTheFirstFewAreWantedInAnIndexsOrder() throws SQLException {
    String query = "SELECT kind, count(*) FROM item GROUP BY kind";
    assertThat(plan("", query)).contains("hashed");
    assertThat(plan("", query + " ORDER BY kind DESC LIMIT 3"))
        .contains("streamed", "by by_kind, backward")
        .doesNotContain("Sort");
    assertThat(plan("", "SELECT id, count(*) FROM item GROUP BY id")).contains("streamed by page");
  }

  @Test
  void aSortGivesWayToAnIndexOnlyWhenFewRowsAreRead() throws SQLException {
    String query = "SELECT note FROM item ORDER BY code";
    assertThat(plan("", query)).contains("Sort by code");
    assertThat(plan("", query + " LIMIT 20"))
        .contains("by by_code, in order")
        .doesNotContain("Sort");
    assertThat(plan("", "SELECT note FROM item ORDER BY id"))
        .contains("in stored order")
        .doesNotContain("Sort");
  }

  @Test
  void aMergeJoinIsChosenToSpareASort() throws SQLException {
    String query = "SELECT a.id, b.note FROM item a JOIN item b ON a.id = b.id";
    assertThat(plan("", query)).contains("Join hybrid_hash");
    assertThat(plan("", query + " ORDER BY a.id"))
        .contains("Join sort_merge")
        .doesNotContain("Sort by");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM item ORDER BY code LIMIT 20",
        "SELECT * FROM item ORDER BY id DESC LIMIT 20",
        "SELECT * FROM item WHERE code > 30000 ORDER BY code LIMIT 20",
        "SELECT * FROM item WHERE (kind, code) > (3000, 17) ORDER BY kind, code LIMIT 20",
        "SELECT * FROM item WHERE (kind, code) < (3000, 17) ORDER BY kind DESC, code DESC LIMIT 20",
        "SELECT * FROM item WHERE kind = 17 ORDER BY code DESC LIMIT 5",
        "SELECT kind FROM item ORDER BY kind DESC NULLS LAST LIMIT 20",
        "SELECT min(code), max(code), max(kind) FROM item",
        "SELECT max(code) FROM item WHERE kind = 17",
        "SELECT id FROM item WHERE code = 5 OR id = 7 OR kind = 9 ORDER BY id + 0",
        "SELECT a.id, b.note FROM item a LEFT JOIN item b ON b.id = a.kind ORDER BY a.code LIMIT 10"
      })
  void onlyTheRowsThatAreWantedAreRead(String query) throws SQLException {
    try (Sql sql = open("page_cache=off")) {
      List<String> rows = sql.rows(query);
      assertThat(sql.last("pages_read")).as(sql.plan(query)).isLessThan(100);
      // A subquery with a LIMIT hides the table's indexes from the rest.
      assertThat(rows)
          .isEqualTo(
              sql.rows(
                  query.replaceAll("(FROM|JOIN) item", "$1 (SELECT * FROM item LIMIT 100000)")));
    }
  }

  @Test
  void aForcedAlgorithmThatCannotRunIsReportedAndRaisesAWarning() throws SQLException {
    String query = "SELECT /*+ DAC */ count(*) FROM wide a JOIN wide b ON a.k < b.k AND b.k < 3";
    assertThat(plan("", query))
        .contains("Warning: dac cannot run the join on a.k < b.k: it needs an equality")
        .doesNotContain("tape");
    try (Connection connection =
            DriverManager.getConnection("jdbc:tenon:" + directory.resolve("db"));
        Statement statement = connection.createStatement()) {
      for (int run = 0; run < 2; run++) {
        ResultSet rows = statement.executeQuery(query);
        assertThat(rows.next() && !rows.next()).isTrue();
        assertThat(statement.getWarnings().getMessage())
            .contains("dac cannot run", "block_nested_loop runs instead");
      }
    }
  }
}
