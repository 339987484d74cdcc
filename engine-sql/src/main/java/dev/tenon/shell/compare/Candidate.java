package dev.tenon.shell.compare;

import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One value of {@code join_algorithm}, and how it fared.
 *
 * @param run its fastest run, or null if it did not finish
 * @param failure why it did not finish, or empty
 */
record Candidate(String algorithm, @Nullable Run run, String failure) {
  static final String AUTO = "auto";

  double millis() {
    return figure(Run::millis);
  }

  /** NaN if it did not finish. */
  double figure(ToDoubleFunction<Run> measure) {
    return run == null ? Double.NaN : measure.applyAsDouble(run);
  }
}
