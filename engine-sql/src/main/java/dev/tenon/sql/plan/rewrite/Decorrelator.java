package dev.tenon.sql.plan.rewrite;

import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Compute;
import dev.tenon.sql.plan.logical.Node.Group;
import dev.tenon.sql.plan.logical.Node.Join;
import dev.tenon.sql.plan.logical.Node.Select;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Turns a join whose right input reads the left's columns into an ordinary one.
 *
 * <p>Mostly those columns appear only in conditions, which are lifted into the join, so each table
 * is read once. Anything else goes to {@link DomainJoin}.
 */
public final class Decorrelator {
  /**
   * Up to so many outer rows, going through the inner rows for each costs less than sorting them.
   */
  private static final int FEW_OUTER_ROWS = 16;

  private final Columns columns;

  public Decorrelator(Columns columns) {
    this.columns = columns;
  }

  /** Takes a node with at least all the combinations of outer values that the left input has. */
  public Join join(Join join, Node outerRows) {
    ImmutableBitSet outer = join.right().outerColumns().intersect(join.left().columns());
    if (outer.isEmpty()) {
      return join;
    }
    Lifted lifted =
        isFew(outerRows) && join.right().contains(Decorrelator::isLimit)
            ? null
            : lift(join.right(), outer);
    if (lifted == null) {
      lifted = bind(join.right(), outer, outerRows);
    }
    List<RexNode> conditions = new ArrayList<>(join.conditions());
    for (RexNode condition : lifted.conditions()) {
      // A row that a filter would have dropped must not make the answer unknown.
      conditions.add(
          join.type().isThreeValued()
              ? columns.test(SqlStdOperatorTable.IS_TRUE, condition)
              : condition);
    }
    return join.with(join.left(), lifted.node(), conditions);
  }

  /**
   * Pairs each left row with the right rows for it. A right side that only computes from the left's
   * columns, as a function in FROM does, needs no join: it is put on top of the left.
   */
  public Node lateral(Node left, Node right) {
    Node stacked = right.outerColumns().intersects(left.columns()) ? onTopOf(left, right) : null;
    return stacked != null ? stacked : join(new Join(JoinType.INNER, left, right, List.of()), left);
  }

  private static @Nullable Node onTopOf(Node left, Node right) {
    if (right instanceof Compute || right instanceof Node.Series || right instanceof Select) {
      Node input = onTopOf(left, right.inputs().get(0));
      return input == null ? null : right.withInputs(List.of(input));
    }
    boolean withoutFrom =
        right instanceof Node.SourceScan one
            && one.outputs().isEmpty()
            && one.conditions().isEmpty()
            && one.source().estimatedRows() == 1;
    return withoutFrom ? left : null;
  }

  /** Joins an aggregate with no keys. If the join is LEFT, an empty group gives only NULLs. */
  public Join joinAggregate(Node left, Group aggregate, Node outerRows) {
    ImmutableBitSet outer = aggregate.outerColumns().intersect(left.columns());
    if (outer.isEmpty()) {
      return new Join(JoinType.INNER, left, aggregate, List.of());
    }
    Lifted lifted = liftThroughGroup(aggregate, outer);
    Lifted rows = lifted == null && !isFew(outerRows) ? lift(aggregate.input(), outer) : null;
    if (rows != null) {
      lifted = NearestRows.runningAggregate(columns, aggregate, rows, outer);
    }
    if (lifted == null) {
      DomainJoin.Bound bound = new DomainJoin(columns, outer, outerRows).bind(aggregate.input());
      lifted =
          new Lifted(
              new Group(bound.node(), bound.copies(), aggregate.calls()),
              columns.notDistinct(outer.asList(), bound.copies()));
    }
    return new Join(JoinType.LEFT, left, lifted.node(), lifted.conditions());
  }

  private static boolean isFew(Node outerRows) {
    return UniqueKeys.maxRows(outerRows) <= FEW_OUTER_ROWS && !outerRows.isVolatile();
  }

  private static boolean isLimit(Node node) {
    return node instanceof Node.Order order && order.hasWindow() && !order.outerColumns().isEmpty();
  }

  private Lifted bind(Node node, ImmutableBitSet outer, Node outerRows) {
    DomainJoin.Bound bound = new DomainJoin(columns, outer, outerRows).bind(node);
    return new Lifted(bound.node(), columns.notDistinct(outer.asList(), bound.copies()));
  }

  private @Nullable Lifted lift(Node node, ImmutableBitSet outer) {
    if (!node.outerColumns().intersects(outer)) {
      return new Lifted(node, List.of());
    } else if (node instanceof Select select) {
      Lifted input = lift(select.input(), outer);
      List<RexNode> staying = new ArrayList<>(select.conditions());
      List<RexNode> rising = takeCorrelated(staying, outer);
      return input == null
          ? null
          : new Lifted(
              Select.of(input.node(), staying), Expressions.concat(input.conditions(), rising));
    } else if (node instanceof Join join) {
      return liftThroughJoin(join, outer);
    } else if (node instanceof Group group) {
      return group.keys().isEmpty() ? null : liftThroughGroup(group, outer);
    } else if (node instanceof Node.Order order) {
      Lifted input = lift(order.input(), outer);
      return input == null || !order.hasWindow()
          ? input
          : NearestRows.limit(columns, order, input, outer);
    } else if (node instanceof Compute compute && !compute.reads().intersects(outer)) {
      Lifted input = lift(compute.input(), outer);
      return input == null ? null : new Lifted(compute.withInput(input.node()), input.conditions());
    }
    return null;
  }

  private @Nullable Lifted liftThroughJoin(Join join, ImmutableBitSet outer) {
    Lifted left = lift(join.left(), outer);
    Lifted right = lift(join.right(), outer);
    // Inputs made from the same rows, as for a window's total, would raise the same column twice.
    if (left == null || right == null || left.node().columns().intersects(right.node().columns())) {
      return null;
    }
    List<RexNode> staying = new ArrayList<>(join.conditions());
    List<RexNode> rising = Expressions.concat(takeCorrelated(staying, outer), right.conditions());
    boolean safe =
        join.type() == JoinType.INNER || (join.type() != JoinType.FULL && rising.isEmpty());
    return safe
        ? new Lifted(
            join.with(left.node(), right.node(), staying),
            Expressions.concat(left.conditions(), rising))
        : null;
  }

  /** A condition passes a grouping if it fixes one value of a column, which then joins the keys. */
  private @Nullable Lifted liftThroughGroup(Group group, ImmutableBitSet outer) {
    Lifted input = lift(group.input(), outer);
    if (input == null) {
      return null;
    }
    JoinCondition condition =
        JoinCondition.of(JoinType.INNER, input.conditions(), outer, input.node().columns());
    Set<Integer> keys = new LinkedHashSet<>(group.keys());
    for (JoinCondition.Key key : condition.keys()) {
      int column = Expressions.asColumn(key.right());
      // Several exact numbers can equal one floating-point number.
      if (column < 0 || !key.partitionsRight()) {
        return null;
      }
      keys.add(column);
    }
    boolean needsOnlyKeys =
        ImmutableBitSet.of(keys)
            .contains(Expressions.columns(condition.residual()).intersect(input.node().columns()));
    return needsOnlyKeys
        ? new Lifted(new Group(input.node(), List.copyOf(keys), group.calls()), input.conditions())
        : null;
  }

  private static List<RexNode> takeCorrelated(List<RexNode> conditions, ImmutableBitSet outer) {
    return Expressions.take(
        conditions, condition -> Expressions.columns(condition).intersects(outer));
  }
}
