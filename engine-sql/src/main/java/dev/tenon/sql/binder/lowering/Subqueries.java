package dev.tenon.sql.binder.lowering;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation.Kind;
import dev.tenon.sql.function.builtin.PlannerFunctions;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Group;
import dev.tenon.sql.plan.logical.Node.Join;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.plan.rewrite.Decorrelator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Attaches the subqueries of some expressions to the rows that those are computed over. */
final class Subqueries {
  /** Past this size an expression stays in its subquery, which is slower to join but as right. */
  private static final int MAX_INLINED_NODES = 1000;

  private final Columns columns;
  private final Decorrelator decorrelator;
  private final Node base;
  private Node node;

  Subqueries(Columns columns, Node base) {
    this.columns = columns;
    this.decorrelator = new Decorrelator(columns);
    this.base = base;
    this.node = base;
  }

  /** The rows, with all joins attached so far. */
  Node node() {
    return node;
  }

  /** A column for a random value, so that a row keeps it however often it is read. */
  RexNode draw(RexNode value) {
    int column = columns.add(value);
    node = new Node.Compute(node, Map.of(column, value));
    return columns.reference(column);
  }

  /** Keeps only the rows for which an EXISTS, IN or ANY, or its negation, is TRUE. */
  void require(Subquery call, List<RexNode> operands, boolean negated) {
    Query subquery = call.query();
    List<RexNode> conditions = comparisons(call, operands, subquery);
    boolean twoValued =
        conditions.stream().allMatch(condition -> isNeverUnknown(condition, subquery.node()));
    JoinType type = !negated ? JoinType.SEMI : twoValued ? JoinType.ANTI : JoinType.NULL_AWARE_ANTI;
    attach(type, call, subquery, conditions, -1);
  }

  /** An expression for the subquery's value in each row. */
  RexNode value(Subquery call, List<RexNode> operands) {
    Query subquery = call.query();
    if (call.test() == SqlKind.SCALAR_QUERY) {
      return scalar(subquery);
    }
    int mark = columns.add(call.test() == SqlKind.EXISTS ? "exists" : "found", DataType.BOOLEAN);
    attach(JoinType.MARK, call, subquery, comparisons(call, operands, subquery), mark);
    return columns.reference(mark);
  }

  private void attach(
      JoinType type, Subquery call, Query subquery, List<RexNode> conditions, int mark) {
    Node rows = subquery.node();
    List<RexNode> all = conditions;
    if (type.isThreeValued()) {
      all =
          conditions.stream()
              .map(
                  condition ->
                      isNeverUnknown(condition, subquery.node())
                          ? columns.test(SqlStdOperatorTable.IS_TRUE, condition)
                          : condition)
              .toList();
    }
    node =
        decorrelator.join(
            new Join(
                type, node, call.test() == SqlKind.EXISTS ? forExistence(rows) : rows, all, mark),
            base);
  }

  /** Drops the top nodes that cannot change whether there is a row. */
  private static Node forExistence(Node rows) {
    boolean idle =
        rows instanceof Node.Compute
            || (rows instanceof Group group && !group.keys().isEmpty())
            || (rows instanceof Node.Order order
                && order.partition().isEmpty()
                && order.window().offset() == null
                && (order.window().limit() == null || order.limit().orElse(0) > 0));
    return idle ? forExistence(rows.inputs().get(0)) : rows;
  }

  private List<RexNode> comparisons(Subquery call, List<RexNode> operands, Query subquery) {
    if (operands.size() > 1 && call.test() != SqlKind.EQUALS) {
      return List.of(compareRows(call.test(), operands, columns.references(subquery.outputs())));
    }
    SqlOperator comparison = RelOptUtil.op(call.test(), SqlStdOperatorTable.EQUALS);
    return IntStream.range(0, operands.size())
        .mapToObj(
            i ->
                columns.test(
                    comparison, operands.get(i), columns.reference(subquery.outputs().get(i))))
        .toList();
  }

