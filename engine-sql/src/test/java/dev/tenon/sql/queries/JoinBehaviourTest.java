package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What makes each algorithm that algorithm, as the I/O counters and EXPLAIN ANALYZE show it. */
class JoinBehaviourTest {
  private static final int SMALL_ROWS = 40_000;
  private static final String WIDE =
      "SELECT count(*), max(s.note), max(l.note) FROM small s JOIN large l ON s.id = l.scattered";
  private static final String NARROW =
      "SELECT count(*) FROM small s JOIN large l ON s.id = l.scattered";

  /**
   * Neither condition can be tried on the sample, and each is taken to keep a tenth of the rows.
   */
  private static final String UNFORESEEN =
      " WHERE a.note || current_date::text LIKE '%' AND current_date::text || a.note LIKE '%'";

  private static Sql sql;
  private static long smallPages;
  private static long largePages;
  private static String wideAnswer;

  @BeforeAll
  static void load() throws SQLException {
    sql = new Sql("jdbc:tenon:mem:?device=nvme&page_size=8KB&page_cache=off&threads=1");
    sql.run(
        "CREATE VIEW ten (d) AS VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
        "CREATE VIEW number AS SELECT a.d + 10 * (b.d + 10 * (c.d + 10 * (d.d + 10 * e.d))) AS n FROM ten a, ten b, ten c, ten d, ten e",
        "CREATE TABLE small AS SELECT n AS id, 'a note about small row ' || n::text AS note FROM number WHERE n < "
            + SMALL_ROWS
            + " ORDER BY n",
        "CREATE TABLE large AS SELECT n / 3 AS ordered, n * 7919 % "
            + SMALL_ROWS
            + " AS scattered, 'a longer note about large row ' || n::text AS note FROM number ORDER BY n",
        "CREATE TABLE large_pax WITH (layout = 'pax') AS SELECT * FROM large");
    smallPages = pagesRead("SELECT max(id) FROM small");
    largePages = pagesRead("SELECT max(scattered) FROM large");
    wideAnswer = sql.value(WIDE);
  }

  @AfterAll
  static void close() throws SQLException {
    sql.close();
  }

  @AfterEach
  void reset() throws SQLException {
    sql.run("RESET ALL");
  }

  private static long pagesRead(String query) throws SQLException {
    return figure(query, "pages_read");
  }

  private static long figure(String query, String column) throws SQLException {
    sql.run(query);
    return sql.last(column);
  }

  private static void force(String algorithm, String memory) throws SQLException {
    sql.run("SET join_algorithm = '" + algorithm + "'", "SET work_memory = '" + memory + "'");
  }

  private static long noted(String plan, String pattern) {
    Matcher found = Pattern.compile(pattern).matcher(plan);
    assertThat(found.find()).as(plan).isTrue();
    return Long.parseLong(found.group(1).replace(",", ""));
  }

  @Test
  void hybridHashWritesNothingWhenAllFitsAndLessAsMemoryGrows() throws SQLException {
    sql.run("SET materialization = 'early'");
    List<Long> spilled = new ArrayList<>();
    for (String memory : List.of("1MB", "2MB", "3MB", "16MB")) {
      force("hybrid_hash", memory);
      spilled.add(figure(WIDE, "bytes_spilled"));
    }
    assertThat(spilled)
        .isSortedAccordingTo(Comparator.reverseOrder())
        .doesNotHaveDuplicates()
        .endsWith(0L);
  }

  @Test
  void graceWritesBothInputsEvenWhenTheyFitAndPacksSmallBuckets() throws SQLException {
    force("grace_hash", "64MB");
    assertThat(figure(WIDE, "bytes_spilled")).isGreaterThan(25L * SMALL_ROWS + 30 * 100_000);
    String plan = sql.plan("ANALYZE " + WIDE);
    assertThat(noted(plan, "buckets after tuning: (\\d+)"))
        .isLessThan(noted(plan, "partitions spilled: (\\d+)"));
    sql.run("SET grace_bucket_tuning = 'off'");
    assertThat(sql.plan("ANALYZE " + WIDE)).doesNotContain("after tuning");
  }

