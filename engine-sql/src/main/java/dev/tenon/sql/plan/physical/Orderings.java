package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Work;
import dev.tenon.operators.basic.LimitOperator;
import dev.tenon.operators.basic.PartitionLimitOperator;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.sort.SortOperator;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.List;
import org.apache.calcite.util.ImmutableBitSet;

/** The ways to run ORDER BY and LIMIT, and the sort that gives any rows an order. */
record Orderings(PlanContext context, Goal goal) {
  /**
   * A plan that stops early is slow if it has to go on, so it is priced for more rows than a LIMIT
   * needs.
   */
  private static final double EARLY_STOP_MARGIN = 2;

  private static final RowWindow ALL_ROWS = new RowWindow(null, null);

  /** The keys of an order, as positions in a layout. */
  static List<SortKey> inLayout(List<SortKey> keys, List<Integer> layout) {
    return keys.stream().map(key -> key.on(layout.indexOf(key.column()))).toList();
  }

  /** The enforcer of the goal's order. */
  Alternative sort() {
    return Alternative.over(
        goal.withOrder(List.of()).withShare(1),
        "sort",
        sortSeconds(),
        input -> sorted(input, goal.wanted().asList(), goal.order(), ALL_ROWS));
  }

  double sortSeconds() {
    return sortSeconds(context.rows(goal.node()));
  }

  private double sortSeconds(double rows) {
    CostModel costs = context.costs();
    return goal.runs()
        * costs.seconds(
            ExternalSort.cost(costs.rows(rows, goal.wanted()), costs.workBytes(), costs.workers()));
  }

  private Output sorted(Output input, List<Integer> layout, List<SortKey> keys, RowWindow window) {
    Operator operator =
        new SortOperator(context.arrange(input, layout).node(), inLayout(keys, layout), window);
    return new Output(
        new PlanNode(
            operator, input.node().estimatedRows(), "Sort by " + context.describeOrder(keys)),
        layout);
  }

  void addTo(Choice choice, Node.Order order) {
    List<SortKey> keys =
        Expressions.concat(
            Lists.transform(order.partition(), column -> new SortKey(column, false, false)),
            order.keys());
    if (goal.order().size() > keys.size()
        || !keys.subList(0, goal.order().size()).equals(goal.order())) {
      return;
    }
    Goal input = goal.input(0);
    if (!order.hasWindow()) {
      choice.add(
          Alternative.over(
              input.withOrder(keys).withShare(goal.share()),
              "take the rows in order",
              0,
              rows -> rows));
    } else if (!order.partition().isEmpty()) {
      choice.add(
          Alternative.over(
              input.withOrder(keys),
              "limit each partition",
              0,
              rows -> limitEach(order, input.wanted(), rows)));
    } else {
      double all = context.rows(order.input());
      double read = context.estimator().rowsRead(order);
      if (!keys.isEmpty() && order.window().limit() != null) {
        double seconds =
            new Orderings(context, input).sortSeconds(read)
                + goal.runs() * context.costs().seconds((all - read) * Work.COMPARE_KEYS.cycles());
        choice.add(
            Alternative.over(
                input,
                "keep the best rows of all",
                seconds,
                rows -> limit(order, sorted(rows, input.wanted().asList(), keys, order.window()))));
      }
      Goal first = input.withOrder(keys).withShare(EARLY_STOP_MARGIN * Math.max(1, read) / all);
      choice.add(
          Alternative.over(first, "stop after the first rows", 0, rows -> limit(order, rows)));
    }
  }

  private Output limit(Node.Order order, Output input) {
    String title = "Limit" + (order.limit().isPresent() ? " " + order.limit().getAsLong() : "");
    return new Output(
        context.node(new LimitOperator(input.node(), order.window()), order, title),
        input.layout());
  }

  private Output limitEach(Node.Order order, ImmutableBitSet held, Output input) {
    List<Integer> layout =
        Expressions.concat(
            order.partition(), held.except(ImmutableBitSet.of(order.partition())).asList());
    Operator operator =
        new PartitionLimitOperator(
            context.arrange(input, layout).node(), order.partition().size(), order.window());
    return new Output(
        context.node(operator, order, "Limit for each " + context.names(order.partition())),
        layout);
  }
}
