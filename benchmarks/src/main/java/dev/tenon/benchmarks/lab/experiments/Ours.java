package dev.tenon.benchmarks.lab.experiments;

import com.google.common.collect.Lists;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Answer;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import dev.tenon.shell.report.TileMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Questions that the papers could not ask: all joins side by side, and today's devices. */
public final class Ours {
  static final String SCATTERED =
      "SELECT count(*), sum(ps_availqty * l_linenumber), max(ps_comment), max(l_comment) FROM partsupp JOIN lineitem ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey";
  private static final String AUTO = "auto";
  private static final double TIE = 1.01;

  private Ours() {}

  public static List<Experiment> experiments() {
    return List.of(
        new Experiment("ours-map", "Which join wins, by memory and write penalty", Ours::map),
        new Experiment(
            "ours-wins", "A query on which each of the papers' joins wins", Wins::modelled),
        new Experiment("ours-direct", "The same queries on this drive", Wins::direct),
        new Experiment("ours-cached", "The papers' joins on cached tables", Wins::cached),
        new Experiment(
            "ours-surprise", "A build side a hundred times its estimate", Wins::surprise),
        new Experiment("ours-nvme", "Alencar's questions on nvme", Ours::nvme),
        new Experiment("ours-lto", "Myllymaki's questions on lto-9", Ours::lto),
        new Experiment(
            "ours-elapsed", "Modelled against elapsed time on this drive", RealDrive::run));
  }

  private static Findings map(Lab lab) {
    double scale = lab.size.pick(0.001, 0.05, 1.0);
    int unit = lab.size.pick(1, 1, 20);
    Sweep<Integer> memory =
        lab.sweep("work_memory (MB)", List.of(unit, 2 * unit, 4 * unit, 16 * unit));
    List<Integer> penalties = lab.size.sweep(List.of(1, 4, 16));
    List<String> algorithms = lab.algorithms();
    Trial base =
        lab.trial(lab.databases.tpch(scale), SCATTERED)
            .with("device", Thesis.DRIVE)
            .with("threads", 4);
    BiFunction<Integer, Integer, Trial> cell =
        (megabytes, penalty) -> base.inMemory(megabytes).with("device.write_penalty", penalty);
    Function<Trial, String> pick = trial -> trial.by(AUTO).run().orElseThrow().algorithms().get(0);
    ToDoubleFunction<Trial> regretOf =
        trial ->
            trial.by(AUTO).seconds()
                / trial
                    .by(Sweep.fastest(algorithms, algorithm -> trial.by(algorithm).seconds()))
                    .seconds();
    Function<Trial, String> winner =
        trial ->
            regretOf.applyAsDouble(trial) <= TIE
                ? pick.apply(trial)
                : Sweep.fastest(algorithms, algorithm -> trial.by(algorithm).seconds());
    Trial hardest = cell.apply(memory.points().get(0), penalties.get(penalties.size() - 1));
    List<String> applicable =
        algorithms.stream().filter(algorithm -> hardest.by(algorithm).run().isPresent()).toList();
    BiFunction<String, Function<Trial, String>, TileMap> tiles =
        (title, name) ->
            new TileMap(
                title,
                memory.label(),
                "write penalty (times the preset's)",
                Lists.transform(memory.points(), String::valueOf),
                Lists.transform(penalties, String::valueOf),
                penalties.stream()
                    .map(
                        penalty ->
                            memory.points().stream()
                                .map(megabytes -> name.apply(cell.apply(megabytes, penalty)))
                                .toList())
                    .toList(),
                applicable);
    Chart regret =
        memory.bars(
            "The planner's regret",
            "time (times the best forced join)",
            Lists.transform(penalties, penalty -> "penalty " + penalty),
            (megabytes, penalty) ->
                regretOf.applyAsDouble(
                    cell.apply(megabytes, Integer.valueOf(penalty.replace("penalty ", "")))));
    TileMap winners = tiles.apply("The fastest join", winner);
    return new Findings(
        "partsupp joined with lineitem, keeping both comments, at scale "
            + Text.number(scale, 3)
            + " on "
            + Thesis.DRIVE
            + " with four workers. Every algorithm that applies is forced in turn, with all of Tenon's improvements on. A tie within 1% goes to the planner's pick. ",
        List.of(
            winners,
            tiles.apply("The planner's pick", pick),
            regret,
            new Sweep<>("algorithm", applicable)
                .bars(
                    "Every join, in the least memory with the dearest writes",
                    Trial.SECONDS,
                    List.of("forced"),
                    (algorithm, name) -> hardest.by(algorithm).seconds())),
        List.of(),
        List.of(
            new Answer(
                "The planner's worst time over the best forced join's",
                regret.series().values().stream()
                    .flatMap(List::stream)
                    .max(Double::compare)
                    .orElseThrow()),
            new Answer(
                "Joins that win somewhere",
                winners.names().stream()
                    .flatMap(List::stream)
                    .distinct()
                    .sorted()
                    .collect(Collectors.joining(", ")))));
  }