  @ParameterizedTest
  @CsvSource({"grace_double_buffering,nvme,1,16KB", "grace_striping,hdd,5,auto"})
  void graceIsSlowerWithoutAnOptimisation(String setting, String preset, int disks, String buffer)
      throws SQLException {
    force("grace_hash", "16MB");
    sql.run(
        "CREATE DEVICE "
            + preset
            + "_spills WITH (preset = '"
            + preset
            + "'"
            + (disks > 1 ? ", disks = " + disks : "")
            + ")",
        "SET temp_device = '" + preset + "_spills'",
        "SET grace_buffer_size = '" + buffer + "'");
    long with = figure(WIDE, "modelled_ms * 1000");
    sql.run("SET " + setting + " = 'off'");
    assertThat(figure(WIDE, "modelled_ms * 1000")).isGreaterThan(with);
  }

  @Test
  void flashFetchesEachPageOnceAPassWhereChunksRereadInsteadOfWriting() throws SQLException {
    force("flash", "1MB");
    sql.run("SET materialization = 'late'");
    assertThat(figure(WIDE, "pages_reread")).isEqualTo(smallPages + largePages);
    long sorting = figure(WIDE, "bytes_spilled");
    sql.run("SET fetch_method = 'chunked'");
    assertThat(figure(WIDE, "pages_reread")).isGreaterThan(3 * smallPages + largePages);
    assertThat(figure(WIDE, "bytes_spilled")).isLessThan(sorting / 2);
  }

  @Test
  void unsortedFetchReadsAPageForEachScatteredRow() throws SQLException {
    force("dac", "16MB");
    String some = WIDE + " WHERE l.ordered < 1000";
    sql.run("SET materialization = 'mixed'");
    assertThat(figure(some, "pages_reread")).isLessThan(2 * smallPages);
    String expected = sql.value(some);
    sql.run("SET fetch_method = 'unsorted'");
    assertThat(sql.value(some)).isEqualTo(expected);
    assertThat(sql.last("pages_reread")).isGreaterThan(2500);
  }

  @Test
  void numbersSpillInFullWidthWithoutPacking() throws SQLException {
    force("grace_hash", "1MB");
    assertThat(figure(NARROW, "bytes_spilled")).isLessThan(4 * (SMALL_ROWS + 100_000L));
    sql.run("SET spill_packing = 'off'");
    assertThat(sql.value(NARROW)).isEqualTo("100000");
    assertThat(sql.last("bytes_spilled")).isGreaterThan(8 * (SMALL_ROWS + 100_000L));
  }

  @Test
  void flashScanReadsOnlyTheMiniPagesInUseAndOnlyWhereARowPassed() throws SQLException {
    long keysOnly = pagesRead("SELECT max(scattered) FROM large_pax");
    assertThat(keysOnly).isLessThan(largePages / 8);
    String few = "SELECT note FROM large_pax WHERE scattered % 10000 = 17";
    assertThat(pagesRead(few)).isBetween(keysOnly + 1, keysOnly + 11);
    assertThat(sql.sortedRows(few)).hasSize(10).isEqualTo(sql.sortedRows(few.replace("_pax", "")));
  }

  @Test
  void rareHasThreeModesByMemoryAndReadsLessOfAPaxTable() throws SQLException {
    force("rare", "4MB");
    assertThat(sql.plan("ANALYZE " + WIDE))
        .contains("made in one pass", "columns held in memory: yes")
        .contains("written: 0");
    sql.run("SET materialization = 'late'");
    long rowPages = pagesRead(WIDE);
    assertThat(pagesRead(WIDE.replace("large", "large_pax")))
        .isLessThan(rowPages - largePages * 3 / 4);
    String wider =
        WIDE.replace("small s", "large s").replace("s.id", "s.ordered") + " WHERE s.ordered < 9000";
    assertThat(sql.plan("ANALYZE " + wider))
        .contains("made in one pass")
        .doesNotContain("columns held in memory: yes", "written: 0");
    force("rare", "1MB");
    assertThat(sql.plan("ANALYZE " + WIDE)).contains("made by partitioning");
  }

