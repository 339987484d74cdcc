package dev.tenon.sql.plan.physical;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Table;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Gathers what algorithms are told of a join that must deliver some columns. */
final class JoinSurvey {
  /** The share of a join's memory that its build rows can be sure of, beside spill buffers. */
  static final double TABLE_SHARE = 0.6;

  /** Beyond this a join would sooner spill, and repeating it would repeat its writes. */
  private static final int MAX_REPEATED_PASSES = 6;

  /** Passes multiply from one join to the next. */
  private static final int MAX_REPEATED_DEPTH = 2;

  private final PlanContext context;
  private final Node.Join join;
  private final JoinCondition condition;
  private final double keyShare;
  private final CostModel costs;
  private final List<InputFacts> inputs;

  JoinSurvey(PlanContext context, Node.Join join, JoinCondition condition, ImmutableBitSet wanted) {
    this.context = context;
    this.costs = context.costs();
    this.join = join;
    this.condition = condition;
    this.keyShare = context.estimator().keyShare(condition.keys());
    this.inputs = List.of(input(0, wanted), input(1, wanted));
  }

  /** Takes 0 for the left input, and 1 for the right. */
  InputFacts input(int index) {
    return inputs.get(index);
  }

  /** Whether an input's rows would outgrow memory if it were built. */
  boolean overflows(int index) {
    return JoinTable.memoryBytes(input(index)) > costs.workBytes() * TABLE_SHARE;
  }

  /** The same, without a survey. */
  static boolean overflows(PlanContext context, Node.Join join, int index, ImmutableBitSet wanted) {
    InputFacts rows =
        context
            .costs()
            .rows(context.rows(join.inputs().get(index)), Demand.of(join, index, wanted));
    return JoinTable.memoryBytes(rows) > context.costs().workBytes() * TABLE_SHARE;
  }

  /**
   * Whether any join of a tree is expected to outgrow memory, or to lose the order of its probe
   * rows.
   */
  static boolean reorders(PlanContext context, Node node, ImmutableBitSet wanted) {
    if (node instanceof Node.Join join
        && (overflows(context, join, likelyBuilt(context, join), wanted)
            || !context.forced(join).map(JoinAlgorithm::keepsProbeOrder).orElse(true))) {
      return true;
    }
    return DeferredColumns.isInTree(node)
        && IntStream.range(0, node.inputs().size())
            .anyMatch(i -> reorders(context, node.inputs().get(i), Demand.of(node, i, wanted)));
  }

  /** Takes the input that is built. */
  JoinFacts facts(int built, boolean wantsKeyOrder) {
    return new JoinFacts(
        join.type().kind(built == 0),
        condition.keys().stream().map(JoinCondition.Key::type).toList(),
        condition.keys().stream().anyMatch(key -> key.nulls() == JoinKey.EQUAL),
        !condition.residual().isEmpty(),
        wantsKeyOrder,
        input(built),
        input(1 - built),
        input(0).rows() * input(1).rows() * keyShare,
        costs.workBytes(),
        costs.workers(),
        costs.pageBytes(),
        costs.spillDevice(),
        context.settings());
  }

  /** The input of a join that is expected to be built, before that has been chosen. */
  static int likelyBuilt(PlanContext context, Node.Join join) {
    return join.type().canBuildLeft() && context.rows(join.left()) < context.rows(join.right())
        ? 0
        : 1;
  }

  /** The scan in whose order a node's rows are expected to come, if its joins stay in memory. */
  static Node.@Nullable Scan likelySource(PlanContext context, Node node) {
    if (node instanceof Node.Join join) {
      int built = likelyBuilt(context, join);
      return join.type().kind(built == 0).tracksBuildRows()
          ? null
          : likelySource(context, join.inputs().get(1 - built));
    } else if (node instanceof Node.Select select) {
      return likelySource(context, select.input());
    }
    return node instanceof Node.Scan scan ? scan : null;
  }

  /** The columns that one input carries besides its keys. */
  static ImmutableBitSet payload(
      Node.Join join, JoinCondition condition, int input, ImmutableBitSet wanted) {
    ImmutableBitSet needed =
        wanted
            .union(Expressions.columns(condition.residual()))
            .intersect(join.inputs().get(input).columns());
    for (JoinCondition.Key key : condition.keys()) {
      needed = needed.clearIf(key.column(input), key.column(input) >= 0);
    }
    return needed;
  }

  private InputFacts input(int index, ImmutableBitSet wanted) {
    Node input = join.inputs().get(index);
    List<RexNode> keys = condition.keys().stream().map(key -> key.side(index)).toList();
    ImmutableBitSet payload = payload(join, condition, index, wanted);
    ImmutableBitSet held = payload.union(Expressions.columns(keys));
    return new InputFacts(
        context.estimator().rows(input),
        keys.size() + payload.cardinality(),
        costs.textBytes(held),
        costs.spilledBytes(held),
        Estimator.matchShare(context.estimator().rows(join.inputs().get(1 - index)), keyShare),
        order(input, keys),
        isShallow(input, MAX_REPEATED_DEPTH) && !input.isVolatile()
            ? rescan(input, held)
            : Optional.empty(),
        stored(input).map(table -> table.withIndex(indexedRowsPerKey(index))));
  }

