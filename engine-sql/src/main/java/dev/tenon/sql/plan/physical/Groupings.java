package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.AggregateOperator;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.aggregate.KnownTotalsOperator;
import dev.tenon.operators.aggregate.StreamAggregateOperator;
import dev.tenon.operators.basic.LimitOperator;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.basic.UnionAllOperator;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.spill.SpillSpace;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** The ways to group rows: by hashing, as they come in order, or from the ends of an index. */
final class Groupings {
  /** A group's slot, print and room to grow, beyond its values. */
  private static final double GROUP_OVERHEAD_BYTES = 32;

  private final PlanContext context;
  private final CostModel costs;
  private final Goal goal;
  private final Node.Group group;
  private final List<Node.Group.Call> calls;
  private final Goal input;
  private final double rows;

  Groupings(PlanContext context, Goal goal, Node.Group group) {
    this.context = context;
    this.costs = context.costs();
    this.goal = goal;
    this.group = group;
    this.calls = Demand.calls(group, goal.wanted());
    this.input = goal.input(0);
    this.rows = context.rows(group.input());
  }

  void addTo(Choice choice) {
    Node.Scan table = scanBelow(group.input());
    if (!goal.isOrdered()) {
      choice.add(
          Alternative.over(
              input, "hash", goal.runs() * hashSeconds(), built -> hashed(built, false)));
      if (table != null && group.keys().size() == 1 && costs.facts().ascends(group.keys().get(0))) {
        double seconds =
            goal.runs() * costs.seconds(rows * Work.EVALUATE_VALUE.cycles() * (1 + calls.size()));
        choice.add(
            Alternative.over(
                input.asStoredBy(group.keys().get(0)),
                "stream each page's runs",
                seconds,
                built -> hashed(built, true)));
      }
      if (table != null && group.keys().isEmpty()) {
        addEnds(choice, table);
      }
    }
    for (List<SortKey> order : orders()) {
      double cycles =
          rows
              * (Work.COMPARE_KEYS.cycles() * order.size()
                  + Work.EVALUATE_VALUE.cycles() * calls.size());
      Goal sorted = input.withOrder(order).withShare(goal.share());
      choice.add(
          Alternative.over(
              sorted, "stream rows in order", costs.streaming(sorted, cycles), this::streamed));
    }
  }

  private static Node.@Nullable Scan scanBelow(Node node) {
    if (node instanceof Node.Compute || node instanceof Node.Select) {
      return scanBelow(node.inputs().get(0));
    }
    return node instanceof Node.Scan scan ? scan : null;
  }

  /**
   * Workers each fill a table, and those are combined. What outgrows memory is spilled in between.
   */
  private double hashSeconds() {
    int keys = group.keys().size();
    double groups = context.rows(group);
    double partials = Math.min(rows, groups * costs.workers());
    JoinCost cost = JoinCost.of(Work.EVALUATE_VALUE, rows * calls.size());
    if (keys > 0) {
      cost =
          cost.plus(Work.HASH_VALUE, rows * keys)
              .plus(Work.PROBE_ROW, rows / 2)
              .plus(Work.INSERT_ROW, partials + groups);
    }
    InputFacts held = costs.rows(partials, group.columns());
    double overflow =
        1 - costs.workBytes() / (2 * held.memoryBytes() + partials * GROUP_OVERHEAD_BYTES);
    return costs.seconds(
        overflow <= 0
            ? cost
            : cost.plus(
                JoinCost.spilling(
                    held.withRows(Math.max(groups, rows * overflow)),
                    1,
                    SpillSpace.blockBytesFor(costs.workBytes(), 512))));
  }

  /**
   * The orders of the keys in which the input may come without a sort. Hashing copes better than
   * sorting with fewer groups than were expected, so no other is worth asking for.
   */
  private Set<List<SortKey>> orders() {
    ImmutableBitSet keys = ImmutableBitSet.of(group.keys());
    Set<List<SortKey>> orders = new LinkedHashSet<>();
    if (keys.isEmpty() || !keys.contains(goal.orderColumns())) {
      return orders;
    }
    for (List<SortKey> offered : offeredOrders(group.input())) {
      List<SortKey> leading = offered.stream().takeWhile(key -> keys.get(key.column())).toList();
      List<SortKey> order = new ArrayList<>(goal.order());
      leading.stream().filter(key -> !goal.orderColumns().get(key.column())).forEach(order::add);
      if (order.size() == keys.cardinality()
          && !leading.isEmpty()
          && leading.get(0).column() == order.get(0).column()) {
        orders.add(order);
      }
    }
    return orders;
  }

