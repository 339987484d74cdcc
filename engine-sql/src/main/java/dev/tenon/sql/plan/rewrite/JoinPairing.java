package dev.tenon.sql.plan.rewrite;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.sql.plan.estimate.ColumnFacts;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.JoinFilters;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Join;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Joins two partial plans: finds the conditions between them, and says how much work that is. The
 * figure only ranks join orders; how each join runs is chosen afterwards.
 */
final class JoinPairing {
  /** Copying, indexing and summarising a build row. */
  static final double BUILD_CYCLES =
      3 * Work.COPY_VALUE.cycles() + Work.INSERT_ROW.cycles() + Work.HASH_VALUE.cycles();

  private final JoinFilters filters;
  private final Columns columns;
  private final Estimator estimator;
  private final JoinGraph graph;
  private final Map<List<Integer>, RexNode> equalities = new HashMap<>();

  JoinPairing(Columns columns, Estimator estimator, JoinGraph graph) {
    this.columns = columns;
    this.estimator = estimator;
    this.graph = graph;
    this.filters = new JoinFilters(estimator);
  }

  /** The plan of one relation, given its node with its own joins already ordered. */
  PartialPlan leaf(JoinGraph.Relation relation, Node ordered) {
    double scanned = scannedRows(ordered);
    double flow = filters.flowCycles(ordered);
    ImmutableBitSet own = relation.columns();
    ImmutableBitSet.Builder sets = ImmutableBitSet.builder();
    for (int set = 0; set < graph.equalColumns().size(); set++) {
      if (graph.equalColumns().get(set).intersects(own)) {
        sets.set(set);
      }
    }
    return new PartialPlan(
        ordered,
        own,
        sets.build(),
        relation.attachedBy(),
        estimator.rows(ordered),
        scanned,
        0,
        flow);
  }

  private double scannedRows(Node node) {
    return node instanceof Node.Leaf
        ? estimator.rows(node)
        : node.inputs().stream().mapToDouble(this::scannedRows).max().orElse(0);
  }

  /** The cheapest join of the two, or null if they cannot be joined or only by a barred product. */
  @Nullable PartialPlan join(PartialPlan one, PartialPlan other, boolean allowProduct) {
    Cancellation.poll();
    if (one.attachedBy() != null) {
      return other.attachedBy() == null ? join(other, one, allowProduct) : null;
    }
    Join attachment = other.attachedBy();
    if (attachment != null
        && !one.columns().contains(attachment.reads().except(attachment.right().columns()))) {
      return null;
    }
    // A product with one row multiplies nothing.
    boolean needsCondition =
        attachment == null && !allowProduct && one.rows() > 1 && other.rows() > 1;
    if (needsCondition
        && graph.edges().isEmpty()
        && !one.equalities().intersects(other.equalities())) {
      return null;
    }
    ImmutableBitSet all = one.columns().union(other.columns());
    List<RexNode> now = new ArrayList<>();
    for (JoinGraph.Edge edge : graph.edges()) {
      boolean before =
          one.columns().contains(edge.columns())
              || (attachment == null && other.columns().contains(edge.columns()));
      if (!before && all.contains(edge.columns())) {
        now.add(edge.condition());
      }
    }
    if (attachment != null) {
      return price(
          attachment.with(one.node(), other.node(), attachment.conditions()), one, other, all, now);
    }
    List<RexNode> conditions = Expressions.concat(equalitiesBetween(one, other), now);
    if (needsCondition && conditions.isEmpty()) {
      return null;
    }
    return price(
        new Join(JoinType.INNER, one.node(), other.node(), conditions), one, other, all, List.of());
  }

  private List<RexNode> equalitiesBetween(PartialPlan one, PartialPlan other) {
    ImmutableBitSet left = one.columns();
    ImmutableBitSet right = other.columns();
    List<ImmutableBitSet> crossing = new ArrayList<>();
    for (int set : one.equalities().intersect(other.equalities())) {
      crossing.add(graph.equalColumns().get(set));
    }
    List<RexNode> found = new ArrayList<>();
    for (ImmutableBitSet equal : crossing) {
      found.add(
          equalities.computeIfAbsent(
              List.of(
                  representative(equal.intersect(left), crossing),
                  representative(equal.intersect(right), crossing)),
              pair ->
                  columns.test(
                      SqlStdOperatorTable.EQUALS,
                      columns.reference(pair.get(0)),
                      columns.reference(pair.get(1)))));
    }
    return found;
  }

  /**
   * Which of some equal columns gives the best estimate: that of the table with the most of the
   * join's keys, since its rows bound their combinations, and then that with the fewest values.
   */
  private int representative(ImmutableBitSet equal, List<ImmutableBitSet> keys) {
    if (equal.cardinality() == 1) {
      return equal.nextSetBit(0);
    }
    ColumnFacts facts = estimator.facts();
    ToLongFunction<Integer> keysOfItsTable =
        column -> {
          Node.Scan scan = facts.scanOf(column);
          return scan == null ? 0 : keys.stream().filter(scan.columns()::intersects).count();
        };
    return Collections.min(
        equal.asList(),
        Comparator.comparingLong(keysOfItsTable).reversed().thenComparingDouble(facts::distinct));
  }

  private PartialPlan price(
      Join join, PartialPlan left, PartialPlan right, ImmutableBitSet all, List<RexNode> after) {
    JoinCondition condition =
        JoinCondition.of(
            join.type(),
            join.conditions(),
            left.columns(),
            right.attachedBy() == null ? right.columns() : right.node().columns());
    double keyShare = estimator.keyShare(condition.keys());
    double rows =
        Estimator.joinRows(
            join.type(), left.rows(), right.rows(), estimator.pairShare(condition, right.node()));
    double kept = Math.max(1, rows * estimator.selectivity().of(after));
    PartialPlan best = null;
    // With no key, only a probe row's search can stop at its first match.
    boolean eitherSide =
        join.type().canBuildLeft()
            && (join.type().keepsRightColumns() || !condition.keys().isEmpty());
    for (boolean buildLeft : eitherSide ? new boolean[] {false, true} : new boolean[] {false}) {
      PartialPlan build = buildLeft ? left : right;
      PartialPlan probe = buildLeft ? right : left;
      JoinKind kind = join.type().kind(buildLeft);
      double passing = filters.passShare(kind, condition, build.rows());
      boolean firstMatchSettles =
          !kind.yieldsPairs() && !kind.tracksBuildRows() && condition.residual().isEmpty();
      double pairs = firstMatchSettles ? 0 : left.rows() * right.rows() * keyShare;
      double filtering = passing < 1 ? probe.scannedRows() * Work.HASH_VALUE.cycles() : 0;
      double fixed = build.cost() + build.rows() * BUILD_CYCLES + probe.fixedCost();
      double flow =
          passing * (probe.flowCost() + probe.rows() * Work.PROBE_ROW.cycles())
              + (pairs + rows) * JoinFilters.PAIR_CYCLES;
      if (best == null || fixed + filtering + flow < best.cost()) {
        Node node = Node.Select.of(join, after);
        best =
            new PartialPlan(
                node,
                all,
                left.equalities().union(right.equalities()),
                null,
                kept,
                probe.scannedRows() * Math.sqrt(passing),
                fixed + filtering,
                flow);
      }
    }
    return requireNonNull(best);
  }
}
