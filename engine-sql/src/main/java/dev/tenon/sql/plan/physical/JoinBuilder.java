package dev.tenon.sql.plan.physical;

import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.logic.Logic;
import dev.tenon.operators.join.JoinAdvice;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.PairSearch;
import dev.tenon.operators.join.adaptive.AdaptiveJoin;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Builds the operator of a join whose algorithm and inputs have been chosen. */
record JoinBuilder(
    PlanContext context, Node.Join join, JoinCondition condition, Joins.Variant variant) {

  /**
   * The columns of one input as the join takes them: its keys, its payload, then what is searched
   * by.
   */
  final class Side {
    private final Output rows;
    private final List<RexNode> values = new ArrayList<>();
    private final List<Expression> expressions = new ArrayList<>();

    private Side(int index, Output rows) {
      this.rows = rows;
      for (JoinCondition.Key key : condition.keys()) {
        values.add(key.side(index));
        expressions.add(heldAs(key.side(index), key.type()));
      }
      for (int column : JoinSurvey.payload(join, condition, index, variant.carried())) {
        position(context.columns().reference(column), context.columns().type(column));
      }
    }

    private Expression heldAs(RexNode value, DataType type) {
      Expression expression = context.columns().translate(value, rows.layout());
      return DataType.areHeldAlike(expression.type(), type)
          ? expression
          : Casts.cast(expression, type);
    }

    /** Where a value is, held as those of a type are. It is added if need be. */
    int position(RexNode value, DataType type) {
      for (int i = 0; i < values.size(); i++) {
        if (values.get(i).equals(value) && DataType.areHeldAlike(expressions.get(i).type(), type)) {
          return i;
        }
      }
      values.add(value);
      expressions.add(heldAs(value, type));
      return values.size() - 1;
    }

    private Output output() {
      return context.project(rows, values, expressions, "");
    }
  }

  Output build(JoinAlgorithm algorithm, JoinFacts facts, Output probeRows, Output buildRows) {
    int built = variant.built();
    Side probeSide = new Side(1 - built, probeRows);
    Side buildSide = new Side(built, buildRows);
    PairSearch search =
        algorithm.looksUpBuildRows()
            ? null
            : new PairSearches(context.columns(), join, built, probeSide, buildSide)
                .find(condition.residual());
    boolean adapts = mayAdapt(algorithm, facts, buildRows.node());
    PairSearch swappedSearch =
        adapts && join.type().canBuildLeft()
            ? new PairSearches(context.columns(), join, 1 - built, buildSide, probeSide)
                .find(condition.residual())
            : null;
    Output probe = probeSide.output();
    Output build = buildSide.output();
    List<Integer> pair = Expressions.concat(probe.layout(), build.layout());
    JoinOperator operator =
        new JoinOperator(
            algorithm,
            facts.withAdvice(
                new JoinAdvice(
                    search, facts.advice().wantsProbeOrder(), facts.advice().buildRepeats())),
            probe.node(),
            build.node(),
            condition.keys().stream().map(JoinCondition.Key::nulls).toList(),
            residual(pair));
    List<Integer> layout = pair;
    if (!join.type().keepsRightColumns()) {
      List<Integer> left = built == 0 ? build.layout() : probe.layout();
      layout = join.type() == JoinType.MARK ? Expressions.concat(left, List.of(join.mark())) : left;
    }
    String title =
        "Join "
            + algorithm.name()
            + ", "
            + join.type().label()
            + (join.conditions().isEmpty()
                ? ""
                : ", on " + context.columns().describeAll(join.conditions()))
            + describe(search)
            + (facts.advice().buildRepeats() ? ", keeping its table between rounds" : "");
    Operator supervised = adapts ? adaptive(operator, swappedSearch, probe, build) : operator;
    return probeRows.through(context.node(supervised, join, title), layout);
  }

  /** Whether the build input could be far larger than expected, and the join be started again. */
  private boolean mayAdapt(JoinAlgorithm algorithm, JoinFacts facts, PlanNode build) {
    double tableRows =
        build
            .descendants()
            .mapToDouble(
                node -> node.operator() instanceof ScanOperator scan ? scan.table().rows() : 0)
            .max()
            .orElse(0);
    return tableRows > Math.max(AdaptiveJoin.MIN_ROWS, AdaptiveJoin.SURPRISE * facts.build().rows())
        && facts.setting(JoinSettings.ADAPTIVE_JOINS)
        && !facts.wantsKeyOrder()
        && !facts.advice().buildRepeats()
        && !algorithm.looksUpBuildRows()
        && !join.isVolatile()
        && context.costs().spillRoom() == Long.MAX_VALUE
        && !join.contains(
            node ->
                node instanceof Node.SourceScan
                    || (node instanceof Node.Scan scan
                        && !context.costs().allowsFetch(scan.table())));
  }

  private AdaptiveJoin adaptive(
      JoinOperator planned, @Nullable PairSearch swappedSearch, Output probe, Output build) {
    JoinOperator swapped = null;
    if (join.type().canBuildLeft()) {
      swapped =
          new JoinOperator(
              planned.algorithm(),
              variant
                  .survey()
                  .facts(1 - variant.built(), false)
                  .withAdvice(new JoinAdvice(swappedSearch, false, false)),
              build.node(),
              probe.node(),
              planned.keys(),
              residual(Expressions.concat(build.layout(), probe.layout())));
    }
    List<JoinAlgorithm> algorithms =
        context.forced(join).isPresent()
            ? List.of(planned.algorithm())
            : context.algorithms().all().stream()
                .filter(other -> !other.looksUpBuildRows() && variant.deferral().suits(other))
                .toList();
    return new AdaptiveJoin(planned, swapped, algorithms);
  }

  private @Nullable Expression residual(List<Integer> pair) {
    return condition.residual().isEmpty()
        ? null
        : Logic.and(context.translate(condition.residual(), pair));
  }

  private String describe(@Nullable PairSearch search) {
    if (search == null) {
      return "";
    }
    String index =
        search instanceof PairSearch.Ranges
            ? "range"
            : search instanceof PairSearch.Alternatives
                ? "each branch"
                : "the columns that are not NULL";
    return (condition.keys().isEmpty() ? ", indexed by " : ", large groups indexed by ") + index;
  }

  /** What EXPLAIN VERBOSE calls an input: the first of its tables, and whether there are more. */
  static String nameOf(Node input) {
    if (input instanceof Node.Scan scan) {
      return scan.names().get(Math.min(1, scan.names().size() - 1));
    } else if (input instanceof Node.Leaf) {
      return input instanceof Node.Read read
          ? read.definition().name()
          : input instanceof Node.SourceScan scan ? scan.name() : "rows";
    }
    String first = nameOf(input.inputs().get(0));
    return input instanceof Node.Unary || first.endsWith("...") ? first : first + ", ...";
  }
}
