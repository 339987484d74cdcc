package dev.tenon.sql.plan.physical;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.basic.FilterOperator;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.logic.Logic;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.recursion.StoreOperator;
import dev.tenon.operators.recursion.WorkTable;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.JoinFilters;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;

/** What all steps of planning one query's operators share. */
final class PlanContext {
  private final Columns columns;
  private final Estimator estimator;
  private final CostModel costs;
  private final JoinAlgorithms algorithms;
  private final JoinHints hints;
  private final JoinFilters filters;
  private final RankLimits rankLimits = new RankLimits();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<Node> listed = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Map<Definition, Stored> stored = new HashMap<>();
  private final Map<Integer, WorkTables> workTables = new HashMap<>();

  /** A shared result, and the definition's column at each of its positions. */
  record Stored(StoreOperator operator, List<Integer> layout) {}

  /** What a recursion shows its step: the last round's rows, and all earlier ones. */
  record WorkTables(WorkTable latest, WorkTable earlier) {}

  PlanContext(
      Columns columns,
      Estimator estimator,
      CostModel costs,
      JoinAlgorithms algorithms,
      JoinHints hints) {
    this.columns = columns;
    this.estimator = estimator;
    this.costs = costs;
    this.algorithms = algorithms;
    this.hints = hints;
    this.filters = new JoinFilters(estimator);
  }

  Columns columns() {
    return columns;
  }

  Estimator estimator() {
    return estimator;
  }

  CostModel costs() {
    return costs;
  }

  Settings settings() {
    return costs.settings();
  }

  JoinAlgorithms algorithms() {
    return algorithms;
  }

  JoinFilters filters() {
    return filters;
  }

  /** The algorithm that a hint or the setting asks for at a join. */
  Optional<JoinAlgorithm> forced(Node.Join join) {
    String setting = settings().get(Settings.JOIN_ALGORITHM);
    return hints
        .forJoin(join)
        .or(
            () ->
                setting.equals(JoinAlgorithms.AUTO)
                    ? Optional.empty()
                    : Optional.of(algorithms.named(setting)));
  }

  RankLimits rankLimits() {
    return rankLimits;
  }

  Set<String> warnings() {
    return warnings;
  }

  /** The scans whose tables are merely listed. */
  Set<Node> listed() {
    return listed;
  }

  Map<Definition, Stored> stored() {
    return stored;
  }

  /** By the id of their recursion. */
  Map<Integer, WorkTables> workTables() {
    return workTables;
  }

  double rows(Node node) {
    return estimator.rows(node);
  }

  PlanNode node(Operator operator, Node logical, String title) {
    return new PlanNode(operator, estimator.rows(logical), title);
  }

  String names(Iterable<Integer> held) {
    return String.join(", ", Iterables.transform(held, columns::name));
  }

  String describeOrder(List<SortKey> keys) {
    return String.join(
        ", ",
        Lists.transform(
            keys, key -> columns.name(key.column()) + (key.descending() ? " DESC" : "")));
  }

  List<Expression> translate(List<RexNode> values, List<Integer> layout) {
    return values.stream().map(value -> columns.translate(value, layout)).toList();
  }

  /**
   * The input with exactly some values as its columns. Takes what EXPLAIN should say, if anything.
   */
  Output project(Output input, List<RexNode> values, List<Expression> expressions, String title) {
    List<Integer> layout =
        IntStream.range(0, values.size())
            .mapToObj(
                i ->
                    expressions.get(i) instanceof ColumnReference
                        ? Expressions.asColumn(values.get(i))
                        : Output.NO_COLUMN)
            .toList();
    if (layout.equals(input.layout()) && !layout.contains(Output.NO_COLUMN)) {
      return input;
    }
    Operator operator = new ProjectOperator(input.node(), List.copyOf(expressions));
    return input.through(new PlanNode(operator, input.node().estimatedRows(), title), layout);
  }

  /** The input with the given columns in that order. */
  Output arrange(Output input, Iterable<Integer> layout) {
    List<RexNode> values = columns.references(layout);
    return project(input, values, translate(values, input.layout()), "");
  }

  Output filter(Node.Select select, Output input) {
    Operator operator =
        new FilterOperator(input.node(), Logic.and(translate(select.conditions(), input.layout())));
    return input.through(
        node(operator, select, "Filter " + columns.describeAll(select.conditions())),
        input.layout());
  }
}
