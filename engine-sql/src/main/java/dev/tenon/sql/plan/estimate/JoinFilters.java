package dev.tenon.sql.plan.estimate;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * What a join saves by passing a filter of its build keys to the scan under its probe input. Every
 * row that the filter drops is spared the work of each node between the two.
 */
public final class JoinFilters {
  /** The cycles of making one pair of rows, or one row of a join's result. */
  public static final double PAIR_CYCLES =
      2 * Work.READ_VALUE.cycles() + Work.EVALUATE_VALUE.cycles();

  /** A scan rests a filter that passes more than this. */
  private static final double USELESS_PASS_SHARE = 0.8;

  private final Estimator estimator;
  private final IdentityHashMap<Node, Double> flows = new IdentityHashMap<>();

  public JoinFilters(Estimator estimator) {
    this.estimator = estimator;
  }

  /** The share of probe rows that pass the filters of a build side; each key has its own. */
  public double passShare(JoinKind kind, JoinCondition condition, double buildRows) {
    double passing = 1;
    for (JoinCondition.Key key : condition.keys()) {
      if (key.nulls() == JoinKey.EQUAL && !kind.keepsUnmatchedProbeRows()) {
        passing =
            Math.min(passing, Estimator.matchShare(buildRows, estimator.keyShare(List.of(key))));
      }
    }
    return passing > USELESS_PASS_SHARE ? 1 : passing;
  }

  /** The cycles that a node spends on the rows of its largest scan, after that scan. */
  public double flowCycles(Node node) {
    return Memo.get(flows, node, () -> flowOf(node));
  }

  private double flowOf(Node node) {
    if (node instanceof Node.Join join) {
      Node larger =
          estimator.rows(join.left()) < estimator.rows(join.right()) ? join.right() : join.left();
      double probing = Math.min(estimator.rows(larger), estimator.rows(join));
      return flowCycles(larger)
          + probing * Work.PROBE_ROW.cycles()
          + 2 * estimator.rows(join) * PAIR_CYCLES;
    } else if (node instanceof Node.Order || node instanceof Node.Recursion) {
      return 0;
    }
    double below = node.inputs().stream().mapToDouble(this::flowCycles).sum();
    return node instanceof Node.Group || node instanceof Node.Window
        ? below
            + estimator.rows(node.inputs().get(0))
                * (Work.PROBE_ROW.cycles() + Work.INSERT_ROW.cycles())
        : below;
  }
}
