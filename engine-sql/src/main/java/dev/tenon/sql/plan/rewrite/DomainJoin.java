package dev.tenon.sql.plan.rewrite;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Compute;
import dev.tenon.sql.plan.logical.Node.Group;
import dev.tenon.sql.plan.logical.Node.Join;
import dev.tenon.sql.plan.logical.Node.Order;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Decorrelates any tree, by computing it for all values of the outer columns at once (Neumann and
 * Kemper, "Unnesting Arbitrary Queries", 2015). The distinct values, the <i>domain</i>, are joined
 * in where the tree stops reading them, and every node above keeps its rows apart by them.
 */
final class DomainJoin {
  private static final int MAX_OUTER_NODES = 5000;

  private final Columns columns;
  private final ImmutableBitSet outer;
  private final Node outerRows;

  /** A tree whose rows also hold, in {@code copies}, the outer values that they are for. */
  record Bound(Node node, List<Integer> copies) {}

  DomainJoin(Columns columns, ImmutableBitSet outer, Node outerRows) {
    this.columns = columns;
    this.outer = outer;
    this.outerRows = outerRows;
    check(outerRows, new AtomicInteger());
  }

  /**
   * The outer rows are computed a second time, which must give the same, and not go on doubling.
   */
  private static void check(Node node, AtomicInteger count) {
    if (node instanceof Compute compute && compute.isRandom()) {
      throw TenonException.unsupported("a correlated subquery of this form over random values");
    } else if (count.incrementAndGet() > MAX_OUTER_NODES) {
      throw new TenonException(
          SqlState.STATEMENT_TOO_COMPLEX,
          "the statement is too complex: it has too many correlated subqueries on top of each other");
    }
    node.inputs().forEach(input -> check(input, count));
  }

  Bound bind(Node node) {
    if (!node.outerColumns().intersects(outer)) {
      Bound domain = domain();
      return new Bound(new Join(JoinType.INNER, node, domain.node, List.of()), domain.copies);
    } else if (node instanceof Join join) {
      return bindJoin(join);
    } else if (node instanceof Node.Union union) {
      return bindUnion(union);
    } else if (node instanceof Node.Recursion recursion) {
      Bound parts = bindUnion((Node.Union) keepApart(recursion.parts(), recursion.id()));
      return new Bound(
          new Node.Recursion(recursion.id(), recursion.distinct(), (Node.Union) parts.node),
          parts.copies);
    }
    Bound input = bind(node.inputs().get(0));
    if (node instanceof Node.Select select) {
      return new Bound(
          new Node.Select(input.node, localise(select.conditions(), input)), input.copies);
    } else if (node instanceof Compute compute) {
      Map<Integer, RexNode> values = new LinkedHashMap<>();
      compute
          .values()
          .forEach((column, value) -> values.put(column, localise(List.of(value), input).get(0)));
      return new Bound(new Compute(input.node, values), input.copies);
    } else if (node instanceof Node.Series series) {
      return new Bound(
          new Node.Series(input.node, series.output(), localise(series.bounds(), input)),
          input.copies);
    } else if (node instanceof Node.Expand expand) {
      return new Bound(
          new Node.Expand(input.node, expand.outputs(), expand.copies()), input.copies);
    } else if (node instanceof Node.Window window) {
      Map<Integer, WindowCall<RexNode>> calls = new LinkedHashMap<>();
      window
          .calls()
          .forEach(
              (column, call) ->
                  calls.put(column, call.map(value -> localise(List.of(value), input).get(0))));
      return new Bound(
          new Node.Window(
              input.node,
              Expressions.concat(input.copies, window.partition()),
              window.keys(),
              calls),
          input.copies);
    } else if (node instanceof Order order) {
      Node cut =
          order.hasWindow()
              ? new Order(
                  input.node,
                  Expressions.concat(input.copies, order.partition()),
                  order.keys(),
                  order.window())
              : input.node;
      return new Bound(cut, input.copies);
    }
    Group group = (Group) node;
    return group.keys().isEmpty()
        ? bindTotal(group, input)
        : new Bound(
            new Group(input.node, Expressions.concat(group.keys(), input.copies), group.calls()),
            input.copies);
  }