  @Test
  void dacWritesAFlushedSubTableOnce() throws SQLException {
    force("dac", "1MB");
    String plan = sql.plan("ANALYZE " + NARROW);
    assertThat(plan).contains("1 super-tables of 128 sub-tables");
    // The keys spread evenly, so the rows written are those of the flushed sub-tables, once each.
    double expected = SMALL_ROWS * noted(plan, "sub-tables flushed: (\\d+)") / 128.0;
    assertThat((double) noted(plan, "build rows flushed: (\\d+)"))
        .isBetween(expected * 0.95, Math.min(SMALL_ROWS, expected * 1.05));
    long spilled = figure(NARROW, "bytes_spilled");
    force("grace_hash", "1MB");
    assertThat(spilled).isPositive().isLessThan(figure(NARROW, "bytes_spilled"));
  }

  @Test
  void btDropsProbeRowsWithoutAKeyAndNeverWritesAPageForEachRow() throws SQLException {
    force("bt", "1MB");
    sql.run("SET join_filters = 'off'", "SET materialization = 'early'");
    assertThat(figure(WIDE + " WHERE s.id % 100 = 0", "bytes_spilled")).isZero();
    assertThat(noted(sql.plan("ANALYZE " + NARROW), "spilled, in (\\d+) key ranges"))
        .isGreaterThan(1);
    assertThat(figure(NARROW, "pages_written")).isLessThan(SMALL_ROWS / 100);
  }

