package dev.tenon.benchmarks.lab.experiments;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.lab.method.Experiment.Answer;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.LabFailure;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where each of the papers' joins is worth choosing, and what it costs where it is not. */
final class Wins {
  private static final String AUTO = "auto";
  private static final String EARLY = "hybrid_hash, early";
  private static final String ELAPSED = "elapsed time (s)";
  private static final List<String> PAPERS = List.of("flash", "bt", "dac", "rare");
  private static final List<String> RIVALS =
      List.of(
          EARLY, "hybrid_hash", "grace_hash", "sort_merge", "multipass_hash", "block_nested_loop");
  private static final String CUSTOMER =
      "max(c_name), max(c_address), max(c_phone), max(c_comment)";

  private static final List<Case> CASES =
      List.of(
          new Case(
              "flash",
              "intel-x25m",
              15,
              "SELECT count(*), max(a.c_name), max(a.c_address), max(a.c_comment), max(b.c_name), max(b.c_address), max(b.c_comment) FROM customer a JOIN customer b ON a.c_acctbal = b.c_acctbal AND a.c_nationkey = b.c_nationkey AND a.c_custkey < b.c_custkey"),
          new Case(
              "bt",
              "intel-x25m",
              40,
              "SELECT c_custkey, c_name, c_address, c_comment, o_orderdate, o_totalprice FROM customer JOIN orders ON c_custkey = o_custkey WHERE c_mktsegment = 'BUILDING' ORDER BY c_custkey"),
          new Case(
              "dac",
              "intel-x25m",
              40,
              "SELECT count(*), sum(o_totalprice), "
                  + CUSTOMER
                  + " FROM customer JOIN orders ON c_custkey = o_custkey"),
          new Case(
              "rare",
              "intel-x25m",
              15,
              "SELECT count(*), max(o_comment), "
                  + CUSTOMER
                  + " FROM customer JOIN orders ON c_custkey = o_custkey WHERE o_orderdate >= DATE '1997-09-01'"),
          new Case(
              "bloom_semijoin",
              "cmu-active-disks&device.disks=32",
              320,
              "SELECT count(*), sum(l_extendedprice), max(l_comment) FROM partsupp JOIN lineitem ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey WHERE ps_availqty < 1000"));

  private static final ImmutableMap<String, String> CACHED =
      ImmutableMap.of(
          "narrow",
              "SELECT c_mktsegment, count(*), sum(l_extendedprice) FROM customer JOIN orders ON c_custkey = o_custkey JOIN lineitem ON o_orderkey = l_orderkey GROUP BY 1",
          "wide",
              "SELECT count(*), max(c_name), max(o_comment), sum(l_extendedprice), max(l_comment) FROM customer JOIN orders ON c_custkey = o_custkey JOIN lineitem ON o_orderkey = l_orderkey",
          "star",
              "SELECT count(*), max(p_name), max(s_name), sum(l_extendedprice) FROM part JOIN lineitem ON p_partkey = l_partkey JOIN supplier ON s_suppkey = l_suppkey");

  private Wins() {}

  /** The budget is in megabytes at scale 1. */
  private record Case(String algorithm, String device, int megabytes, String sql) {
    List<String> contenders() {
      return Stream.of(List.of(algorithm), RIVALS, PAPERS)
          .flatMap(List::stream)
          .distinct()
          .toList();
    }
  }

  private static Trial by(Trial trial, String contender) {
    return contender.equals(EARLY)
        ? trial.by("hybrid_hash").with("materialization", "early")
        : trial.by(contender);
  }

  private static Chart chart(Case one, String yLabel, ToDoubleFunction<String> seconds) {
    return new Sweep<>("algorithm", one.contenders())
        .bars(
            "The query for " + one.algorithm,
            yLabel,
            List.of("forced"),
            (contender, name) -> seconds.applyAsDouble(contender));
  }

  private static String standing(Case one, ToDoubleFunction<String> seconds) {
    String rival = Sweep.fastest(one.contenders().subList(1, one.contenders().size()), seconds);
    return Stream.of(one.algorithm, rival, EARLY)
        .distinct()
        .map(
            contender ->
                contender + ": " + Text.number(1000 * seconds.applyAsDouble(contender), 3) + " ms")
        .collect(Collectors.joining("; "));
  }

