package dev.tenon.sql.lowering;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.algebra.Columns;
import dev.tenon.sql.algebra.Expressions;
import dev.tenon.sql.algebra.JoinType;
import dev.tenon.sql.algebra.Node;
import dev.tenon.sql.algebra.Node.Compute;
import dev.tenon.sql.algebra.Node.Select;
import dev.tenon.sql.algebra.Query;
import dev.tenon.sql.binder.Hints;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.relational.Analytic;
import dev.tenon.sql.relational.OwnRel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Walks Calcite's tree. A subtree that is used twice, such as a view, gets new columns each time.
 */
public final class Lowering {
  private final Columns columns;
  private final Hints hints;
  private final Decorrelator decorrelator;
  private final Map<CorrelationId, List<Integer>> variables = new HashMap<>();

  public Lowering(Columns columns, Hints hints) {
    this.hints = hints;
    this.columns = columns;
    this.decorrelator = new Decorrelator(columns);
  }

  public Query lower(RelNode rel) {
    if (rel instanceof TableScan scan) {
      return Leaves.scan(columns, scan, hints.aliases(scan));
    } else if (rel instanceof OwnRel own) {
      return own(own);
    } else if (rel instanceof Filter filter) {
      Query input = lower(filter.getInput());
      return input.withNode(select(filter, input.node(), input.outputs(), filter.getCondition()));
    } else if (rel instanceof Project project) {
      return project(project);
    } else if (rel instanceof Join join) {
      return join(join);
    }
    return SetOperations.lower(
        columns, (SetOp) rel, rel.getInputs().stream().map(this::lower).toList());
  }

  private Query own(OwnRel rel) {
    OwnRel.Meaning meaning = rel.meaning();
    if (meaning instanceof OwnRel.Rows rows) {
      return Leaves.values(columns, rel.getRowType(), rows.rows());
    } else if (meaning instanceof OwnRel.Grouping grouping) {
      return group(lower(rel.getInput(0)), grouping);
    } else if (meaning instanceof OwnRel.Ordering ordering) {
      return sort(lower(rel.getInput(0)), ordering);
    } else if (meaning instanceof OwnRel.Recursion recursion) {
      return SetOperations.recursion(
          columns, recursion, rel.getRowType(), rel.getInputs().stream().map(this::lower).toList());
    }
    List<Integer> outputs = Leaves.outputs(columns, rel.getRowType());
    return new Query(new Node.Rounds(((OwnRel.LastRound) meaning).id(), false, outputs), outputs);
  }

  /**
   * Puts our columns in some expressions, and attaches what they need to the rows they are over.
   */
  private final class Scope extends RexShuttle {
    private final List<Integer> inputs;
    private final Subqueries subqueries;
    private final Windows windows = new Windows(columns);
    private final Map<List<RexNode>, Integer> series = new LinkedHashMap<>();

    /** Takes the variables by which subqueries name the row. */
    Scope(Set<CorrelationId> own, Node node, List<Integer> inputs) {
      this.inputs = inputs;
      this.subqueries = new Subqueries(columns, decorrelator, node);
      own.forEach(variable -> variables.put(variable, inputs));
    }

    /** The rows, with all that the expressions so far need. */
    Node node() {
      Node node = windows.over(subqueries.node());
      if (series.size() > 1) {
        throw TenonException.unsupported("more than one generate_series in a select list");
      }
      for (Map.Entry<List<RexNode>, Integer> entry : series.entrySet()) {
        node = new Node.Series(node, entry.getValue(), entry.getKey());
      }
      return node;
    }

    @Override
    public RexNode visitInputRef(RexInputRef reference) {
      return columns.reference(inputs.get(reference.getIndex()));
    }

    @Override
    public RexNode visitFieldAccess(RexFieldAccess access) {
      List<Integer> outer =
          requireNonNull(variables.get(((RexCorrelVariable) access.getReferenceExpr()).id));
      return columns.reference(outer.get(access.getField().getIndex()));
    }

