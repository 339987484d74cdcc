package dev.tenon.sql.plan.rewrite;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.Lists;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Answers EXISTS with one inequality from the least and the greatest value of each key's rows: some
 * row is above a value if the greatest is, and some row differs from it if either does.
 */
record ExtremeValues(Columns columns, Estimator estimator) {
  /** With fewer rows to a key, trying them in turn costs less than grouping them. */
  private static final int MIN_ROWS_PER_KEY = 32;

  Node rewrite(Node node) {
    Node rewritten = node.mapInputs(this::rewrite);
    if (!(node instanceof Node.Join join) || join.type().keepsRightColumns()) {
      return rewritten;
    }
    JoinCondition condition = JoinCondition.of(join);
    RexNode rest = condition.residual().size() == 1 ? condition.residual().get(0) : null;
    Comparison test =
        rest == null || (join.type().isThreeValued() && !rest.isA(SqlKind.IS_TRUE))
            ? null
            : Comparison.of(Expressions.withoutIsTrue(rest), join.right().columns()).orElse(null);
    ImmutableBitSet keys =
        Expressions.columns(Lists.transform(condition.keys(), JoinCondition.Key::right));
    if (test == null
        || test.kind() == SqlKind.EQUALS
        || !columns.isSafe(test.own())
        || join.right().dependsOnRound()
        || !hasManyPairs(join, keys)) {
      return rewritten;
    }
    return overExtremes((Node.Join) rewritten, requireNonNull(rest), test, keys);
  }

  /**
   * A few left rows, which an index may serve, make fewer pairs than there are right rows to group.
   */
  private boolean hasManyPairs(Node.Join join, ImmutableBitSet keys) {
    double rowsPerKey = estimator.rowsPerKey(join.right(), keys);
    return rowsPerKey >= MIN_ROWS_PER_KEY
        && estimator.rows(join.left()) * rowsPerKey > estimator.rows(join.right());
  }

  private Node overExtremes(
      Node.Join join, RexNode replaced, Comparison test, ImmutableBitSet keys) {
    Map<Integer, RexNode> computed = new LinkedHashMap<>();
    int value = columns.hold(test.own(), computed);
    List<Node.Group.Call> calls = new ArrayList<>();
    List<RexNode> tests = new ArrayList<>();
    for (Aggregation.Kind kind : List.of(Aggregation.Kind.MIN, Aggregation.Kind.MAX)) {
      if (!test.isInequality() || test.isBelow() == (kind == Aggregation.Kind.MIN)) {
        int extreme =
            columns.add(
                Ascii.toLowerCase(kind.name()) + "(" + columns.name(value) + ")",
                columns.type(value));
        calls.add(new Node.Group.Call(extreme, kind, value));
        tests.add(test.appliedTo(columns, columns.reference(extreme)));
      }
    }
    RexNode either = RexUtil.composeDisjunction(columns.rex(), tests);
    List<RexNode> conditions = new ArrayList<>(join.conditions());
    conditions.set(
        conditions.indexOf(replaced),
        join.type().isThreeValued() ? columns.test(SqlStdOperatorTable.IS_TRUE, either) : either);
    return join.with(
        join.left(),
        new Node.Group(Node.Compute.of(join.right(), computed), keys.asList(), calls),
        conditions);
  }
}
