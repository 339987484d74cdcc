package dev.tenon.benchmarks.tpch;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A finished run: how it was set up, and each query's outcome. */
record Report(
    String title,
    Map<String, Object> setup,
    String ownName,
    @Nullable String peerName,
    List<Outcome> outcomes) {
  List<Outcome> compared() {
    return outcomes.stream().filter(outcome -> outcome.ratio().isPresent()).toList();
  }

  OptionalDouble geometricMeanRatio() {
    return geometricMean(outcome -> outcome.ratio().orElseThrow());
  }

  /** The same of each query's first run. */
  OptionalDouble firstPassRatio() {
    return geometricMean(
        outcome -> outcome.own().firstMillis / requireNonNull(outcome.peer()).firstMillis);
  }

  private OptionalDouble geometricMean(ToDoubleFunction<Outcome> ratio) {
    return compared().stream().mapToDouble(ratio).map(Math::log).average().stream()
        .map(Math::exp)
        .findAny();
  }

  Optional<Outcome> worst() {
    return compared().stream()
        .max(Comparator.comparingDouble(outcome -> outcome.ratio().orElseThrow()));
  }

  boolean passed() {
    return outcomes.stream().allMatch(outcome -> outcome.problem().isEmpty());
  }
}
