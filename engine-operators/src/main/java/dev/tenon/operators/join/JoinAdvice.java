package dev.tenon.operators.join;

import org.jspecify.annotations.Nullable;

/**
 * What the plan around a join asks of it, or lets it do.
 *
 * @param search how pairs may be ruled out; known only once the join runs
 * @param wantsProbeOrder whether its output must keep the order of the probe input
 * @param buildRepeats whether it runs in every round of a recursion, with the same build rows
 */
public record JoinAdvice(
    @Nullable PairSearch search, boolean wantsProbeOrder, boolean buildRepeats) {
  public static final JoinAdvice NONE = new JoinAdvice(null, false, false);
}
