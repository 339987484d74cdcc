package dev.tenon.sql.plan.rewrite;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Join;
import dev.tenon.sql.plan.logical.Node.Select;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.plan.Strong;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Moves each condition as far down as it can go, and makes outer joins inner where it allows. What
 * can have no rows becomes {@link Node.Empty}.
 */
final class Pushdown {
  /** Through nested subqueries, a condition could double in size at every level. */
  private static final int MAX_GROWN_NODES = 200;

  private final Columns columns;

  Pushdown(Columns columns) {
    this.columns = columns;
  }

  /** The node, with the given conditions applied to its output. */
  Node push(Node node, List<RexNode> conditions) {
    Cancellation.poll();
    return Simplifier.isFalse(conditions)
        ? new Node.Empty(node.columns())
        : withoutEmptyInputs(pushInto(node, conditions));
  }

  private static Node withoutEmptyInputs(Node node) {
    if (node instanceof Node.Union union) {
      List<Integer> kept =
          IntStream.range(0, union.inputs().size())
              .filter(i -> !(union.inputs().get(i) instanceof Node.Empty))
              .boxed()
              .toList();
      return kept.isEmpty()
          ? new Node.Empty(node.columns())
          : new Node.Union(
              kept.stream().map(union.inputs()::get).toList(),
              kept.stream().map(union.sources()::get).toList(),
              union.outputs());
    } else if (node instanceof Join join && join.right() instanceof Node.Empty) {
      if (join.type() == JoinType.ANTI || join.type() == JoinType.NULL_AWARE_ANTI) {
        return join.left();
      } else if (join.type() == JoinType.INNER || join.type() == JoinType.SEMI) {
        return new Node.Empty(node.columns());
      }
    }
    boolean needsInput =
        node instanceof Join join
            ? join.type() != JoinType.FULL
            : node instanceof Node.Unary
                && !(node instanceof Node.Group group && group.keys().isEmpty());
    return needsInput && node.inputs().get(0) instanceof Node.Empty
        ? new Node.Empty(node.columns())
        : node;
  }

  private Node pushInto(Node node, List<RexNode> conditions) {
    if (node instanceof Select select) {
      // Those of an inner query go first: they may guard the others from a division by zero.
      return push(select.input(), Expressions.concat(split(select.conditions()), conditions));
    } else if (node instanceof Node.Scan scan) {
      List<RexNode> all = together(scan.conditions(), conditions);
      return Simplifier.isFalse(all)
          ? push(node, all)
          : new Node.Scan(scan.table(), scan.first(), scan.names(), all);
    } else if (node instanceof Node.SourceScan scan) {
      List<RexNode> all = together(scan.conditions(), conditions);
      return Simplifier.isFalse(all)
          ? push(node, all)
          : new Node.SourceScan(scan.source(), scan.name(), scan.outputs(), all);
    } else if (node instanceof Node.Compute compute) {
      return pushThroughCompute(compute, conditions);
    } else if (node instanceof Join join) {
      return pushIntoJoin(join, new ArrayList<>(conditions));
    } else if (node instanceof Node.Union union) {
      return pushIntoUnion(union, conditions);
    }
    List<RexNode> staying = new ArrayList<>(conditions);
    List<RexNode> sinking = new ArrayList<>();
    if (node instanceof Node.Group group && !group.keys().isEmpty()) {
      sinking.addAll(Expressions.takeWithin(staying, ImmutableBitSet.of(group.keys())));
    } else if (node instanceof Node.Window window && !window.partition().isEmpty()) {
      sinking.addAll(Expressions.takeWithin(staying, ImmutableBitSet.of(window.partition())));
    } else if (node instanceof Node.Series || node instanceof Node.Expand) {
      sinking.addAll(Expressions.takeWithin(staying, node.inputs().get(0).columns()));
    } else if (node instanceof Node.Order order && !order.hasWindow()) {
      sinking.addAll(Expressions.take(staying, condition -> true));
    }
    return select(node.mapInputs(input -> push(input, sinking)), staying);
  }