  /** Takes a comparison other than {@code =}. */
  private RexNode compareRows(SqlKind kind, List<RexNode> left, List<RexNode> right) {
    int count = left.size();
    SqlKind strict =
        count == 1
            ? kind
            : kind == SqlKind.LESS_THAN_OR_EQUAL
                ? SqlKind.LESS_THAN
                : kind == SqlKind.GREATER_THAN_OR_EQUAL ? SqlKind.GREATER_THAN : kind;
    RexNode first =
        columns.test(RelOptUtil.op(strict, SqlStdOperatorTable.EQUALS), left.get(0), right.get(0));
    if (count == 1) {
      return first;
    }
    RexNode rest = compareRows(kind, left.subList(1, count), right.subList(1, count));
    RexNode tied = columns.test(SqlStdOperatorTable.EQUALS, left.get(0), right.get(0));
    return RexUtil.composeDisjunction(
        columns.rex(),
        List.of(
            first,
            kind == SqlKind.NOT_EQUALS ? rest : columns.test(SqlStdOperatorTable.AND, tied, rest)));
  }

  private boolean isNeverUnknown(RexNode comparison, Node subquery) {
    int outer = Expressions.asColumn(Expressions.operands(comparison).get(0));
    int inner = Expressions.asColumn(Expressions.operands(comparison).get(1));
    return outer >= 0
        && inner >= 0
        && !comparison.isA(SqlKind.OR)
        && node.columns().get(outer)
        && node.isNeverNull(outer)
        && subquery.isNeverNull(inner);
  }

  /**
   * A scalar subquery is an expression over an aggregate with no keys. Only the aggregate is
   * joined; the expression is computed after, so it is right for rows whose group is empty too.
   */
  private RexNode scalar(Query subquery) {
    RexNode value = columns.reference(subquery.outputs().get(0));
    Node rows = subquery.node();
    for (;
        (rows instanceof Node.Compute || rows instanceof Node.Select)
            && value.nodeCount() <= MAX_INLINED_NODES
            && !(rows instanceof Node.Compute drawn && drawn.isRandom());
        rows = rows.inputs().get(0)) {
      value =
          rows instanceof Node.Compute compute
              ? Expressions.substitute(value, compute.values()::get)
              : columns.onlyIf(
                  RexUtil.composeConjunction(columns.rex(), ((Node.Select) rows).conditions()),
                  value);
    }
    if (rows instanceof Group group && group.keys().isEmpty()) {
      return attachAggregate(group, value);
    }
    int output = subquery.outputs().get(0);
    if (isLimitedToOneRow(subquery.node())) {
      node = decorrelator.join(new Join(JoinType.LEFT, node, subquery.node(), List.of()), base);
      return columns.reference(output);
    }
    int any = columns.add(columns.reference(output));
    int count = columns.add("count(*)", DataType.BIGINT);
    Group group =
        new Group(
            subquery.node(),
            List.of(),
            List.of(
                new Group.Call(any, Kind.ANY_VALUE, output),
                new Group.Call(count, Kind.COUNT_ROWS, -1)));
    return attachAggregate(
        group,
        columns.call(
            columns.reference(any).getType(),
            PlannerFunctions.ONLY_ROW,
            columns.reference(any),
            columns.reference(count)));
  }

  private static boolean isLimitedToOneRow(Node rows) {
    return rows instanceof Node.Order order
        ? order.partition().isEmpty() && order.limit().orElse(2) <= 1
        : (rows instanceof Node.Compute || rows instanceof Node.Select)
            && isLimitedToOneRow(rows.inputs().get(0));
  }

  private RexNode attachAggregate(Group group, RexNode value) {
    Join join = decorrelator.joinAggregate(node, group, base);
    node = join;
    Map<Integer, RexNode> counts = new HashMap<>();
    for (Group.Call call : group.calls()) {
      if (call.counts() && join.type() == JoinType.LEFT) {
        counts.put(call.output(), columns.zeroIfNull(columns.reference(call.output())));
      }
    }
    return Expressions.substitute(value, counts::get);
  }
}
