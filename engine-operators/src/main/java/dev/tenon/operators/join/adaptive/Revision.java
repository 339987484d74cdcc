package dev.tenon.operators.join.adaptive;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.storage.spill.SpillSpace;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A way to run a join, priced by what is now known of its inputs.
 *
 * @param swapped whether it builds the input that was to be probed
 */
record Revision(JoinOperator join, boolean swapped, double seconds) {
  /** Estimates are too rough to start again for a smaller gain. */
  private static final double WORTHWHILE_SHARE = 0.9;

  /**
   * Partitions that were planned for a small input hold so many memory-loads without a second pass.
   */
  private static final int UNPLANNED_LOADS = 4;

  /**
   * The best way if the build input has so many rows, unless going on as planned is about as good.
   *
   * @param doneShare how much of the build input's work would be done twice
   */
  static Optional<Revision> of(
      AdaptiveJoin plan, Execution execution, double buildRows, double doneShare) {
    JoinOperator planned = plan.planned();
    long memoryBytes = planned.facts().memoryBytes();
    double factor = buildRows / Math.max(1e-9, planned.facts().build().rows());
    JoinFacts facts = planned.facts().withMoreRows(true, factor);
    JoinCost staying = cost(planned.algorithm(), facts);
    if (JoinTable.memoryBytes(facts.build()) > (double) UNPLANNED_LOADS * memoryBytes) {
      staying =
          staying.plus(
              JoinCost.spilling(
                  facts.build(), 1, SpillSpace.blockBytesFor(memoryBytes, Long.SIZE)));
    }
    Optional<JoinCost> rescan = facts.build().rescan();
    if (rescan.isEmpty() && doneShare > 0.25) {
      return Optional.empty();
    }
    double bound =
        WORTHWHILE_SHARE * seconds(staying, facts)
            - doneShare * seconds(rescan.orElse(JoinCost.NONE), facts);
    JoinOperator other = plan.swapped();
    boolean ordered = plan.keepsStoredOrder(execution);
    return Stream.concat(
            ways(plan, planned, facts, ordered, false),
            other == null
                ? Stream.empty()
                : ways(plan, other, other.facts().withMoreRows(false, factor), ordered, true))
        .min(Comparator.comparingDouble(Revision::seconds))
        .filter(best -> best.seconds < bound);
  }

  private static Stream<Revision> ways(
      AdaptiveJoin plan, JoinOperator sides, JoinFacts given, boolean ordered, boolean swapped) {
    JoinFacts facts = ordered ? given : given.withoutStoredOrder();
    return plan.algorithms().stream()
        .filter(
            algorithm ->
                JoinAlgorithms.guard(algorithm.name(), () -> algorithm.obstacle(facts)).isEmpty())
        .map(
            algorithm ->
                new Revision(
                    new JoinOperator(
                        algorithm,
                        facts,
                        sides.probe(),
                        sides.build(),
                        sides.keys(),
                        sides.residual()),
                    swapped,
                    seconds(cost(algorithm, facts), facts)));
  }

  private static JoinCost cost(JoinAlgorithm algorithm, JoinFacts facts) {
    return JoinAlgorithms.guard(algorithm.name(), () -> algorithm.cost(facts));
  }

  private static double seconds(JoinCost cost, JoinFacts facts) {
    return cost.secondsOn(facts.spillDevice(), facts.workers());
  }
}