  static Findings modelled(Lab lab) {
    double scale = lab.size.pick(0.001, 0.2, 1.0);
    List<Chart> charts = new ArrayList<>();
    List<Answer> answers = new ArrayList<>();
    for (Case one : lab.size.sweep(CASES)) {
      Trial trial =
          lab.trial(lab.databases.tpch(scale), one.sql)
              .with("device", one.device)
              .with("threads", 4)
              .inMemory(one.megabytes * scale);
      ToDoubleFunction<String> seconds = contender -> by(trial, contender).seconds();
      charts.add(chart(one, Trial.SECONDS, seconds));
      answers.add(
          new Answer(
              "The query for "
                  + one.algorithm
                  + ", on "
                  + one.device
                  + " in "
                  + Text.number(Math.max(1, one.megabytes * scale), 3)
                  + " MB",
              standing(one, seconds)
                  + "; auto picks "
                  + String.join(", ", trial.by(AUTO).run().orElseThrow().algorithms())));
    }
    return new Findings(
        "TPC-H at scale "
            + Text.number(scale, 3)
            + " in 8 KB pages, with four workers. Each join is set beside the fastest of the others, and beside a hash join that carries every column.",
        charts,
        List.of(),
        answers);
  }

  static Findings direct(Lab lab) {
    double scale = lab.size.pick(0.001, 1.0, 1.0);
    List<Chart> charts = new ArrayList<>();
    List<Answer> answers = new ArrayList<>();
    for (Case one : lab.size.sweep(CASES.subList(0, PAPERS.size()))) {
      Trial trial =
          real(lab, scale, one.sql).with("direct_io", "on").inMemory(one.megabytes * scale);
      Map<String, Run> runs =
          race(
              trial,
              Stream.concat(one.contenders().stream(), Stream.of(AUTO)).toList(),
              lab.size.pick(1, 2, 5));
      ToDoubleFunction<String> seconds =
          contender -> requireNonNull(runs.get(contender)).elapsedMillis() / 1000;
      charts.add(chart(one, ELAPSED, seconds));
      answers.add(
          new Answer(
              "The query for " + one.algorithm + ", elapsed",
              standing(one, seconds)
                  + "; auto picks "
                  + String.join(", ", requireNonNull(runs.get(AUTO)).algorithms())));
    }
    return new Findings(
        "The queries of ours-wins on this drive with direct I/O and no page cache, at scale "
            + Text.number(scale, 3)
            + " with a worker for each core. Spills still pass through the system's cache. Elapsed times do not repeat.",
        charts,
        List.of(),
        answers);
  }

  static Findings cached(Lab lab) {
    double scale = lab.size.pick(0.001, 1.0, 1.0);
    List<String> contenders = Stream.concat(Stream.of("hybrid_hash"), PAPERS.stream()).toList();
    Map<String, Map<String, Run>> runs = new LinkedHashMap<>();
    CACHED.forEach(
        (name, sql) ->
            runs.put(
                name,
                race(
                    real(lab, scale, sql).without("page_cache"),
                    contenders,
                    lab.size.pick(1, 6, 6))));
    ToDoubleBiFunction<String, String> seconds =
        (query, contender) ->
            requireNonNull(requireNonNull(runs.get(query)).get(contender)).elapsedMillis() / 1000;
    return new Findings(
        "Three joins of three cached tables in ample memory, at scale "
            + Text.number(scale, 3)
            + " with a worker for each core. Elapsed time is the best of six runs, and does not repeat.",
        List.of(
            new Sweep<>("query", CACHED.keySet().asList())
                .bars("Joins of cached tables", ELAPSED, contenders, seconds)),
        List.of(),
        PAPERS.stream()
            .map(
                algorithm ->
                    new Answer(
                        algorithm
                            + "'s elapsed time over hybrid_hash's: "
                            + String.join(", ", CACHED.keySet()),
                        CACHED.keySet().stream()
                            .map(
                                query ->
                                    Text.number(
                                        seconds.applyAsDouble(query, algorithm)
                                            / seconds.applyAsDouble(query, "hybrid_hash"),
                                        3))
                            .collect(Collectors.joining(", "))))
            .toList());
  }