  private List<List<SortKey>> offeredOrders(Node node) {
    if (node instanceof Node.Order order && order.partition().isEmpty()) {
      return List.of(order.keys());
    } else if (node instanceof Node.Scan scan) {
      ImmutableBitSet fixed =
          UniqueKeys.fixedColumns(scan.conditions()).except(ImmutableBitSet.of(group.keys()));
      return Stream.concat(
              scan.table().indexes().stream().map(index -> IndexOrder.keys(scan, index)),
              group.keys().stream()
                  .filter(key -> scan.columns().get(key) && costs.facts().ascends(key))
                  .map(key -> List.of(new SortKey(key, false, false))))
          .map(keys -> keys.stream().filter(key -> !fixed.get(key.column())).toList())
          .toList();
    }
    return node instanceof Node.Compute
            || node instanceof Node.Select
            || (node instanceof Node.Join && goal.share() < 1)
        ? node.inputs().stream().flatMap(below -> offeredOrders(below).stream()).toList()
        : List.of();
  }

  /**
   * For min and max alone: the first row in the order of each. More of the input's rows would
   * change neither.
   */
  private void addEnds(Choice choice, Node.Scan table) {
    List<Goal> ends = new ArrayList<>();
    for (Node.Group.Call call : calls) {
      if ((call.kind() != Aggregation.Kind.MIN && call.kind() != Aggregation.Kind.MAX)
          || !table.columns().get(call.argument())) {
        return;
      }
      ends.add(
          input
              .withOrder(
                  List.of(new SortKey(call.argument(), call.kind() == Aggregation.Kind.MAX, false)))
              .withShare(2 / rows));
    }
    if (!ends.isEmpty() && !group.input().isVolatile()) {
      choice.add(
          new Alternative(
              "take the first row in order",
              0,
              ends,
              built -> hashed(firstRows(built, ends.size()), false)));
    }
  }

  private Output firstRows(IntFunction<Output> built, int count) {
    List<Integer> layout = input.wanted().asList();
    RowWindow one = new RowWindow(null, new Constant(DataType.BIGINT, 1L));
    List<PlanNode> firsts =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new PlanNode(
                        new LimitOperator(context.arrange(built.apply(i), layout).node(), one),
                        1,
                        "Limit 1"))
            .toList();
    return new Output(
        count == 1 ? firsts.get(0) : new PlanNode(new UnionAllOperator(firsts), count, "Union all"),
        layout);
  }

  /** The keys, then the aggregates' arguments. */
  private List<Integer> inputLayout() {
    return Expressions.concat(
        group.keys(),
        calls.stream()
            .map(Node.Group.Call::argument)
            .filter(argument -> argument >= 0)
            .distinct()
            .toList());
  }

  private List<Aggregation> aggregations() {
    List<Integer> layout = inputLayout();
    return calls.stream()
        .map(
            call ->
                new Aggregation(
                    call.kind(),
                    layout.indexOf(call.argument()),
                    context.columns().type(call.output())))
        .toList();
  }

  private List<Integer> outputs() {
    return Expressions.concat(group.keys(), Lists.transform(calls, Node.Group.Call::output));
  }

  private Output hashed(Output built, boolean inRuns) {
    PlanNode arranged = context.arrange(built, inputLayout()).node();
    int keys = group.keys().size();
    boolean streams = inRuns && !Offloading.mayBeShipped(arranged);
    AggregateOperator whole = new AggregateOperator(arranged, keys, aggregations(), streams);
    AggregateOperator operator =
        new Offloading(context)
            .partialGroups(group, whole, outputs(), inRuns)
            .map(
                partials ->
                    new AggregateOperator(
                        partials, keys, Aggregation.combining(whole.aggregations(), keys), false))
            .orElse(whole);
    return orKnown(output(operator, keys == 0 ? "" : streams ? ", streamed by page" : ", hashed"));
  }

  /** Without the cache, or on an emulated device, a query is run for the sake of its reads. */
  private Output orKnown(Output computed) {
    if (!group.keys().isEmpty()
        || !(group.input() instanceof Node.Scan scan)
        || !scan.conditions().isEmpty()
        || !context.settings().get(Settings.PAGE_CACHE)
        || costs.isEmulated(scan.table())
        || !calls.stream()
            .allMatch(
                call ->
                    call.argument() != scan.rowId()
                        && KnownTotalsOperator.mayKnow(
                            call.kind(),
                            call.argument() < 0
                                ? null
                                : context.columns().type(call.argument())))) {
      return computed;
    }
    Operator known =
        new KnownTotalsOperator(
            computed.node(),
            scan.table(),
            calls.stream().map(Node.Group.Call::kind).toList(),
            calls.stream()
                .map(call -> call.argument() < 0 ? -1 : call.argument() - scan.first())
                .toList());
    return new Output(
        new PlanNode(known, 1, "From the statistics of " + scan.table().name() + ", or else"),
        computed.layout());
  }

  private Output streamed(Output built) {
    return output(
        new StreamAggregateOperator(
            context.arrange(built, inputLayout()).node(), group.keys().size(), aggregations()),
        ", streamed");
  }

  private Output output(Operator operator, String how) {
    String title =
        (calls.isEmpty() && !group.keys().isEmpty()
                ? "Distinct"
                : "Aggregate " + context.names(Lists.transform(calls, Node.Group.Call::output)))
            + (group.keys().isEmpty() ? "" : " by " + context.names(group.keys()));
    return new Output(context.node(operator, group, title + how), outputs());
  }
}
