package dev.tenon.sql.plan.rewrite;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Node;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.TreeMap;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Orders each tree of joins: by dynamic programming if it is small, and greedily if not. */
final class JoinOrder {
  /** Dynamic programming tries 3^n splits: about 30,000 for this many relations. */
  private static final int MAX_EXHAUSTIVE_RELATIONS = 10;

  private final Columns columns;
  private final Estimator estimator;

  JoinOrder(Columns columns, Estimator estimator) {
    this.columns = columns;
    this.estimator = estimator;
  }

  Node order(Node node) {
    if (!JoinGraph.isReorderable(node)) {
      return node.mapInputs(this::order);
    }
    JoinGraph graph = new JoinGraph(columns, estimator, node);
    JoinPairing pairing = new JoinPairing(columns, estimator, graph);
    List<PartialPlan> leaves =
        graph.relations().stream()
            .map(relation -> pairing.leaf(relation, order(relation.node())))
            .toList();
    PartialPlan best =
        leaves.size() <= MAX_EXHAUSTIVE_RELATIONS
            ? exhaustive(pairing, leaves, false)
            : greedy(pairing, leaves);
    if (best == null) {
      best = requireNonNull(exhaustive(pairing, leaves, true));
    }
    // No pairing is the first to have the columns of a condition on one relation, or on none.
    List<RexNode> unplaced =
        graph.edges().stream()
            .filter(
                edge ->
                    leaves.stream()
                        .anyMatch(
                            leaf ->
                                leaf.attachedBy() == null
                                    && leaf.columns().contains(edge.columns())))
            .map(JoinGraph.Edge::condition)
            .toList();
    return Node.Select.of(best.node(), unplaced);
  }

  private static @Nullable PartialPlan exhaustive(
      JoinPairing pairing, List<PartialPlan> leaves, boolean allowProducts) {
    @Nullable PartialPlan[] best = new PartialPlan[1 << leaves.size()];
    for (int i = 0; i < leaves.size(); i++) {
      best[1 << i] = leaves.get(i);
    }
    for (int set = 1; set < best.length; set++) {
      int others = set & (set - 1);
      for (int part = others; part > 0; part = (part - 1) & others) {
        PartialPlan left = best[set ^ part];
        PartialPlan right = best[part];
        PartialPlan known = best[set];
        if (left != null
            && right != null
            && (known == null || leastCost(left, right) < known.cost())) {
          best[set] = cheaper(known, pairing.join(left, right, allowProducts));
        }
      }
    }
    return best[best.length - 1];
  }

  /** One side is built, and so costs in full; a filter may cut all of the other's flow. */
  private static double leastCost(PartialPlan left, PartialPlan right) {
    return left.fixedCost() + right.fixedCost() + Math.min(left.flowCost(), right.flowCost());
  }

  private static @Nullable PartialPlan cheaper(
      @Nullable PartialPlan one, @Nullable PartialPlan other) {
    return one == null || (other != null && other.cost() < one.cost()) ? other : one;
  }

  /** A join that could be made next, of the plans with two numbers. */
  private record Step(int left, int right, PartialPlan plan) {}

  /** Makes the join with the smallest result, again and again (Fegaras, 1998). */
  private static PartialPlan greedy(JoinPairing pairing, List<PartialPlan> leaves) {
    NavigableMap<Integer, PartialPlan> plans = new TreeMap<>();
    PriorityQueue<Step> steps =
        new PriorityQueue<>(
            Comparator.comparingDouble((Step step) -> step.plan.rows())
                .thenComparingDouble(step -> step.plan.cost()));
    int next = 0;
    for (PartialPlan leaf : leaves) {
      plans.put(next, leaf);
      addSteps(pairing, plans, next++, false, steps);
    }
    while (plans.size() > 1) {
      if (steps.isEmpty()) {
        plans.keySet().forEach(number -> addSteps(pairing, plans, number, true, steps));
      }
      Step step = steps.remove();
      if (plans.containsKey(step.left) && plans.containsKey(step.right)) {
        plans.remove(step.left);
        plans.remove(step.right);
        plans.put(next, step.plan);
        addSteps(pairing, plans, next++, false, steps);
      }
    }
    return Iterables.getOnlyElement(plans.values());
  }

  private static void addSteps(
      JoinPairing pairing,
      NavigableMap<Integer, PartialPlan> plans,
      int number,
      boolean allowProducts,
      Queue<Step> steps) {
    PartialPlan plan = requireNonNull(plans.get(number));
    plans
        .headMap(number)
        .forEach(
            (earlier, other) -> {
              PartialPlan joined = pairing.join(other, plan, allowProducts);
              if (joined != null) {
                steps.add(new Step(earlier, number, joined));
              }
            });
  }
}