  /** A recursion's rows gain the outer values, and its step sees only those for its own. */
  private Node keepApart(Node node, int recursion) {
    if (node instanceof Node.Rounds rounds && rounds.recursion() == recursion) {
      List<Integer> copies = List.copyOf(columns.copies(outer).keySet());
      return new Node.Select(
          new Node.Rounds(recursion, rounds.all(), Expressions.concat(rounds.outputs(), copies)),
          columns.notDistinct(outer.asList(), copies));
    }
    return node.mapInputs(input -> keepApart(input, recursion));
  }

  private Bound domain() {
    Map<Integer, RexNode> copies = columns.copies(outer);
    List<Integer> keys = List.copyOf(copies.keySet());
    return new Bound(new Group(new Compute(outerRows, copies), keys, List.of()), keys);
  }

  /** An aggregate with no keys has a row even for outer values that have no input rows. */
  private Bound bindTotal(Group group, Bound input) {
    Map<Integer, RexNode> counts = new LinkedHashMap<>();
    List<Group.Call> calls = new ArrayList<>();
    for (Group.Call call : group.calls()) {
      int output = call.counts() ? columns.add(columns.reference(call.output())) : call.output();
      calls.add(new Group.Call(output, call.kind(), call.argument()));
      if (call.counts()) {
        counts.put(call.output(), columns.zeroIfNull(columns.reference(output)));
      }
    }
    Bound domain = domain();
    Join all =
        new Join(
            JoinType.LEFT,
            domain.node,
            new Group(input.node, input.copies, calls),
            columns.notDistinct(domain.copies, input.copies));
    return new Bound(Compute.of(all, counts), domain.copies);
  }

  private Bound bindJoin(Join join) {
    boolean rightIsCorrelated = join.right().outerColumns().intersects(outer);
    if (join.type() == JoinType.INNER
        && rightIsCorrelated
        && !join.left().outerColumns().intersects(outer)) {
      return bindJoin(join.with(join.right(), join.left(), join.conditions()));
    }
    Bound left = bind(join.left());
    List<RexNode> conditions = localise(join.conditions(), left);
    if (!rightIsCorrelated && join.type() != JoinType.FULL) {
      return new Bound(join.with(left.node, join.right(), conditions), left.copies);
    }
    Bound right = bind(join.right());
    Node both =
        join.with(
            left.node,
            right.node,
            Expressions.concat(conditions, columns.notDistinct(left.copies, right.copies)));
    if (join.type() != JoinType.FULL) {
      return new Bound(both, left.copies);
    }
    Map<Integer, RexNode> either = new LinkedHashMap<>();
    for (int i = 0; i < left.copies.size(); i++) {
      RexNode own = columns.reference(left.copies.get(i));
      RexNode other = columns.reference(right.copies.get(i));
      either.put(
          columns.add(own),
          columns.call(
              own.getType(),
              SqlStdOperatorTable.CASE,
              columns.test(SqlStdOperatorTable.IS_NULL, own),
              other,
              own));
    }
    return new Bound(new Compute(both, either), List.copyOf(either.keySet()));
  }

  private Bound bindUnion(Node.Union union) {
    List<Node> inputs = new ArrayList<>();
    List<List<Integer>> sources = new ArrayList<>();
    for (int i = 0; i < union.inputs().size(); i++) {
      Bound input = bind(union.inputs().get(i));
      inputs.add(input.node);
      sources.add(Expressions.concat(union.sources().get(i), input.copies));
    }
    List<Integer> copies = List.copyOf(columns.copies(outer).keySet());
    return new Bound(
        new Node.Union(inputs, sources, Expressions.concat(union.outputs(), copies)), copies);
  }

  private List<RexNode> localise(List<RexNode> expressions, Bound input) {
    return Expressions.substitute(
        expressions,
        column ->
            outer.get(column) ? columns.reference(input.copies.get(outer.indexOf(column))) : null);
  }
}