  @Test
  void sortMergeSkipsTheSortOfAnInputInKeyOrder() throws SQLException {
    force("sort_merge", "1MB");
    String ordered = NARROW.replace("scattered", "ordered");
    assertThat(sql.plan("ANALYZE " + ordered))
        .contains("build input: already in key order", "probe input: already in key order");
    assertThat(figure(ordered, "bytes_spilled")).isLessThan(figure(NARROW, "bytes_spilled") / 5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sort_merge", "bt", "auto"})
  void outputInKeyOrderSparesTheSort(String algorithm) throws SQLException {
    force(algorithm, algorithm.equals("bt") ? "16MB" : "1MB");
    sql.run("SET threads = 4");
    String query = "SELECT s.id FROM small s JOIN large l ON s.id = l.ordered ORDER BY s.id";
    assertThat(sql.plan(query)).doesNotContain("Sort by");
    assertThat(Lists.transform(sql.rows(query), Integer::valueOf)).hasSize(100_000).isSorted();
  }

  @Test
  void blockNestedLoopScansTheProbeTableAgainAndSpillsOnlyTheBuildRows() throws SQLException {
    force("block_nested_loop", "1MB");
    assertThat(figure(NARROW, "pages_reread")).isGreaterThanOrEqualTo(largePages * 9 / 10);
    assertThat(figure(NARROW, "bytes_spilled")).isLessThan(2L * SMALL_ROWS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "hybrid_hash",
        "grace_hash",
        "block_nested_loop",
        "sort_merge",
        "bt",
        "dac",
        "flash",
        "rare"
      })
  void hundredfoldUnderestimateCostsLittleMoreThanTheInformedPlan(String algorithm)
      throws SQLException {
    String query = "SELECT count(*), max(a.note) FROM large a JOIN large b ON a.note = b.note";
    force(algorithm, "1MB");
    long informed = figure(query, "modelled_ms * 1000");
    assertThat(sql.plan("ANALYZE " + query + UNFORESEEN))
        .contains("estimated rows: 1,000, actual rows: 1");
    assertThat(sql.last("modelled_ms * 1000")).isLessThan(informed * 3 / 2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*), max(a.note), min(s.note), sum(a.ordered - s.id) FROM large a JOIN few s ON a.scattered = s.id AND a.ordered > s.id % 7",
        "SELECT count(*), count(s.id), max(a.note) FROM large a LEFT JOIN few s ON nullif(a.scattered, 39999) = s.id",
        "SELECT count(*), max(a.note) FROM (SELECT * FROM large WHERE scattered IN (SELECT id FROM few)) a",
        "SELECT count(*), max(a.note) FROM (SELECT * FROM large l WHERE NOT EXISTS (SELECT 1 FROM few WHERE id = scattered)) a"
      })
  void buildSideFarOverItsEstimateIsSwappedAndGivesTheSameAnswer(String text) throws SQLException {
    String query = "WITH few AS (SELECT * FROM small WHERE id < 4000) " + text;
    force("auto", "1MB");
    sql.run("SET threads = 3");
    List<String> expected = sql.rows(query);
    assertThat(sql.rows(query + UNFORESEEN)).isEqualTo(expected);
    assertThat(sql.last("bytes_spilled")).isZero();
    assertThat(sql.plan("ANALYZE " + query + UNFORESEEN)).contains("planned again: sides swapped");
    sql.run("SET adaptive_joins = 'off'");
    assertThat(sql.rows(query + UNFORESEEN)).isEqualTo(expected);
    assertThat(sql.last("bytes_spilled")).isPositive();
  }

  @Test
  void withoutReadAheadEachPageIsWaitedFor() throws SQLException {
    force("grace_hash", "1MB");
    long overlapped = figure(WIDE, "modelled_ms * 1000");
    sql.run("SET read_ahead = 'off'");
    assertThat(sql.value(WIDE)).isEqualTo(wideAnswer);
    // The preset takes 45 microseconds to sense a page, and no two reads may overlap.
    assertThat(sql.last("modelled_ms * 1000"))
        .isGreaterThan(Math.max(overlapped, 45 * sql.last("pages_read")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hybrid_hash", "flash", "bt", "dac"})
  void withoutImmediateProbingProbeRowsAreStoredThoughTheBuildRowsFit(String algorithm)
      throws SQLException {
    String query =
        "SELECT count(*), sum(l.ordered) FROM small s JOIN large l ON s.id = l.scattered % 100 WHERE s.id < 100";
    force(algorithm, "1MB");
    sql.run("SET spill_packing = 'off'");
    List<String> expected = sql.rows(query);
    assertThat(sql.last("bytes_spilled")).isZero();
    sql.run("SET immediate_probing = 'off'");
    assertThat(sql.rows(query)).isEqualTo(expected);
    assertThat(sql.last("bytes_spilled")).isPositive();
  }

  @Test
  void streamingTableIsCarriedAndOnlyTheWideBuildSideIsFetched() throws SQLException {
    force("flash", "4MB");
    assertThat(sql.plan(WIDE)).contains("from small").doesNotContain("from large");
    sql.run("SET materialization = 'late'");
    assertThat(sql.plan(WIDE)).contains("from small", "from large");
  }

  @Test
  void joinIndexIsMergedByRangesSideBySide() throws SQLException {
    force("flash", "1MB");
    sql.run("SET threads = 4", "SET materialization = 'late'");
    assertThat(sql.plan("ANALYZE " + WIDE)).contains("ranges merged side by side: 4");
    assertThat(sql.value(WIDE)).isEqualTo(wideAnswer);
  }

  @Test
  void probeRowsWithoutAMatchAreNotSpilledUnlessFiltersAreOff() throws SQLException {
    force("grace_hash", "1MB");
    String selective = NARROW + " WHERE s.id % 50 = 0";
    long filtered = figure(selective, "bytes_spilled");
    sql.run("SET join_filters = 'off'");
    assertThat(figure(selective, "bytes_spilled")).isGreaterThan(10 * filtered);
  }

  @Test
  void lateFetchesAJoinsKeyJustBeforeItAndMixedOnlyAtTheTop() throws SQLException {
    String three =
        "SELECT max(t.note) FROM small s JOIN large l ON s.id = l.scattered JOIN small t ON t.id = l.ordered WHERE s.id < 50";
    sql.run("SET materialization = 'late'");
    assertThat(sql.plan(three)).contains("Fetch ordered from large", "Fetch t.note from small");
    sql.run("SET materialization = 'mixed'");
    assertThat(sql.plan(three))
        .containsOnlyOnce("Fetch ")
        .startsWith("Aggregate")
        .contains("Fetch t.note from small");
    sql.run("SET materialization = 'early'");
    assertThat(sql.plan(three)).doesNotContain("Fetch ");
  }

  @ParameterizedTest
  @CsvSource({
    "flash,auto,3",
    "rare,auto,3",
    "dac,auto,32",
    "bt,auto,2",
    "hybrid_hash,chunked,5",
    "grace_hash,partitioned,2"
  })
  void fetchedAnswersEqualCarriedOnesThroughOuterJoinsAndPax(
      String algorithm, String method, int threads) throws SQLException {
    String outer =
        "SELECT count(s.note), count(l.note), sum(length(s.note) * length(l.note)) FROM small s FULL JOIN large_pax l ON s.id = l.scattered + 9000";
    String expected = sql.value(outer);
    force(algorithm, "1MB");
    sql.run(
        "SET threads = " + threads,
        "SET materialization = 'mixed'",
        "SET fetch_method = '" + method + "'");
    assertThat(sql.value(WIDE)).isEqualTo(wideAnswer);
    assertThat(sql.value(outer)).isEqualTo(expected);
  }

  @Test
  void hintChoosesOneJoinAndExplainSaysWhyAnAlgorithmCannotRun() throws SQLException {
    sql.run("SET join_algorithm = 'grace_hash'");
    sql.run(
        "SELECT /*+ DAC(s, l) */ count(*) FROM small s JOIN large l ON s.id = l.scattered LEFT JOIN small t ON t.id = s.id + l.ordered");
    assertThat(sql.value("SELECT join_algorithms FROM sys.last_query"))
        .contains("dac", "grace_hash");
    assertThat(sql.plan("VERBOSE SELECT count(*) FROM ten a JOIN ten b ON a.d < b.d"))
        .contains("Join block_nested_loop")
        .containsPattern("cannot run .*grace_hash.*: it needs an equality");
    sql.run("RESET join_algorithm");
    assertThat(sql.plan("VERBOSE " + NARROW))
        .containsPattern("other: sort_merge building s, modelled [\\d.]+ ms");
    assertThatThrownBy(() -> sql.run("SELECT /*+ HASH(s) */ 1 FROM small s"))
        .hasMessageContainingAll("no join algorithm hash", "hybrid_hash", "sort_merge");
    assertThatThrownBy(() -> sql.run("SELECT /*+ DAC(smal) */ 1 FROM small"))
        .hasMessageContaining("did you mean small?");
  }

  @Test
  void groupsAndSortsSpillWithinWorkMemory() throws SQLException {
    String query = "SELECT note, count(*), min(scattered) FROM large GROUP BY note ORDER BY 3, 1";
    List<String> expected = sql.rows(query);
    sql.run("SET work_memory = '1MB'", "SET threads = 3");
    assertThat(sql.rows(query)).hasSize(100_000).isEqualTo(expected);
    assertThat(sql.last("bytes_spilled")).isGreaterThan(5_000_000);
    assertThat(
            sql.rows(
                "SELECT sum(c), max(c), count(*) FROM (SELECT ordered, count(*) AS c FROM large GROUP BY ordered) g"))
        .containsExactly("100000|3|33334");
  }
}
