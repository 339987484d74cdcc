package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.tenon.core.memory.ByteSize;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;

/** All times are modelled. With {@code -Dtape=figures} the grid is printed, for docs/tape.md. */
class TapeTest {
  static final List<String> TAPE_JOINS =
      List.of("dt_nb", "cdt_nb_mb", "cdt_nb_db", "dt_gh", "cdt_gh", "ctt_gh", "tt_gh");

  /** The tables are small, so the delays that do not grow with them are made small too. */
  private static final String SCALED =
      "device=dlt-4000&device.mount_time=0&device.locate_time=0.1&device.restart_time=0.065"
          + "&device.buffer_size=100KB";

  private static final String JOIN =
      "SELECT count(*), sum(s.id - r.id), max(r.pad), min(s.pad) FROM r JOIN s ON s.k = r.id";

  private static final boolean FIGURES = System.getProperty("tape", "").equals("figures");

  @TempDir static Path shared;
  @TempDir Path directory;
  private static String answer;

  /** Rows of about 100 bytes: 20,000 in r, and 160,000 in s that each match one of them. */
  @BeforeAll
  static void load() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:" + shared.resolve("db") + "?threads=1")) {
      String pad = "CAST(id AS VARCHAR) || '" + "x".repeat(88) + "' AS pad";
      sql.run(
          "CREATE TABLE d (n) AS VALUES 0, 1, 2, 3, 4, 5, 6, 7, 8, 9",
          "CREATE TABLE h AS SELECT a.n * 10 + b.n AS n FROM d a, d b",
          "CREATE TABLE ids AS SELECT a.n * 10000 + b.n * 100 + c.n AS id FROM h a, h b, h c"
              + " WHERE a.n < 16 ORDER BY 1",
          "CREATE TABLE r AS SELECT id * 7 % 20000 AS id, " + pad + " FROM ids WHERE id < 20000",
          "CREATE TABLE s AS SELECT id, id * 7919 % 20000 AS k, " + pad + " FROM ids");
      answer = sql.value(JOIN);
    }
  }

  private static Sql open(String settings) throws SQLException {
    return new Sql("jdbc:tenon:" + shared.resolve("db") + "?page_cache=off&threads=2&" + settings);
  }

  private static Sql scaled(String memory, String staging) throws SQLException {
    return open(SCALED + "&work_memory=" + memory + "&device.staging_space=" + staging);
  }

  /** NaN if the algorithm cannot run the join. */
  private static double seconds(Sql sql, String algorithm) throws SQLException {
    sql.run("SET join_algorithm = '" + algorithm + "'");
    if (!algorithm.equals("auto") && !sql.plan(JOIN).contains("Join " + algorithm + ",")) {
      return Double.NaN;
    }
    assertThat(sql.value(JOIN)).as(algorithm).isEqualTo(answer);
    return sql.last("modelled_ms") / 1000.0;
  }

  private static String note(String plan, String label) {
    Matcher line = Pattern.compile(label + ": (\\S+)").matcher(plan);
    assertThat(line.find()).as(plan).isTrue();
    return line.group(1).replace(",", "");
  }

  @ParameterizedTest
  @FieldSource("TAPE_JOINS")
  void joinStaysWithinItsStagingSpaceAndMemory(String algorithm) throws SQLException {
    String staging = algorithm.contains("tt") ? "600KB" : "3MB";
    try (Sql sql = scaled("1MB", staging)) {
      assertThat(seconds(sql, algorithm)).isPositive();
      String plan = sql.plan("ANALYZE " + JOIN);
      long limit = ByteSize.parse(staging).orElseThrow();
      assertThat(ByteSize.parse(note(plan, "staging peak")).orElseThrow())
          .isBetween(limit / 2, limit);
    }
  }

  /** The disk buffer moves S twice, so it gains only on disks over twice as fast as the tape. */
  @ParameterizedTest
  @CsvSource({
    "cdt_gh, dt_gh, 2MB, 1.68",
    "cdt_gh, dt_gh, 2MB, 5",
    "cdt_nb_mb, dt_nb, 4MB, 1.68",
    "cdt_nb_db, dt_nb, 4MB, 5"
  })
  void overlapBeatsTakingTurns(String concurrent, String sequential, String memory, String diskRate)
      throws SQLException {
    try (Sql sql = scaled(memory, "6MB&device.transfer_rate=" + diskRate)) {
      double turns = seconds(sql, sequential);
      double overlapped = seconds(sql, concurrent);
      print(concurrent + " " + overlapped + ", " + sequential + " " + turns + " at " + diskRate);
      assertThat(overlapped).isLessThan(turns).isEqualTo(seconds(sql, concurrent));
      assertThat(Integer.parseInt(note(sql.plan("ANALYZE " + JOIN), "iterations")))
          .isGreaterThan(3);
    }
  }

  @Test
  void diskBufferBeatsTakingTurnsOnThePresetsDisksWhenFewColumnsAreStaged() throws SQLException {
    String narrow = "SELECT sum(s.id), max(r.pad) FROM r JOIN s ON s.k = r.id";
    List<Long> millis = new ArrayList<>();
    try (Sql sql = scaled("2MB", "6MB")) {
      for (String algorithm : List.of("cdt_nb_db", "dt_nb")) {
        sql.run("SET join_algorithm = '" + algorithm + "'", narrow);
        millis.add(sql.last("modelled_ms"));
        assertThat(Integer.parseInt(note(sql.plan("ANALYZE " + narrow), "iterations")))
            .isGreaterThan(3);
      }
    }
    print("cdt_nb_db and dt_nb with a narrow S: " + millis);
    assertThat(millis.get(0)).isLessThan(millis.get(1));
  }

  private static void print(CharSequence figures) {
    if (FIGURES) {
      System.out.println("Modelled: " + figures);
    }
  }

  @Test
  void autoIsNearTheBestForcedChoice() throws SQLException {
    checkRegrets(cell -> FIGURES || Set.of("1MB 1MB", "3MB 40MB").contains(cell));
  }

  @Test
  @Tag("long")
  void autoIsNearTheBestInEveryCell() throws SQLException {
    checkRegrets(cell -> true);
  }

  private static void checkRegrets(Predicate<String> wanted) throws SQLException {
    List<String> misses = new ArrayList<>();
    for (String memory : List.of("1MB", "2MB", "3MB", "4MB", "8MB")) {
      for (String staging : List.of("400KB", "1MB", "2500KB", "6MB", "40MB")) {
        if (!wanted.test(memory + " " + staging)) {
          continue;
        }
        try (Sql sql = scaled(memory, staging)) {
          double auto = seconds(sql, "auto");
          String plan = sql.plan(JOIN);
          StringBuilder line = new StringBuilder(memory + " " + staging + " auto " + auto + " ");
          line.append(plan.replaceFirst("(?s).*Join (\\w+).*", "$1"));
          double best = auto;
          for (String algorithm : sql.rows("SELECT name FROM sys.join_algorithms")) {
            double forced = seconds(sql, algorithm);
            if (!Double.isNaN(forced)) {
              best = Math.min(best, forced);
              line.append(", ").append(algorithm).append(' ').append(forced);
            }
          }
          print(line);
          if (auto > 1.15 * best) {
            misses.add(line.toString());
          }
        }
      }
    }
    assertThat(misses).isEmpty();
  }

  @Test
  void scanPaysForTheMountAndThenStreams() throws SQLException {
    try (Sql sql = open("device=dlt-4000")) {
      sql.run("SELECT sum(k) FROM s");
      String[] figures =
          sql.value("SELECT modelled_ms, bus_bytes FROM sys.last_query").split("\\|");
      double streaming = Long.parseLong(figures[1]) / 1680.0;
      assertThat(Double.parseDouble(figures[0]) - 30_000).isBetween(streaming, 1.01 * streaming);
    }
  }

  @ParameterizedTest
  @CsvSource({"auto, late", "auto, mixed", "flash, auto", "dac, mixed", "rare, auto"})
  void rowsAreNeverFetchedFromTape(String algorithm, String materialization) throws SQLException {
    String settings = "join_algorithm=" + algorithm + "&materialization=" + materialization;
    try (Sql sql = open(settings + "&device=hdd")) {
      assertThat(sql.plan(JOIN)).contains("Fetch");
    }
    try (Sql sql = open(settings + "&device=lto-9")) {
      assertThat(sql.plan(JOIN)).doesNotContain("Fetch");
      assertThat(sql.value(JOIN)).isEqualTo(answer);
    }
  }

  @Test
  void whenNothingFitsTheErrorSaysWhatWouldDo() throws SQLException {
    String settings = SCALED + "&work_memory=1MB&device.capacity=2500KB&device.staging_space=";
    String enough;
    try (Sql sql = open(settings + "1MB")) {
      Throwable failure = catchThrowable(() -> sql.run(JOIN));
      assertThat(failure)
          .hasMessageContaining("no join algorithm fits")
          .hasMessageContaining("ctt_gh: scratch tape is short")
          .hasMessageContaining("dt_gh: staging space is short: there is 1MB, and about");
      enough = failure.getMessage().replaceFirst(".* dt_gh: [^;]*about (\\S+) would do.*", "$1");
    }
    try (Sql sql = open(settings + enough)) {
      assertThat(seconds(sql, "dt_gh")).isPositive();
    }
  }

  @ParameterizedTest
  @FieldSource("TAPE_JOINS")
  void failedOrAbandonedJoinLeavesNothingBehind(String algorithm) throws Exception {
    try (Sql sql = scaled("2MB", "6MB")) {
      sql.run(
          "SET temp_directory = '" + directory + "'", "SET join_algorithm = '" + algorithm + "'");
      String used = sql.value("SELECT used_bytes FROM sys.devices");
      assertThatThrownBy(
              () ->
                  sql.run("SELECT sum(1 / (s.id + r.id * 0 - 90000)) FROM r JOIN s ON s.k = r.id"))
          .hasMessageContaining("zero");
      assertThat(sql.rows("SELECT s.id, r.pad FROM r JOIN s ON s.k = r.id LIMIT 3")).hasSize(3);
      try (Stream<Path> files = Files.list(directory)) {
        assertThat(files).isEmpty();
      }
      assertThat(sql.value("SELECT used_bytes FROM sys.devices")).isEqualTo(used);
      assertThat(sql.value(JOIN)).isEqualTo(answer);
    }
  }

  @Test
  void tableMovesToTapeJoinsOthersAndMovesBack() throws Exception {
    Path copy = Files.copy(shared.resolve("db"), directory.resolve("db"));
    try (Sql sql = new Sql("jdbc:tenon:" + copy + "?work_memory=2MB&page_cache=off")) {
      sql.run(
          "CREATE DEVICE small WITH (preset = 'dlt-4000', capacity = '1MB')",
          "CREATE DEVICE archive WITH (preset = 'lto-9', staging_space = '5MB')");
      assertThatThrownBy(() -> sql.run("ALTER TABLE r SET (device = 'small')"))
          .hasMessageContaining("tape is short: the cartridge of table r holds 1MB");
      for (String table : List.of("r", "s")) {
        sql.run("ALTER TABLE " + table + " SET (device = 'archive')");
        for (String algorithm : TAPE_JOINS) {
          assertThat(seconds(sql, algorithm)).as(algorithm).isGreaterThan(16);
        }
        sql.run("ALTER TABLE " + table + " SET (device = 'main')");
      }
      assertThat(sql.rows("SELECT used_bytes FROM sys.devices WHERE name <> 'main'"))
          .containsExactly("0", "0");
      assertThat(sql.plan(JOIN)).contains("neither input is on tape");
      assertThat(sql.value(JOIN)).isEqualTo(answer);
    }
  }
}