  private InputFacts.Order order(Node input, List<RexNode> keys) {
    int key = keys.size() == 1 ? Expressions.asColumn(keys.get(0)) : -1;
    Node.Scan first = likelySource(context, input);
    if (key < 0
        || first == null
        || !first.columns().get(key)
        || !context.estimator().facts().ascends(key)) {
      return InputFacts.Order.NONE;
    }
    return input instanceof Node.Scan ? InputFacts.Order.STORED : InputFacts.Order.CLUSTERED;
  }

  private OptionalDouble indexedRowsPerKey(int side) {
    if (!(join.inputs().get(side) instanceof Node.Scan scan)
        || scan.table().indexes().isEmpty()
        || !costs.allowsIndexes(scan.table())
        || condition.keys().stream().anyMatch(key -> key.nulls() != JoinKey.EQUAL)) {
      return OptionalDouble.empty();
    }
    List<Integer> known =
        condition.keys().stream()
            .filter(key -> key.column(side) >= 0)
            .map(key -> key.column(side) - scan.first())
            .toList();
    return scan.table().bestIndex(known).stream()
        .mapToDouble(
            index -> {
              double distinct =
                  index.leading(known).stream()
                      .mapToDouble(
                          column -> context.estimator().facts().distinct(scan.first() + column))
                      .reduce(1, (a, b) -> a * b);
              return Math.max(1, scan.table().rows() / distinct);
            })
        .findFirst();
  }

  private Optional<StoredInput> stored(Node input) {
    if (input instanceof Node.Compute || input instanceof Node.Select) {
      return stored(input.inputs().get(0));
    } else if (input instanceof Node.Scan scan) {
      Table table = scan.table();
      return Optional.of(
          new StoredInput(
              table.name(),
              costs.deviceOf(table),
              (double) table.contents().pages() * costs.pageBytes(),
              costs.staysCached(table)));
    }
    return Optional.empty();
  }

  private static boolean isShallow(Node node, int joins) {
    int left = node instanceof Node.Join ? joins - 1 : joins;
    return left >= 0 && node.inputs().stream().allMatch(input -> isShallow(input, left));
  }

  /** A join can be repeated if its inputs can. One that outgrows memory is taken to make passes. */
  private Optional<JoinCost> rejoin(Node.Join inner, ImmutableBitSet wanted) {
    ImmutableBitSet held = wanted.union(inner.reads());
    Node build = inner.inputs().get(likelyBuilt(context, inner));
    InputFacts table = costs.rows(context.estimator().rows(build), held.intersect(build.columns()));
    double passes = Math.ceil(JoinTable.memoryBytes(table) / (costs.workBytes() * TABLE_SHARE));
    List<JoinCondition.Key> keys = JoinCondition.of(inner).keys();
    if (keys.isEmpty() || passes > MAX_REPEATED_PASSES) {
      return Optional.empty();
    }
    JoinCost cost =
        JoinCost.of(Work.INSERT_ROW, table.rows()).plus(Work.COPY_BYTE, table.memoryBytes());
    boolean ordered =
        Expressions.columns(inner.conditions()).asList().stream()
            .allMatch(context.estimator().facts()::ascends);
    for (int i = 0; i < 2; i++) {
      Node side = inner.inputs().get(i);
      Optional<JoinCost> again =
          rescan(side, held.intersect(side.columns())).filter(reading -> reading.seconds() == 0);
      if (again.isEmpty()) {
        return again;
      }
      cost =
          cost.plus(
                  again
                      .get()
                      .times(ordered && i != likelyBuilt(context, inner) ? 1 : Math.max(1, passes)))
              .plus(Work.PROBE_ROW, context.estimator().rows(side));
    }
    return Optional.of(cost);
  }

  private Optional<JoinCost> rescan(Node input, ImmutableBitSet held) {
    if (input instanceof Node.Join inner) {
      return rejoin(inner, held);
    } else if (input instanceof Node.Compute || input instanceof Node.Select) {
      return rescan(input.inputs().get(0), held);
    } else if (input instanceof Node.Scan scan) {
      Table table = scan.table();
      double bytes =
          costs.staysCached(table) ? 0 : (double) table.contents().pages() * costs.pageBytes();
      // All of a join's transfers are priced on the spill device, which need not be the table's.
      double slowness =
          costs.spillDevice().readBytesPerSecond() / costs.deviceOf(table).readBytesPerSecond();
      JoinCost reading =
          stored(scan)
              .filter(StoredInput::isOnTape)
              .map(tape -> JoinCost.ofSeconds(tape.rescanSeconds()))
              .orElse(new JoinCost(0, 0, bytes * slowness, 0, 0));
      return Optional.of(
          reading
              .plus(Work.CHECKSUM_BYTE, bytes)
              .plus(
                  Work.READ_VALUE,
                  (double) table.rows() * (held.cardinality() + scan.conditions().size())));
    }
    return Optional.empty();
  }
}
