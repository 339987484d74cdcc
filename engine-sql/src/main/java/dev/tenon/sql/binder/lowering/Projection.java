package dev.tenon.sql.binder.lowering;

import dev.tenon.core.error.TenonException;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Makes expressions computable over some rows. Each subquery, window function, series and random
 * value becomes a node over the rows, and a column in the expression.
 */
public final class Projection extends RexShuttle {
  private final Columns columns;
  private final Subqueries subqueries;
  private final Windows windows;
  private final Map<List<RexNode>, Integer> series = new LinkedHashMap<>();

  /** BETWEEN and its like repeat an operand, which must still be computed once. */
  private final IdentityHashMap<RexCall, RexNode> attached = new IdentityHashMap<>();

  public Projection(Columns columns, Node rows) {
    this.columns = columns;
    this.subqueries = new Subqueries(columns, rows);
    this.windows = new Windows(columns);
  }

  /** The rows, with a column of its own for each of some values. */
  public static Query of(Columns columns, Node rows, List<RexNode> values) {
    Projection projection = new Projection(columns, rows);
    List<RexNode> plain = projection.apply(values);
    Node node = projection.node();
    ImmutableBitSet own = node.columns();
    Map<Integer, RexNode> computed = new LinkedHashMap<>();
    Set<Integer> outputs = new LinkedHashSet<>();
    for (RexNode value : plain) {
      int column = Expressions.asColumn(value);
      if (column < 0 || !own.get(column) || outputs.contains(column)) {
        column = columns.add(value);
        computed.put(column, value);
      }
      outputs.add(column);
    }
    return new Query(Node.Compute.of(node, computed), List.copyOf(outputs));
  }

  /**
   * The rows that meet a condition. An EXISTS or IN that it requires becomes a semi or anti join.
   */
  public static Node filter(Columns columns, Node rows, RexNode condition) {
    List<RexNode> plain = new ArrayList<>(RelOptUtil.conjunctions(condition));
    List<RexNode> nested = Expressions.take(plain, Projection::needsNodes);
    Projection projection =
        new Projection(columns, Node.Select.of(rows, new Projection(columns, rows).apply(plain)));
    List<RexNode> rest = new ArrayList<>();
    for (RexNode conjunct : nested) {
      boolean negated = conjunct.isA(SqlKind.NOT);
      if ((negated ? Expressions.operands(conjunct).get(0) : conjunct) instanceof RexCall call
          && call.getOperator() instanceof Subquery subquery
          && subquery.test() != SqlKind.SCALAR_QUERY) {
        projection.subqueries.require(subquery, projection.tested(call), negated);
      } else {
        rest.add(projection.apply(conjunct));
      }
    }
    return Node.Select.of(projection.node(), rest);
  }

  /** Whether a condition holds a subquery or a random value. */
  public static boolean needsNodes(RexNode condition) {
    return Subquery.isIn(condition) || Expressions.isRandom(condition);
  }

  /** The rows, with all that the expressions so far need. */
  Node node() {
    Node node = windows.over(subqueries.node());
    if (series.size() > 1) {
      throw TenonException.unsupported("more than one function that gives rows in a select list");
    }
    for (Map.Entry<List<RexNode>, Integer> entry : series.entrySet()) {
      node = new Node.Series(node, entry.getValue(), entry.getKey());
    }
    return node;
  }

  /** The binder's references know whether they can be NULL, which a rewrite may change. */
  @Override
  public RexNode visitInputRef(RexInputRef reference) {
    return columns.reference(reference.getIndex());
  }

  @Override
  public RexNode visitCall(RexCall call) {
    RexNode known = attached.get(call);
    if (known == null) {
      known =
          call.getOperator() instanceof Subquery subquery
              ? subqueries.value(subquery, tested(call))
              : attach((RexCall) super.visitCall(call));
      attached.put(call, known);
    }
    return known;
  }

  private RexNode attach(RexCall call) {
    SqlOperator operator = call.getOperator();
    if (!operator.isDeterministic()) {
      return subqueries.draw(call);
    } else if (Functions.isSeries(operator)) {
      List<RexNode> bounds =
          call.getOperands().size() != 2
              ? call.getOperands()
              : Expressions.concat(
                  call.getOperands(),
                  List.of(
                      columns.call(call.getType(), SqlStdOperatorTable.CAST, columns.bigint(1))));
      return columns.reference(
          series.computeIfAbsent(bounds, any -> columns.add("series", call.getType())));
    } else if (Analytic.of(operator) == null || operator.isAggregator()) {
      return call;
    } else if (Expressions.columns(call).intersects(ImmutableBitSet.of(series.values()))) {
      throw TenonException.unsupported("a function that gives rows inside a window function");
    }
    return windows.value(call);
  }

  private List<RexNode> tested(RexCall subquery) {
    for (RexNode operand : subquery.getOperands()) {
      if (Functions.calls(
          operand, operator -> Analytic.of(operator) != null || Functions.isSeries(operator))) {
        throw TenonException.unsupported(
            "a window function or a series on the left of IN, ANY or ALL with a subquery");
      }
    }
    return apply(subquery.getOperands());
  }
}