    @Override
    public RexNode visitCall(RexCall original) {
      RexCall call = (RexCall) super.visitCall(original);
      SqlOperator operator = call.getOperator();
      if (!operator.isDeterministic()) {
        return subqueries.draw(call);
      } else if (Functions.isSeries(operator)) {
        RexNode one = columns.call(call.getType(), SqlStdOperatorTable.CAST, columns.bigint(1));
        List<RexNode> bounds = Expressions.concat(call.getOperands(), List.of(one)).subList(0, 3);
        return columns.reference(
            series.computeIfAbsent(bounds, any -> columns.add("series", call.getType())));
      } else if (Analytic.of(operator) == null || operator.isAggregator()) {
        return call;
      } else if (Expressions.columns(call).intersects(ImmutableBitSet.of(series.values()))) {
        throw TenonException.unsupported("generate_series inside a window function");
      }
      return windows.value(call);
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery call) {
      return subqueries.value(call, operands(call), lower(call.rel));
    }

    List<RexNode> operands(RexSubQuery call) {
      List<RexNode> operands = apply(call.getOperands());
      if (call.getOperands().stream()
          .anyMatch(
              operand ->
                  Functions.calls(
                      operand,
                      operator -> Analytic.of(operator) != null || Functions.isSeries(operator)))) {
        throw TenonException.unsupported(
            "a window function or a series on the left of IN, ANY or ALL with a subquery");
      }
      return operands;
    }
  }

  private Query group(Query input, OwnRel.Grouping grouping) {
    Scope scope = new Scope(Set.of(grouping.variable()), input.node(), input.outputs());
    List<RexNode> keys = scope.apply(grouping.keys());
    List<RexCall> calls = new ArrayList<>();
    for (RexCall call : grouping.calls()) {
      // An operand that is a key is computed once, and GROUPING knows it by its column.
      calls.add(
          call.clone(
              call.getType(),
              call.getOperands().stream()
                  .map(
                      operand ->
                          grouping.keys().contains(operand)
                              ? keys.get(grouping.keys().indexOf(operand))
                              : scope.apply(operand))
                  .toList()));
    }
    Query rows = hold(scope.node(), keys);
    calls.replaceAll(
        call ->
            call.clone(
                call.getType(),
                call.getOperands().stream()
                    .map(
                        operand ->
                            keys.contains(operand)
                                ? columns.reference(rows.outputs().get(keys.indexOf(operand)))
                                : operand)
                    .toList()));
    return Aggregates.lower(columns, rows, grouping.sets(), calls);
  }

  /** The rows, with some values as their outputs. */
  private Query hold(Node node, List<RexNode> values) {
    ImmutableBitSet own = node.columns();
    Map<Integer, RexNode> computed = new LinkedHashMap<>();
    List<Integer> outputs =
        values.stream()
            .map(
                value ->
                    value instanceof RexInputRef column && own.get(column.getIndex())
                        ? column.getIndex()
                        : columns.holdIn(node, value, computed))
            .toList();
    return new Query(Compute.of(node, computed), outputs);
  }

  private static boolean needsRows(RexNode condition) {
    return RexUtil.SubQueryFinder.find(condition) != null || Expressions.isRandom(condition);
  }

  private Node select(RelNode owner, Node node, List<Integer> inputs, RexNode condition) {
    List<RexNode> plain = new ArrayList<>(RelOptUtil.conjunctions(condition));
    List<RexNode> nested = Expressions.take(plain, Lowering::needsRows);
    Scope scope =
        new Scope(
            owner.getVariablesSet(),
            Select.of(node, new Scope(Set.of(), node, inputs).apply(plain)),
            inputs);
    List<RexNode> rest = new ArrayList<>();
    for (RexNode conjunct : nested) {
      boolean negated = conjunct.isA(SqlKind.NOT);
      if ((negated ? Expressions.operands(conjunct).get(0) : conjunct) instanceof RexSubQuery call
          && !call.isA(SqlKind.SCALAR_QUERY)) {
        scope.subqueries.require(call, scope.operands(call), lower(call.rel), negated);
      } else {
        rest.add(scope.apply(conjunct));
      }
    }
    return Select.of(scope.node(), rest);
  }

