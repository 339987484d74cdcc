package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.run.JoinAlgorithms;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares the answers to generated queries with DuckDB's. Each seed has its own tables, and its
 * own algorithm, budget, layout and threads; the default seeds force every algorithm once. {@code
 * -DfirstSeed=N -Dseeds=M} runs other seeds.
 */
class GeneratedQueriesTest {
  private static final int QUERIES_PER_SEED = Integer.getInteger("queries", 25);
  private static final List<JoinAlgorithm> ALGORITHMS = JoinAlgorithms.load().all();

  /** Seeds force each algorithm in turn, and then leave the choice to the planner for a while. */
  private static final int CYCLE = ALGORITHMS.size() + 8;

  /** A seed goes on past its share of queries until its algorithm has run so many. */
  private static final int MIN_FORCED_QUERIES = 3;

  private static final int MAX_QUERIES = 500;
  private static final AtomicLong COMPARED = new AtomicLong();

  static IntStream seeds() {
    return IntStream.range(Integer.getInteger("firstSeed", 0), Integer.getInteger("seeds", CYCLE));
  }

  @AfterAll
  static void report() {
    System.out.println(COMPARED + " generated queries compared");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void answersEqualDuckDbs(int seed) throws SQLException {
    assertThat(differences(seed, QUERIES_PER_SEED)).isEmpty();
  }

  static List<String> differences(int seed, int queries) throws SQLException {
    ForcedJoin forced =
        seed % CYCLE < ALGORITHMS.size()
            ? ForcedJoin.of(ALGORITHMS.get(seed % CYCLE).name())
            : null;
    String settings =
        (forced == null ? "join_algorithm=auto" : forced.settings())
            + "&threads="
            + List.of(1, 1, 2, 1, 3).get(seed % 5)
            + (seed % 7 < 3 ? "&work_memory=1MB" : "")
            + (seed % 11 == 0 ? "&materialization=late" : "");
    QueryGenerator generator = new QueryGenerator(seed);
    RewriteGenerator rewrites = new RewriteGenerator(seed);
    List<String> schema =
        Stream.concat(generator.schema().stream(), rewrites.schema().stream()).toList();
    List<String> differences = new ArrayList<>();
    int compared = 0;
    int missing = forced == null ? 0 : MIN_FORCED_QUERIES;
    try (Sql tenon = new Sql("jdbc:tenon:mem:?" + settings);
        Sql peer = new Sql("jdbc:duckdb:")) {
      peer.run("SET threads = 1");
      for (String statement : schema) {
        tenon.run(
            statement
                + (seed % 3 == 0 && statement.startsWith("CREATE")
                    ? " WITH (layout = 'pax')"
                    : ""));
        peer.run(statement);
      }
      tenon.run(rewrites.indexes().toArray(String[]::new));
      if (forced != null) {
        forced.provideFor(tenon, String.join("\n", schema));
      }
      for (int i = 0; i < queries || (missing > 0 && i < MAX_QUERIES); i++) {
        String query = i % 3 == 2 ? rewrites.query() : generator.query();
        List<String> expected = answer(peer, query);
        if (!isRefusal(expected)) {
          compared++;
          List<String> actual = answer(tenon, query);
          if (missing > 0 && forced.ranIn(tenon)) {
            missing--;
          }
          if (!actual.equals(expected) && !isPeersFault(peer, schema, query, actual)) {
            differences.add(
                "seed " + seed + ": " + query + "\n got " + actual + "\n for " + expected);
          }
        }
      }
    }
    COMPARED.addAndGet(compared);
    assertThat(compared).isGreaterThan(queries / 2);
    assertThat(missing).as("queries that %s has yet to run", forced).isZero();
    return differences;
  }

  /** Whether DuckDB without its optimiser, or else H2, gives our answer after all. */
  private static boolean isPeersFault(
      Sql peer, List<String> schema, String query, List<String> ours) throws SQLException {
    peer.run("PRAGMA disable_optimizer");
    boolean agrees = answer(peer, query).equals(ours);
    peer.run("PRAGMA enable_optimizer");
    if (!agrees) {
      try (Sql judge = new Sql("jdbc:h2:mem:")) {
        judge.run(schema.toArray(String[]::new));
        agrees = answer(judge, query).equals(ours);
      }
    }
    if (agrees) {
      System.out.println("DuckDB is outvoted on " + query);
    }
    return agrees;
  }

  private static List<String> answer(Sql engine, String query) {
    try {
      return engine.comparableRows(query);
    } catch (SQLException failure) {
      return List.of("refused", String.valueOf(failure));
    }
  }

  private static boolean isRefusal(List<String> answer) {
    return answer.contains("refused");
  }
}
