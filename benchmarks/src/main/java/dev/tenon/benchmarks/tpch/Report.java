package dev.tenon.benchmarks.tpch;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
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
    return compared().stream()
        .mapToDouble(outcome -> Math.log(outcome.ratio().orElseThrow()))
        .average()
        .stream()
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