  private Query project(Project project) {
    Query input = lower(project.getInput());
    Scope scope = new Scope(project.getVariablesSet(), input.node(), input.outputs());
    List<RexNode> values = scope.apply(project.getProjects());
    return hold(scope.node(), values);
  }

  private Query join(Join join) {
    Query left = lower(join.getLeft());
    join.getVariablesSet().forEach(variable -> variables.put(variable, left.outputs()));
    Query right = lower(join.getRight());
    List<Integer> outputs = Expressions.concat(left.outputs(), right.outputs());
    return switch (join.getJoinType()) {
      case LEFT ->
          new Query(outerJoin(join, JoinType.LEFT, left.node(), right.node(), outputs), outputs);
      case RIGHT ->
          new Query(outerJoin(join, JoinType.LEFT, right.node(), left.node(), outputs), outputs);
      case FULL ->
          needsRows(join.getCondition())
              ? fullJoinInHalves(join, left, right)
              : new Query(
                  new Node.Join(
                      JoinType.FULL,
                      left.node(),
                      right.node(),
                      conditions(join, left.node(), outputs)),
                  outputs);
      default -> {
        Node pairs =
            decorrelator.join(
                new Node.Join(JoinType.INNER, left.node(), right.node(), List.of()), left.node());
        yield new Query(select(join, pairs, outputs, join.getCondition()), outputs);
      }
    };
  }

  /** A condition with a subquery filters the right input for each left row, as a correlated one. */
  private Node outerJoin(Join join, JoinType type, Node kept, Node optional, List<Integer> inputs) {
    return decorrelator.join(
        needsRows(join.getCondition())
            ? new Node.Join(
                type, kept, select(join, optional, inputs, join.getCondition()), List.of())
            : new Node.Join(type, kept, optional, conditions(join, kept, inputs)),
        kept);
  }

  /** A left join, and the right rows that match nothing. */
  private Query fullJoinInHalves(Join join, Query left, Query right) {
    if (Expressions.isRandom(join.getCondition())) {
      throw TenonException.unsupported("a random value in the condition of a FULL JOIN");
    }
    List<Integer> outputs = Expressions.concat(left.outputs(), right.outputs());
    Query matched =
        new Query(outerJoin(join, JoinType.LEFT, left.node(), right.node(), outputs), outputs);
    Query first = lower(join.getLeft());
    Query second = lower(join.getRight());
    Node unmatched =
        outerJoin(
            join,
            JoinType.ANTI,
            second.node(),
            first.node(),
            Expressions.concat(first.outputs(), second.outputs()));
    List<RexNode> nulls =
        columns.references(left.outputs()).stream()
            .<RexNode>map(column -> columns.rex().makeNullLiteral(column.getType()))
            .toList();
    return SetOperations.unionAll(
        columns,
        List.of(
            matched,
            hold(unmatched, Expressions.concat(nulls, columns.references(second.outputs())))));
  }

  private List<RexNode> conditions(Join join, Node node, List<Integer> inputs) {
    return RelOptUtil.conjunctions(new Scope(Set.of(), node, inputs).apply(join.getCondition()));
  }

  private static Query sort(Query input, OwnRel.Ordering ordering) {
    List<SortKey> keys =
        ordering.keys().stream()
            .map(
                key ->
                    new SortKey(
                        input.outputs().get(key.column()), key.descending(), key.nullsFirst()))
            .toList();
    return input.withNode(
        new Node.Order(
            input.node(),
            List.of(),
            keys,
            new RowWindow(rowCount(ordering.offset()), rowCount(ordering.limit()))));
  }

  private static @Nullable Expression rowCount(@Nullable RexNode count) {
    return count == null
        ? null
        : Casts.cast(ExpressionTranslator.translate(count), DataType.BIGINT);
  }
}
