package dev.tenon.benchmarks.tpch;

import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One engine's runs of one query. After a failure or a timeout it is not run again. */
final class Measurement {
  final List<Double> runMillis = new ArrayList<>();

  /** The time of the very first run, timed or not. */
  double firstMillis;

  /** The first answer, then each later one that differs from all before it. */
  final Set<Answer> answers = new LinkedHashSet<>();

  @Nullable QueryCounters counters;
  @Nullable String error;
  boolean timedOut;

  boolean succeeded() {
    return error == null && !timedOut;
  }

  int rows() {
    return answers.iterator().next().rows().size();
  }

  double medianMillis() {
    return Quantiles.median().compute(runMillis);
  }
}
