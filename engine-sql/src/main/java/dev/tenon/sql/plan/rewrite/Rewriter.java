package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.Lists;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.storage.catalog.Table;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** Applies the rewrites that follow binding, in their order. */
public final class Rewriter {
  private Rewriter() {}

  /**
   * Returns a query whose remaining definitions are all to be shared, and which the estimator
   * knows.
   *
   * @param binder gives a stored expression over the positions of its table's columns
   * @param keepsJoins whether each join must meet the rows that the query's text gives it
   * @param workBytes the memory that a join of a tree may count on
   */
  public static Query rewrite(
      Columns columns,
      Estimator estimator,
      Query bound,
      BiFunction<Table, String, RexNode> binder,
      boolean keepsJoins,
      ToLongFunction<Node> workBytes) {
    Query query = Sharing.resolve(columns, estimator, bound);

    query = everyTree(query, ListJoins::rewrite);
    estimator.learn(query.node());
    List<Node> trees =
        Expressions.concat(
            Lists.transform(Definition.usedBy(query.node()), Definition::node),
            List.of(query.node()));
    query = everyTree(query, new RepeatedGroups(estimator, trees)::share);

    query = everyTree(query, new IndexedExpressions(columns, binder)::rewrite);
    Pruning pruning = new Pruning(columns);
    query = query.withNode(pruning.prune(query.node(), ImmutableBitSet.of(query.outputs())));
    Demand.ofDefinitions(query)
        .forEach((definition, wanted) -> definition.rewrite(tree -> pruning.prune(tree, wanted)));

    query = everyTree(query, new ExtremeValues(columns, estimator)::rewrite);
    estimator.learn(query.node());
    if (keepsJoins || !hasLargeJoin(trees)) {
      return everyTree(query, new JoinOrder(columns, estimator)::order);
    }
    query = everyTree(query, new EarlyGrouping(columns, estimator)::rewrite);
    estimator.learn(query.node());
    query = everyTree(query, new JoinOrder(columns, estimator)::order);
    return everyTree(
        query,
        new BackwardFilters(columns, estimator, workBytes.applyAsLong(query.node()))::rewrite);
  }

  private static Query everyTree(Query query, UnaryOperator<Node> rewrite) {
    Definition.usedBy(query.node()).forEach(definition -> definition.rewrite(rewrite));
    return query.withNode(rewrite.apply(query.node()));
  }

  private static boolean hasLargeJoin(List<Node> trees) {
    return trees.stream().anyMatch(tree -> tree.contains(Node.Join.class::isInstance))
        && trees.stream().anyMatch(tree -> tree.contains(EarlyGrouping::isLargeTable));
  }
}
