package dev.tenon.sql.plan.physical;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * One way to meet a {@link Goal}.
 *
 * @param label what EXPLAIN VERBOSE calls it
 * @param seconds its modelled time in all of its runs, without that of its inputs
 * @param inputs what it needs of the plans below it
 */
record Alternative(String label, double seconds, List<Goal> inputs, Alternative.Builder builder) {

  /** Makes the operators of an alternative that has been chosen. */
  interface Builder {
    /** Takes a function that builds the plan of each input. */
    Output build(IntFunction<Output> inputs);
  }

  /** An alternative with one input. */
  static Alternative over(Goal input, String label, double seconds, UnaryOperator<Output> builder) {
    return new Alternative(
        label, seconds, List.of(input), inputs -> builder.apply(inputs.apply(0)));
  }

  /** An alternative with none. */
  static Alternative leaf(String label, double seconds, Supplier<Output> builder) {
    return new Alternative(label, seconds, List.of(), inputs -> builder.get());
  }
}
