package dev.tenon.sql.plan.rewrite;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.JoinFilters;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Renumbering;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Passes a filter from a join's probe input to its build input, as predicate transfer's backward
 * pass does. Every join passes one the other way as it runs.
 *
 * <p>The build input is semijoined with the distinct keys of a part of the probe input. That reads
 * the part twice, so it is done only where few of the build keys are probed for, and building the
 * rest would cost more.
 *
 * @param workBytes the memory that a join may count on
 */
record BackwardFilters(Columns columns, Estimator estimator, long workBytes) {
  /** Fewer rows are built in less time than another scan takes to start. */
  private static final double MIN_BUILD_ROWS = 50_000;

  /** Assumed of both inputs, since what is wanted of them is not yet known. */
  private static final int COLUMNS = 3;

  /** The estimates are rough, so the saving must be this many times the cost. */
  private static final double MIN_RETURN = 1.5;

  Node rewrite(Node node) {
    return rewrite(node, true);
  }

  /** Under a LIMIT or in a recursion, a table is better left to be looked up by its index. */
  private Node rewrite(Node node, boolean readWhole) {
    boolean partly =
        (node instanceof Node.Order order && order.hasWindow()) || node instanceof Node.Recursion;
    boolean whole = !partly && (readWhole || node instanceof Node.Group);
    Node rewritten = node.mapInputs(input -> rewrite(input, whole));
    return readWhole
            && rewritten instanceof Node.Join join
            && join.type() != JoinType.FULL
            && !join.type().isThreeValued()
        ? reduced(join)
        : rewritten;
  }

  private Node reduced(Node.Join join) {
    boolean buildsLeft = estimator.rows(join.left()) < estimator.rows(join.right());
    int built = buildsLeft ? 0 : 1;
    Node build = join.inputs().get(built);
    Node probe = join.inputs().get(1 - built);
    if (estimator.rows(build) < MIN_BUILD_ROWS
        || join.type().kind(buildsLeft).keepsUnmatchedBuildRows()) {
      return join;
    }
    JoinFilters filters = new JoinFilters(estimator);
    Node best = join;
    double mostGained = 0;
    for (JoinCondition.Key key : JoinCondition.of(join).keys()) {
      int own = key.column(built);
      int other = key.column(1 - built);
      for (Node part :
          key.nulls() == JoinKey.EQUAL && own >= 0 ? partsWith(probe, other) : List.<Node>of()) {
        double keys = estimator.groups(part, ImmutableBitSet.of(other));
        double kept = Math.min(1, keys / estimator.groups(build, ImmutableBitSet.of(own)));
        double saving =
            (1 - kept)
                    * (filters.flowCycles(build) + estimator.rows(build) * JoinPairing.BUILD_CYCLES)
                + spilling(estimator.rows(build), probe)
                - spilling(kept * estimator.rows(build), probe);
        double cost =
            scanning(part)
                + filters.flowCycles(part)
                + estimator.rows(part) * Work.HASH_VALUE.cycles()
                + keys * 2 * JoinPairing.BUILD_CYCLES
                + estimator.rows(build) * Work.HASH_VALUE.cycles();
        if (saving - MIN_RETURN * cost > mostGained) {
          mostGained = saving - MIN_RETURN * cost;
          Node fewer = semijoin(build, own, part, other);
          best = join.withInputs(buildsLeft ? List.of(fewer, probe) : List.of(probe, fewer));
        }
      }
    }
    return best;
  }

  /** The subtrees that have every value that a column has in a tree, and give the same again. */
  private static List<Node> partsWith(Node tree, int column) {
    List<Node> parts = new ArrayList<>();
    tree.forEach(
        part -> {
          if (column >= 0
              && part.columns().get(column)
              && !part.contains(node -> !isRepeatable(node))) {
            parts.add(part);
          }
        });
    return parts;
  }

  private static boolean isRepeatable(Node node) {
    return node instanceof Node.Scan scan
        ? scan.conditions().stream().noneMatch(Expressions::isRandom)
        : node instanceof Node.Join join
            && join.conditions().stream().noneMatch(Expressions::isRandom);
  }

  private static double scanning(Node node) {
    return node instanceof Node.Scan scan
        ? scan.table().rows() * (1.0 + scan.conditions().size()) * Work.READ_VALUE.cycles()
        : node.inputs().stream().mapToDouble(BackwardFilters::scanning).sum();
  }

  /** Writing and reading the share of both inputs that memory does not hold. */
  private double spilling(double buildRows, Node probe) {
    double share = Math.max(0, 1 - workBytes / JoinTable.memoryBytes(buildRows, COLUMNS, 0));
    return share * (buildRows + estimator.rows(probe)) * COLUMNS * 2 * Work.ENCODE_VALUE.cycles();
  }

  private Node semijoin(Node rows, int own, Node part, int key) {
    Renumbering copy = Renumbering.forCopyOf(columns, part);
    Node keys = new Node.Group(copy.of(part), List.of(copy.of(key)), List.of());
    estimator.facts().learn(keys);
    RexNode equal =
        columns.test(
            SqlStdOperatorTable.EQUALS, columns.reference(own), columns.reference(copy.of(key)));
    return new Node.Join(JoinType.SEMI, rows, keys, List.of(equal));
  }
}
