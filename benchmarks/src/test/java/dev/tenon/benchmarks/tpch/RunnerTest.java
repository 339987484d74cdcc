package dev.tenon.benchmarks.tpch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the runner's own parts on the peers, so that it can be trusted to judge Tenon. */
class RunnerTest {
  @TempDir static Path data;

  private static DataCache cache() throws IOException {
    return new DataCache(data, ShippedAnswers.SCALE, ShippedAnswers.SILENT);
  }

  private static Contender open(DataCache cache, Engine engine, Duration timeout) throws Exception {
    return new Contender(
        engine, engine.connect(cache.database(engine, false), ShippedAnswers.LIMITS), timeout);
  }

  private static Report race(Engine engine, List<Query> queries, Duration timeout)
      throws Exception {
    try (DataCache cache = cache();
        Contender own = open(cache, new DuckDb(), null);
        Contender peer = open(cache, engine, timeout)) {
      return new Report(
          "TPC-H",
          Map.of("scale", 0.01),
          "DuckDB",
          engine.name(),
          new Runner(own, peer, 0, 1, ShippedAnswers.SILENT).run(queries));
    }
  }

  private static String text(Report report) {
    StringWriter text = new StringWriter();
    TextReport.print(report, new PrintWriter(text));
    return text.toString();
  }

  @Test
  void theQueriesGiveTheShippedAnswers() throws Exception {
    try (DataCache cache = cache();
        Connection connection = new DuckDb().connect(cache.database(new DuckDb(), false))) {
      assertThat(ShippedAnswers.queries()).hasSize(22);
      for (Query query : ShippedAnswers.queries()) {
        ShippedAnswers.assertAnswer(connection, query);
      }
    }
  }

  @Test
  void peersAgreeInTheirOwnDialects() throws Exception {
    checkPeers(Query.all(new Parameters(ShippedAnswers.SCALE, 7L)).subList(0, 4));
  }

  @Test
  @Tag("long")
  void peersAgreeOnEveryQuery() throws Exception {
    checkPeers(Query.all(new Parameters(ShippedAnswers.SCALE, 7L)));
  }

  private static void checkPeers(List<Query> queries) throws Exception {
    for (Engine peer : List.of(new Sqlite(), new H2())) {
      Report report = race(peer, queries, Duration.ofSeconds(20));
      assertThat(report.passed()).as(text(report)).isTrue();
      JsonReport.write(report, data.resolve("report.json"));
      assertThat(data.resolve("report.json")).content().contains("geometric_mean_ratio", "runs_ms");
    }
  }

  @Test
  void differencesFailButTimeoutsAndCutTiesDoNot() throws Exception {
    Query differs = new Query(1, "SELECT 7 / 2", List.of(), List.of(), Query.NO_LIMIT);
    Query slow =
        new Query(
            2,
            "SELECT count(*) FROM lineitem a, lineitem b WHERE a.l_comment || 'x' = b.l_comment || 'y'",
            List.of(),
            List.of(),
            Query.NO_LIMIT);
    Query ties =
        new Query(
            3,
            "SELECT o_shippriority, o_custkey FROM orders GROUP BY 1, 2 ORDER BY 1",
            List.of(0),
            List.of(),
            5);
    Report report = race(new Sqlite(), List.of(differs, slow, ties), Duration.ofSeconds(1));
    assertThat(report.outcomes())
        .extracting(Outcome::verdict)
        .containsExactly("DIFFERENT", "unchecked", "same");
    assertThat(report.passed()).isFalse();
    assertThat(text(report)).contains("Q1 differs: row 1 is [3.5], expected [3]", "Q2 timed out");
  }

  @Test
  void aDamagedDatabaseIsLoadedAgain() throws Exception {
    try (DataCache cache = cache()) {
      Path file = cache.database(new DuckDb(), false).resolve("tpch.duckdb");
      Files.writeString(file, "not a database");
      try (Connection connection = new DuckDb().connect(cache.database(new DuckDb(), false))) {
        ShippedAnswers.assertAnswer(connection, ShippedAnswers.queries().get(0));
      }
    }
  }

  @Test
  void theCheckAllowsOnlyTiesAndRoundedQuotients() {
    AnswerCheck check =
        new AnswerCheck(new Query(1, "", List.of(0), List.of(2), 2), AnswerCheck.SIX_PLACES);
    Answer reference = answer("1 5 0.3333333", "2 6 1", "2 7 1", "3 8 1");
    assertThat(check.difference(answer("1 5.00 0.333333", "2 7 1"), reference)).isEmpty();
    assertThat(check.difference(answer("1 5 0.33333", "2 7 1"), reference)).isPresent();
    assertThat(check.difference(answer("1 5.0000000000001 0.333333", "2 7 1"), reference))
        .isPresent();
    assertThat(check.difference(answer("2 6 1", "1 5 0.333333"), reference)).isPresent();
    assertThat(check.difference(answer("1 5 0.333333", "3 8 1"), reference)).isPresent();
    assertThat(check.difference(answer("1 5 0.333333"), reference)).isPresent();
    assertThat(check.difference(answer("2 6 1", "2 6 1"), answer("2 6 1", "2 7 1"))).isPresent();
  }

  private static Answer answer(String... rows) {
    return new Answer(
        Stream.of(rows)
            .map(row -> Stream.of(row.split(" ")).<Object>map(BigDecimal::new).toList())
            .toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--scale=0",
        "--scale=NaN",
        "--queries=23",
        "--queries=5-3",
        "--against=oracle",
        "--memory=lots",
        "--runs=x"
      })
  void badFlagsAreNamed(String flag) {
    StringWriter errors = new StringWriter();
    assertThat(TpchCommand.commandLine().setErr(new PrintWriter(errors)).execute(flag))
        .isEqualTo(2);
    assertThat(errors.toString()).contains(flag.split("=")[0]).doesNotContain("Exception");
  }
}
