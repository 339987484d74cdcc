package dev.tenon.sql.plan;

import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.Selectivity;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.plan.physical.CostModel;
import dev.tenon.sql.plan.physical.JoinHints;
import dev.tenon.sql.plan.physical.PhysicalPlanner;
import dev.tenon.sql.plan.rewrite.Rewriter;
import dev.tenon.storage.store.Store;
import java.util.function.Predicate;

/** Plans a database's queries. Many threads may use it at once. */
public final class Planner {
  /** Operators that are alive together share memory; a plan counts on this share at the least. */
  private static final int MAX_MEMORY_SHARES = 4;

  private final Store store;
  private final MemoryBudget budget;
  private final JoinAlgorithms algorithms;

  public Planner(Store store, MemoryBudget budget, JoinAlgorithms algorithms) {
    this.store = store;
    this.budget = budget;
    this.algorithms = algorithms;
  }

  /**
   * Takes a query whose tables are those of a snapshot that is still open. It can be planned only
   * once.
   */
  public Plan plan(BoundQuery bound, Settings settings) {
    Columns columns = bound.planColumns();
    JoinHints hints = JoinHints.of(bound.hints(), algorithms, bound.query().node());
    Estimator estimator =
        new Estimator(columns, store.file(), settings.get(Selectivity.NARROW_RANGES));
    Query query =
        Rewriter.rewrite(
            columns,
            estimator,
            bound.query(),
            RowExpressions::value,
            studiesJoins(bound, settings),
            root -> workBytes(root, settings));
    CostModel costs =
        new CostModel(store, settings, estimator.facts(), workBytes(query.node(), settings));
    PhysicalPlanner planner = new PhysicalPlanner(columns, estimator, costs, algorithms, hints);
    return new Plan(planner.plan(query), planner.warnings());
  }

  /**
   * Whoever forces an algorithm or a filter, or emulates a device, wants to see the joins as
   * written.
   */
  private boolean studiesJoins(BoundQuery bound, Settings settings) {
    Node root = bound.query().node();
    Predicate<Node> isEmulated =
        node -> node instanceof Node.Scan scan && store.device(scan.table().device()).isEmulated();
    return !bound.hints().isEmpty()
        || !settings.get(Settings.JOIN_ALGORITHM).equals(JoinAlgorithms.AUTO)
        || !settings.get(JoinSettings.JOIN_FILTERS)
        || root.contains(isEmulated)
        || Definition.usedBy(root).stream()
            .anyMatch(definition -> definition.node().contains(isEmulated));
  }

  private long workBytes(Node root, Settings settings) {
    int joins =
        joins(root)
            + Definition.usedBy(root).stream()
                .mapToInt(definition -> joins(definition.node()))
                .sum();
    long share = budget.refusableBytes() / Math.max(1, Math.min(MAX_MEMORY_SHARES, joins));
    return Math.min(
        settings.get(Settings.WORK_MEMORY), Math.max(StatementMemory.MIN_WORK_BYTES, share));
  }

  private static int joins(Node node) {
    return (node instanceof Node.Join ? 1 : 0)
        + node.inputs().stream().mapToInt(Planner::joins).sum();
  }
}
