package dev.tenon.shell.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompareTest {
  private static final String JOIN = "SELECT r.id, s.k FROM r JOIN s ON r.id = s.k";

  @TempDir static Path shared;
  @TempDir Path directory;
  private final StringWriter printed = new StringWriter();

  /** Gives no rows at all. */
  public static class Forgetful implements JoinAlgorithm {
    @Override
    public String name() {
      return "forgetful";
    }

    @Override
    public String description() {
      return "A plug-in for tests.";
    }

    @Override
    public JoinCost cost(JoinFacts join) {
      return JoinCost.of(Work.PROBE_ROW, 1e12);
    }

    @Override
    public void run(JoinRun join) {}
  }

  /** Never ends. */
  public static final class Endless extends Forgetful {
    @Override
    public String name() {
      return "endless";
    }

    @Override
    public void run(JoinRun join) {
      while (true) {
        join.worker().awaitTurn();
        java.util.concurrent.locks.LockSupport.parkNanos(1_000_000);
      }
    }
  }

  @BeforeAll
  static void load() throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:tenon:" + shared.resolve("db"));
        Statement sql = connection.createStatement()) {
      sql.execute("CREATE TABLE r AS SELECT id FROM generate_series(1, 500) g(id)");
      sql.execute("CREATE TABLE s AS SELECT id * 7 % 900 AS k FROM generate_series(1, 2000) g(id)");
    }
  }

  private int compare(String sql, String... options) {
    PrintWriter writer = new PrintWriter(printed);
    return CompareCommand.commandLine(() -> false)
        .setOut(writer)
        .setErr(writer)
        .execute(
            Stream.concat(
                    Stream.of(shared.resolve("db").toString(), "--runs", "1", "-c", sql),
                    Stream.of(options))
                .toArray(String[]::new));
  }

  private String plugIn(Class<?> algorithm) throws IOException {
    Files.writeString(
        Files.createDirectories(directory.resolve("META-INF/services"))
            .resolve(JoinAlgorithm.class.getName()),
        algorithm.getName());
    return "--class-path=" + directory;
  }

  @Test
  void eachDeviceAndBudgetGetsTheAlgorithmsThatApply() throws IOException {
    String sql = "-- </pre><script>\n" + JOIN;
    assertThat(
            compare(
                sql,
                "--device",
                "file,active-disks&device.disks=2",
                "--memory",
                "1MB,8MB",
                "--report",
                directory.toString()))
        .as("%s", printed)
        .isZero();
    String[] parts = printed.toString().split("Device ");
    assertThat(parts).hasSize(5);
    assertThat(parts[1])
        .startsWith("file, work_memory 1MB")
        .contains("elapsed ms", "sort_merge", "the planner's pick", "SET join_algorithm = '")
        .doesNotContain("disk_hash", "ctt_gh");
    assertThat(parts[4]).contains("work_memory 8MB", "modelled ms", "disk_hash");
    assertThat(Files.readString(directory.resolve("report.html")))
        .contains("&lt;script&gt;", "<svg")
        .doesNotContain("<script");
    assertThat(Files.readString(directory.resolve("compare.csv"))).contains("\n\"'-- </pre>");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DELETE FROM r WHERE id IN (SELECT k FROM s)",
        "INSERT INTO r SELECT id FROM r JOIN s ON id = k RETURNING id",
        "EXPLAIN ANALYZE INSERT INTO r SELECT id FROM r JOIN s ON id = k",
        "/**/ EXPLAIN ANALYZE DELETE FROM r",
        "DROP TABLE r",
        "COPY (" + JOIN + ") TO 'FILE'",
        "BACKUP TO 'FILE'",
        JOIN + "; COPY r TO 'FILE'"
      })
  void aStatementThatWouldChangeAnythingIsRefused(String sql) throws IOException {
    byte[] before = Files.readAllBytes(shared.resolve("db"));
    assertThat(compare(sql.replace("FILE", directory.resolve("out").toString()))).isEqualTo(1);
    assertThat(printed.toString()).startsWith("tenon compare: ").hasLineCount(1);
    assertThat(Files.readAllBytes(shared.resolve("db"))).isEqualTo(before);
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aSlowPlugInTimesOutAndTheRestAreKept() throws IOException {
    assertThat(compare(JOIN, plugIn(Endless.class), "--timeout", "1")).as("%s", printed).isZero();
    assertThat(printed.toString())
        .containsPattern("endless +timed out after 1 s")
        .containsPattern("sort_merge +\\d");
  }

  @Test
  void aWrongAnswerIsMarkedAndNeverAdvised() throws IOException {
    assertThat(compare(JOIN, plugIn(Forgetful.class), "--device", "hdd")).isEqualTo(1);
    assertThat(printed.toString())
        .containsPattern("forgetful .* DIFFERENT ANSWER")
        .containsOnlyOnce("DIFFERENT")
        .doesNotContain("= 'forgetful'");
  }

  @Test
  void aBadBudgetIsRefusedBeforeAnythingRuns() {
    assertThat(compare(JOIN, "--memory", "4MB,lots")).isEqualTo(1);
    assertThat(printed.toString()).contains("lots").hasLineCount(1);
  }

  @Test
  void noiseBetweenTwoRunsOfOnePlanIsNoReasonToForceIt() {
    assertThat(winner(79, 30, 60)).isEqualTo("auto");
    assertThat(winner(79, 30, 29)).isEqualTo("auto");
    assertThat(winner(79, 30, 20)).isEqualTo("dac");
  }

  private static String winner(double auto, double picked, double other) {
    BiFunction<String, Double, Candidate> timed =
        (name, millis) ->
            new Candidate(
                name, new Run(1, 1, millis, Double.NaN, 0, 0, 0, 0, 0, 0, List.of(name)), "");
    return new Standings(
            "file",
            "auto",
            List.of("bt"),
            List.of(
                timed.apply("auto", auto), timed.apply("bt", picked), timed.apply("dac", other)))
        .winner()
        .orElseThrow()
        .algorithm();
  }
}
