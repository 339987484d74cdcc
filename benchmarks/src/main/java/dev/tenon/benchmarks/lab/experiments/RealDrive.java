package dev.tenon.benchmarks.lab.experiments;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.LabFailure;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import dev.tenon.storage.device.calibrate.Calibrator;
import dev.tenon.storage.device.preset.Presets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Sets the model of a calibrated drive beside the drive itself. Only this experiment uses elapsed
 * time.
 */
final class RealDrive {

  private RealDrive() {}

  static Findings run(Lab lab) {
    double scale = lab.size.pick(0.001, 0.2, 1.0);
    Path database = lab.databases.tpchWithUsualPages(scale);
    Set<String> warnings = new LinkedHashSet<>();
    Map<String, String> drive =
        Calibrator.measure(
                Objects.requireNonNull(database.getParent()),
                Duration.ofMillis(lab.size.pick(5, 400, 1000)),
                warnings::add)
            .emulation();
    int workers = Math.min(4, Runtime.getRuntime().availableProcessors());
    Map<String, Trial> trials = new LinkedHashMap<>();
    for (int number : lab.size.sweep(List.of(1, 3, 6, 9, 18))) {
      trials.put("Q" + number, lab.trial(database, lab.databases.tpchQuery(scale, number)));
    }
    for (String algorithm :
        lab.size.sweep(List.of("hybrid_hash", "grace_hash", "sort_merge", "dac"))) {
      trials.put(algorithm, lab.trial(database, Ours.SCATTERED).inMemory(20 * scale).by(algorithm));
    }
    Map<String, Double> elapsed = new HashMap<>();
    // Taking turns lets the JVM warm up on all of the queries before their last runs.
    for (int round = 0; round < lab.size.pick(1, 4, 4); round++) {
      trials.forEach(
          (name, trial) ->
              elapsed.merge(
                  name, elapsedSeconds(trial.with("threads", workers), warnings), Math::min));
    }
    List<Double> modelled =
        trials.values().stream()
            .map(trial -> emulated(trial.with("threads", workers), drive).seconds())
            .toList();
    List<Double> real = trials.keySet().stream().map(elapsed::get).toList();
    double[] errors =
        IntStream.range(0, real.size())
            .mapToDouble(at -> real.get(at) / modelled.get(at))
            .sorted()
            .toArray();
    return new Findings(
        "TPC-H at scale "
            + Text.number(scale, 3)
            + " with "
            + workers
            + " workers and no page cache: some of its queries, and partsupp joined with lineitem in little memory. Elapsed time is the best of four runs with direct I/O, and does not repeat. The model is the drive as calibrated just now: "
            + drive
            + ". "
            + String.join(" ", warnings),
        List.of(
            new Chart(
                Chart.Kind.BARS,
                "The model against the real drive",
                "query, or algorithm of the spilling join",
                "time (s)",
                List.copyOf(trials.keySet()),
                ImmutableMap.of("modelled", modelled, "elapsed", real))),
        List.of(),
        List.of(
            new Experiment.Answer("Elapsed over modelled time, median", errors[errors.length / 2]),
            new Experiment.Answer(
                "Largest factor between the two",
                Math.max(errors[errors.length - 1], 1 / errors[0])),
            new Experiment.Answer(
                "Pairs of queries that both put in the same order (%)",
                concordance(modelled, real))));
  }

  private static Trial emulated(Trial trial, Map<String, String> drive) {
    Trial emulated = trial;
    for (Map.Entry<String, String> option : drive.entrySet()) {
      emulated =
          emulated.with(
              option.getKey().equals(Presets.PRESET) ? "device" : "device." + option.getKey(),
              option.getValue());
    }
    return emulated;
  }

  private static double elapsedSeconds(Trial trial, Set<String> warnings) {
    try (Connection connection = trial.with("direct_io", "on").connect()) {
      java.sql.SQLWarning warning = connection.getWarnings();
      if (warning != null) {
        warnings.add(String.valueOf(warning.getMessage()));
      }
      // The model leaves out planning, so the plan is made, and cached, by a run that is not timed.
      Run.of(connection, trial.sql(), 0);
      return trial.lab().checked(trial, Run.of(connection, trial.sql(), 0)).elapsedMillis() / 1000;
    } catch (SQLException e) {
      throw new LabFailure(trial.url(), e);
    }
  }

  private static double concordance(List<Double> first, List<Double> second) {
    int agreeing = 0;
    for (int one = 0; one < first.size(); one++) {
      for (int other = 0; other < one; other++) {
        agreeing +=
            (first.get(one) < first.get(other)) == (second.get(one) < second.get(other)) ? 1 : 0;
      }
    }
    return 200.0 * agreeing / (first.size() * (first.size() - 1));
  }
}