  private static Node select(Node input, List<RexNode> conditions) {
    return Select.of(withoutEmptyInputs(input), conditions);
  }

  private List<RexNode> together(List<RexNode> own, List<RexNode> more) {
    return more.isEmpty() ? own : split(Expressions.concat(own, more)).stream().distinct().toList();
  }

  private Node pushThroughCompute(Node.Compute compute, List<RexNode> conditions) {
    List<RexNode> staying = new ArrayList<>();
    List<RexNode> sinking = new ArrayList<>();
    for (RexNode condition : conditions) {
      RexNode below = Expressions.substitute(condition, compute.values()::get);
      if (below.nodeCount() <= Math.max(MAX_GROWN_NODES, condition.nodeCount())
          && !(compute.isRandom() && Expressions.isRandom(below))) {
        sinking.add(below);
      } else {
        staying.add(condition);
      }
    }
    return select(compute.withInput(push(compute.input(), split(sinking))), staying);
  }

  private List<RexNode> split(List<RexNode> conditions) {
    return new ArrayList<>(new Simplifier(columns).simplify(conditions));
  }

  private Node pushIntoUnion(Node.Union union, List<RexNode> conditions) {
    List<Node> inputs = new ArrayList<>();
    for (int i = 0; i < union.inputs().size(); i++) {
      List<Integer> sources = union.sources().get(i);
      inputs.add(
          push(
              union.inputs().get(i),
              split(
                  Expressions.substitute(
                      conditions,
                      column -> columns.reference(sources.get(union.outputs().indexOf(column)))))));
    }
    return union.withInputs(inputs);
  }

  private Node pushIntoJoin(Join original, List<RexNode> above) {
    Join join = strengthen(original, above);
    JoinType type = join.type();
    ImmutableBitSet leftColumns = join.left().columns();
    ImmutableBitSet rightColumns = join.right().columns();
    List<RexNode> own =
        type.isThreeValued() ? new ArrayList<>(join.conditions()) : split(join.conditions());
    List<RexNode> toLeft = new ArrayList<>();
    List<RexNode> toRight = new ArrayList<>();
    if (type == JoinType.INNER) {
      own.addAll(Expressions.take(above, condition -> true));
    }
    if (type == JoinType.INNER || type == JoinType.SEMI) {
      toLeft.addAll(Expressions.takeWithin(own, leftColumns));
    }
    if (type != JoinType.FULL) {
      toLeft.addAll(Expressions.takeWithin(above, leftColumns));
      toRight.addAll(type.isThreeValued() ? List.of() : Expressions.takeWithin(own, rightColumns));
    }
    return select(join.with(push(join.left(), toLeft), push(join.right(), toRight), own), above);
  }

  /** An outer join need not make the rows that a condition above it would reject. */
  private static Join strengthen(Join join, List<RexNode> above) {
    if (join.type() != JoinType.LEFT && join.type() != JoinType.FULL) {
      return join;
    }
    boolean keepsLeft = !rejectsNulls(above, join.right());
    boolean keepsRight = join.type() == JoinType.FULL && !rejectsNulls(above, join.left());
    if (keepsLeft && keepsRight) {
      return join;
    }
    return keepsRight
        ? new Join(JoinType.LEFT, join.right(), join.left(), join.conditions())
        : new Join(
            keepsLeft ? JoinType.LEFT : JoinType.INNER,
            join.left(),
            join.right(),
            join.conditions());
  }

  private static boolean rejectsNulls(List<RexNode> conditions, Node side) {
    ImmutableBitSet nulls = side.columns();
    return conditions.stream()
        .anyMatch(
            condition ->
                Expressions.columns(condition).intersects(nulls)
                    && Strong.isNotTrue(condition, nulls));
  }
}
