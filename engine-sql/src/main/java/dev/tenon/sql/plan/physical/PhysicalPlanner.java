package dev.tenon.sql.plan.physical;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.recursion.StoreOperator;
import dev.tenon.operators.recursion.WithOperator;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.util.ImmutableBitSet;

/** Chooses and builds the operators of a rewritten query, and of the results that it shares. */
public final class PhysicalPlanner {
  private final PlanContext context;

  public PhysicalPlanner(
      Columns columns,
      Estimator estimator,
      CostModel costs,
      JoinAlgorithms algorithms,
      JoinHints hints) {
    this.context = new PlanContext(columns, estimator, costs, algorithms, hints);
  }

  public PlanNode plan(Query query) {
    Map<Definition, ImmutableBitSet> needed = Demand.ofDefinitions(query);
    List<PlanNode> stores = new ArrayList<>();
    for (Definition definition : Definition.usedBy(query.node())) {
      List<Integer> layout = requireNonNull(needed.get(definition)).asList();
      StoreOperator store = new StoreOperator(best(new Query(definition.node(), layout)));
      context.stored().put(definition, new PlanContext.Stored(store, layout));
      stores.add(context.node(store, definition.node(), "Compute " + definition.name() + " once"));
    }
    markListed(query.node());
    PlanNode body = best(query);
    return stores.isEmpty()
        ? body
        : context.node(new WithOperator(stores, body), query.node(), "With shared results");
  }

  /** What the user should hear of the last plan, such as a forced algorithm that could not run. */
  public List<String> warnings() {
    return List.copyOf(context.warnings());
  }

  private PlanNode best(Query query) {
    return context
        .arrange(best(Goal.of(query.node(), ImmutableBitSet.of(query.outputs()))), query.outputs())
        .node();
  }

  /** The search starts where there is a choice, so a look-up by key does not even load Volcano. */
  private Output best(Goal goal) {
    Cancellation.poll();
    Choice choice = Implementations.of(context, goal);
    if (choice.alternatives().size() != 1 || !choice.refusals().isEmpty()) {
      return Search.best(context, goal, choice);
    }
    Alternative only = choice.alternatives().get(0);
    return only.builder().build(input -> best(only.inputs().get(input)));
  }

  /**
   * People expect a table that is merely listed to come as it was loaded, and one worker will do.
   */
  private void markListed(Node node) {
    if (node instanceof Node.Scan scan && scan.conditions().isEmpty()) {
      context.listed().add(scan);
    } else if (node instanceof Node.Compute
        || node instanceof Node.Union
        || node instanceof Node.Series
        || (node instanceof Node.Order order && order.keys().isEmpty())) {
      node.inputs().forEach(this::markListed);
    }
  }
}
