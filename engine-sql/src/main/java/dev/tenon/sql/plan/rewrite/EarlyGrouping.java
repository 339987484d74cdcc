package dev.tenon.sql.plan.rewrite;

import dev.tenon.core.schedule.Work;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.JoinFilters;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Groups the rows of a join before they meet some of its tables, and combines those groups
 * afterwards (Yan and Larson's eager aggregation). A dimension's key then stands in for its text,
 * and what is computed from the dimension is computed once a group.
 */
record EarlyGrouping(Columns columns, Estimator estimator) {
  /** With fewer rows, the second grouping's set-up and the planning outweigh any gain. */
  private static final double MIN_ROWS = 50_000;

  /** Every subset of so many tables is tried. */
  private static final int MAX_DIMENSIONS = 5;

  /** The estimates are rough, so a plan must promise to take at most this share of the work. */
  private static final double MAX_WORK_SHARE = 0.6;

  /** A dimension that keeps less than this share of the rows should lead the joins. */
  private static final double MIN_KEPT_SHARE = 0.05;

  Node rewrite(Node node) {
    Node rewritten = node.mapInputs(this::rewrite);
    return rewritten instanceof Node.Group group ? cheapest(group) : rewritten;
  }

  static boolean isLargeTable(Node node) {
    return (node instanceof Node.Scan || node instanceof Node.SourceScan)
        && UniqueKeys.maxRows(node) >= MIN_ROWS;
  }

  private Node cheapest(Node.Group group) {
    GroupedJoin whole = new GroupedJoin(columns, group);
    List<Node> relations = whole.relations();
    double rows = estimator.rows(whole.join());
    if (relations.size() < 2 || rows < MIN_ROWS || group.isVolatile()) {
      return group;
    }
    Node fact = Collections.max(relations, Comparator.comparingDouble(estimator::rows));
    List<Node> dimensions =
        relations.stream()
            .filter(
                relation ->
                    !relation.columns().equals(fact.columns())
                        && relation.columns().intersects(whole.used()))
            .limit(MAX_DIMENSIONS)
            .toList();
    Node best = group;
    double least = MAX_WORK_SHARE;
    for (int subset = 1; subset < 1 << dimensions.size(); subset++) {
      List<Node> later =
          ImmutableBitSet.valueOf(subset).asList().stream().map(dimensions::get).toList();
      GroupedJoin.Split split = whole.split(fact, later);
      double share = split == null ? 1 : workShare(whole, split, fact, rows);
      if (split != null
          && share < least
          && rows >= MIN_KEPT_SHARE * estimator.rows(split.partial().input())) {
        best = split.result();
        least = share;
      }
    }
    return best;
  }

  /** The work with a partial grouping, over that without. */
  private double workShare(GroupedJoin whole, GroupedJoin.Split split, Node fact, double rows) {
    // A table that hangs on another dimension would be joined to that, and not to each row.
    long probes =
        split.later().stream()
            .filter(relation -> whole.areJoined(fact.columns(), relation))
            .count();
    double once =
        probes * (Work.PROBE_ROW.cycles() + JoinFilters.PAIR_CYCLES) + cyclesPerRow(whole.group());
    double groups = estimator.groups(whole.join(), fewestValues(whole, split.partial().keys()));
    return cyclesPerRow(split.partial()) / once
        + groups / rows * (1 + 3 * Work.INSERT_ROW.cycles() / once);
  }

  /** A dimension's filter reaches the partial grouping, so its key may have the fewer values. */
  private ImmutableBitSet fewestValues(GroupedJoin whole, List<Integer> keys) {
    Comparator<Integer> byValues =
        Comparator.comparingDouble(key -> estimator.groups(whole.join(), ImmutableBitSet.of(key)));
    return ImmutableBitSet.of(
        keys.stream()
            .flatMap(key -> Expressions.columns(whole.valueOf(key)).asList().stream())
            .map(key -> Collections.min(whole.equalTo(key), byValues))
            .toList());
  }

  private double cyclesPerRow(Node.Group group) {
    double cycles =
        Work.PROBE_ROW.cycles() / 2 + group.calls().size() * Work.EVALUATE_VALUE.cycles();
    for (int key : group.keys()) {
      cycles +=
          Work.HASH_VALUE.cycles()
              + (columns.type(key).isText() ? 2 * Work.COMPARE_KEYS.cycles() : 0);
    }
    for (Node below = group.input();
        below instanceof Node.Compute compute;
        below = compute.input()) {
      cycles +=
          Work.EVALUATE_VALUE.cycles()
              * compute.values().values().stream().mapToInt(value -> value.nodeCount() - 1).sum()
              / 2;
    }
    return cycles;
  }
}