  private static Trial real(Lab lab, double scale, String sql) {
    return lab.trial(lab.databases.tpchWithUsualPages(scale), sql)
        .without("threads")
        .without("memory_limit");
  }

  /** Each contender's fastest run. They take turns, while one more connection keeps the cache. */
  private static Map<String, Run> race(Trial trial, List<String> contenders, int rounds) {
    Map<String, Run> fastest = new HashMap<>();
    try (Connection keeper = trial.connect()) {
      Run.of(keeper, trial.sql(), 0);
      for (int round = 0; round < rounds; round++) {
        for (String contender : contenders) {
          try (Connection connection = by(trial, contender).connect()) {
            Run run = trial.lab().checked(trial, Run.of(connection, trial.sql(), 0));
            fastest.merge(
                contender,
                run,
                (best, next) -> next.elapsedMillis() < best.elapsedMillis() ? next : best);
          }
        }
      }
    } catch (SQLException e) {
      throw new LabFailure(trial.url(), e);
    }
    return fastest;
  }

  /** Two conditions that keep every row, and are each taken to keep a tenth. */
  static Findings surprise(Lab lab) {
    double scale = lab.size.pick(0.001, 0.2, 1.0);
    ImmutableMap<String, String> joins =
        ImmutableMap.of(
            "part, lineitem",
            "SELECT count(*), max(p_name), max(l_comment) FROM part JOIN lineitem ON p_partkey = l_partkey WHERE @l_shipmode",
            "customer, orders",
            "SELECT count(*), "
                + CUSTOMER
                + ", max(o_comment) FROM customer JOIN orders ON c_custkey = o_custkey WHERE @o_clerk",
            "orders, lineitem",
            "SELECT count(*), max(o_comment), max(l_comment) FROM orders JOIN lineitem ON o_orderkey = l_orderkey WHERE @o_clerk",
            "partsupp, lineitem",
            Ours.SCATTERED + " WHERE @ps_comment");
    Sweep<String> queries = lab.sweep("join", joins.keySet().asList());
    List<Chart> charts = new ArrayList<>();
    List<Answer> answers = new ArrayList<>();
    for (int megabytes : lab.size.sweep(List.of(20, 640))) {
      ToDoubleBiFunction<String, String> ratio =
          (name, adaptive) -> {
            String sql = requireNonNull(joins.get(name));
            Trial informed =
                lab.trial(
                        lab.databases.tpch(scale),
                        sql.replaceFirst("@(\\w+)", "$1 || 'a' LIKE '%' AND 'a' || $1 LIKE '%'"))
                    .with("device", Thesis.DRIVE)
                    .with("threads", 4)
                    .inMemory(megabytes * scale);
            // The planner tries conditions on a sample of the table, but cannot try these.
            Trial surprised =
                informed.rephrased(
                    sql.replaceFirst(
                        "@(\\w+)",
                        "$1 || current_date::text LIKE '%' AND current_date::text || $1 LIKE '%'"));
            return surprised.with("adaptive_joins", adaptive).seconds() / informed.seconds();
          };
      String budget = Text.number(Math.max(1, megabytes * scale), 3) + " MB";
      charts.add(
          queries.bars(
              "adaptive_joins, in " + budget,
              "time (times the informed plan's)",
              List.of("off", "on"),
              ratio));
      for (String adaptive : List.of("on", "off")) {
        answers.add(
            new Answer(
                "Worst time over the informed plan's, in "
                    + budget
                    + ", adaptive_joins "
                    + adaptive,
                queries.points().stream()
                    .mapToDouble(name -> ratio.applyAsDouble(name, adaptive))
                    .max()
                    .orElseThrow()));
      }
    }
    return new Findings(
        "TPC-H at scale "
            + Text.number(scale, 3)
            + " on "
            + Thesis.DRIVE
            + " with four workers. One input has a hundred times the rows that the planner expects, so it is built.",
        charts,
        List.of(),
        answers);
  }
}