  private static Findings nvme(Lab lab) {
    Thesis thesis = new Thesis(lab);
    Sweep<ThesisQuery> queries =
        lab.sweep("query", List.of(ThesisQuery.QA, ThesisQuery.Q10N, ThesisQuery.Q3N));
    ToDoubleBiFunction<ThesisQuery, String> seconds =
        (query, algorithm) ->
            thesis.join(query, algorithm, Thesis.LEAST_MEMORY).with("device", "nvme").seconds();
    ToDoubleBiFunction<Integer, String> scan =
        (workers, jump) ->
            thesis
                .scan(workers, jump.equals("J = 1") ? "1" : AUTO)
                .with("device", "nvme")
                .seconds();
    List<Answer> answers = new ArrayList<>();
    for (ThesisQuery query : queries.points()) {
      answers.add(
          new Answer(
              "Fastest on " + query,
              Sweep.fastest(Thesis.JOINS, algorithm -> seconds.applyAsDouble(query, algorithm))));
    }
    answers.add(
        new Answer(
            "Scan time with the computed J over J = 1, 32 workers",
            scan.applyAsDouble(32, "computed J") / scan.applyAsDouble(32, "J = 1")));
    return new Findings(
        thesis.data()
            + " on nvme. The joins are tuned, and have 8 workers and the thesis's least memory.",
        List.of(
            queries.bars("The thesis's joins on nvme", Trial.SECONDS, Thesis.JOINS, seconds),
            lab.sweep("workers", List.of(1, 2, 4, 8, 16, 32))
                .lines("DaC Scan on nvme", Trial.SECONDS, List.of("J = 1", "computed J"), scan)),
        List.of(),
        answers);
  }

  private static Findings lto(Lab lab) {
    Myllymaki paper = new Myllymaki(lab);
    double share = lab.size.pick(1e-6, 4e-5, 1e-3);
    ToDoubleBiFunction<Double, String> seconds =
        (memory, algorithm) ->
            paper.inLibrary(paper.medium(algorithm, memory, 3), "lto-9", share).seconds();
    Sweep<Double> memories = lab.sweep(paper.memories().label(), List.of(0.3, 0.7, 1.2));
    return new Findings(
        paper.mediumData()
            + " The library is lto-9, with staging space of 3 R, no mounts, and the tape's delays scaled as if S were a terabyte. The disks' seeks are not scaled. ",
        List.of(memories.lines("Tape joins on lto-9", Trial.SECONDS, Myllymaki.JOINS, seconds)),
        List.of(),
        memories.points().stream()
            .map(
                memory ->
                    new Answer(
                        "Fastest in memory of " + memory + " R",
                        Sweep.fastest(
                            Myllymaki.JOINS,
                            algorithm -> seconds.applyAsDouble(memory, algorithm))))
            .toList());
  }
}
