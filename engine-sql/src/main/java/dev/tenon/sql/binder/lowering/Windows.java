package dev.tenon.sql.binder.lowering;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableBiMap;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.Frame;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateCall;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Types;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Gathers window functions, and computes together those that share a partition and an order. */
final class Windows {
  private final Columns columns;
  private final Map<Sorting, Map<WindowCall<RexNode>, Integer>> calls = new LinkedHashMap<>();

  /** The keys' columns are positions among the values. */
  private record Sorting(List<RexNode> partition, List<RexNode> values, List<SortKey> keys) {
    static Sorting of(List<RexNode> partition, List<RexNode> operands, List<SortKey> order) {
      List<RexNode> values = order.stream().map(key -> operands.get(key.column())).toList();
      return new Sorting(
          partition,
          values,
          IntStream.range(0, order.size())
              .mapToObj(i -> new SortKey(i, order.get(i).descending(), order.get(i).nullsFirst()))
              .toList());
    }
  }

  Windows(Columns columns) {
    this.columns = columns;
  }

  /** The value of a call with an OVER clause, whose operands are over the query's columns. */
  RexNode value(RexCall call) {
    Analytic analytic = requireNonNull(Analytic.of(call.getOperator()));
    Analytic.Over over = requireNonNull(analytic.over());
    List<RexNode> operands = call.getOperands();
    Sorting sorting =
        Sorting.of(over.partition().stream().map(operands::get).toList(), operands, over.order());
    Frame<RexNode> given = over.frame().map(operands::get);
    Frame<RexNode> frame =
        new Frame<>(
            given.unit(),
            bound(given.start(), given.unit(), sorting),
            bound(given.end(), given.unit(), sorting),
            given.exclusion());
    WindowCall.Kind kind = analytic.function().window();
    if (kind != null && analytic.order().isEmpty() && analytic.filter() < 0) {
      Set<WindowCall.Option> options =
          analytic.ignoresNulls() ? Set.of(WindowCall.Option.IGNORE_NULLS) : Set.of();
      return add(
          sorting,
          new WindowCall<>(
              kind,
              Types.toDataType(call.getType()),
              operands.subList(0, analytic.arguments()),
              frame,
              List.of(),
              options));
    }
    return new AggregateCall(columns.rex(), new OverFrame(sorting, frame), call).value();
  }

  /**
   * Under RANGE, adds the key and the key moved by the offset, in a type that neither overflows.
   */
  private Frame.Bound<RexNode> bound(Frame.Bound<RexNode> bound, Frame.Unit unit, Sorting sorting) {
    if (bound.values().isEmpty()) {
      return bound;
    }
    RexNode offset = bound.values().get(0);
    if (!Expressions.columns(offset).isEmpty()) {
      throw TenonException.unsupported("a frame whose offset reads a column");
    } else if (unit != Frame.Unit.RANGE) {
      return bound;
    }
    RexNode key = sorting.values.get(0);
    DataType type = Types.toDataType(key.getType());
    DataType step = Types.toDataType(offset.getType());
    if (Casts.isNumber(type)) {
      DataType common = Casts.commonType(type, step);
      type =
          common.isFloating()
              ? DataType.DOUBLE
              : common.isInteger() && !common.equals(DataType.BIGINT)
                  ? DataType.BIGINT
                  : DataType.decimal(DataType.MAX_DECIMAL_DIGITS, common.scale());
    } else if (type.equals(DataType.TIME)) {
      type = DataType.INTERVAL;
    } else if (type.equals(DataType.DATE) && !step.isInteger()) {
      type = DataType.TIMESTAMP;
    }
    RexNode widened = columns.call(columns.relType(type), SqlStdOperatorTable.CAST, key);
    boolean back = (bound.side() == Frame.Side.PRECEDING) != sorting.keys.get(0).descending();
    return new Frame.Bound<>(
        bound.side(),
        List.of(
            offset,
            widened,
            columns.call(
                columns.relType(type),
                back ? SqlStdOperatorTable.MINUS : SqlStdOperatorTable.PLUS,
                widened,
                offset)));
  }

  /** An aggregate of whole partitions. They are sorted as it needs them, so it can spill. */
  RexNode total(
      List<RexNode> partition,
      WindowCall.Kind kind,
      List<RexNode> arguments,
      List<SortKey> order,
      DataType type,
      boolean distinct,
      boolean once) {
    Set<WindowCall.Option> options = EnumSet.noneOf(WindowCall.Option.class);
    if (distinct) {
      options.add(WindowCall.Option.DISTINCT);
    }
    if (once) {
      options.add(WindowCall.Option.ONCE);
    }
    List<RexNode> own = arguments.subList(0, Math.min(2, arguments.size()));
    return add(
        Sorting.of(partition, arguments, order),
        new WindowCall<>(kind, type, own, Frame.wholePartition(), List.of(), options));
  }

  private RexNode add(Sorting sorting, WindowCall<RexNode> call) {
    String name =
        call.kind().name().toLowerCase(Locale.ROOT)
            + "("
            + columns.describe(call.arguments(), ", ")
            + ")";
    return columns.reference(
        calls
            .computeIfAbsent(sorting, any -> new LinkedHashMap<>())
            .computeIfAbsent(
                call, any -> columns.add(Ascii.truncate(name, 80, "..."), call.type())));
  }

  /** The rows, with a column for each function so far. */
  Node over(Node rows) {
    Node node = rows;
    for (Map.Entry<Sorting, Map<WindowCall<RexNode>, Integer>> entry : calls.entrySet()) {
      Sorting sorting = entry.getKey();
      Map<Integer, RexNode> computed = new LinkedHashMap<>();
      if (sorting.partition.isEmpty()
          && isCheapToRepeat(rows)
          && entry.getValue().keySet().stream().allMatch(Windows::isTotal)) {
        // A second scan costs less than holding every row until the last has been added up.
        List<Node.Group.Call> totals =
            entry.getValue().entrySet().stream()
                .map(
                    call ->
                        new Node.Group.Call(
                            call.getValue(),
                            Aggregation.Kind.valueOf(call.getKey().kind().name()),
                            columns.holdIn(rows, call.getKey().arguments().get(0), computed)))
                .toList();
        node =
            new Node.Join(
                JoinType.INNER,
                node,
                new Node.Group(Node.Compute.of(rows, computed), List.of(), totals),
                List.of());
        continue;
      }
      List<Integer> partition =
          sorting.partition.stream()
              .distinct()
              .map(value -> columns.holdIn(rows, value, computed))
              .toList();
      List<SortKey> keys =
          sorting.keys.stream()
              .map(
                  key ->
                      new SortKey(
                          columns.holdIn(rows, sorting.values.get(key.column()), computed),
                          key.descending(),
                          key.nullsFirst()))
              .toList();
      node =
          new Node.Window(
              Node.Compute.of(node, computed),
              partition,
              keys,
              ImmutableBiMap.copyOf(entry.getValue()).inverse());
    }
    return node;
  }

  private static boolean isTotal(WindowCall<RexNode> call) {
    return call.frame().isWholePartition()
        && call.options().isEmpty()
        && call.kind().compareTo(WindowCall.Kind.COUNT) >= 0
        && !call.kind().isOrdered();
  }

  private static boolean isCheapToRepeat(Node rows) {
    boolean plain =
        rows instanceof Node.Select
            || (rows instanceof Node.Compute compute && !compute.isRandom());
    return rows instanceof Node.Scan || (plain && isCheapToRepeat(rows.inputs().get(0)));
  }

  private final class OverFrame implements AggregateCall.Engine {
    private final Sorting sorting;
    private final Frame<RexNode> frame;

    OverFrame(Sorting sorting, Frame<RexNode> frame) {
      this.sorting = sorting;
      this.frame = frame;
    }

    @Override
    public RexNode fold(Aggregation.Kind kind, RexNode argument, DataType type, boolean distinct) {
      if (kind == Aggregation.Kind.ANY_VALUE) {
        return add(
            sorting,
            new WindowCall<>(
                WindowCall.Kind.FIRST_VALUE,
                type,
                List.of(argument),
                frame,
                List.of(),
                Set.of(WindowCall.Option.IGNORE_NULLS)));
      }
      return ordered(
          WindowCall.Kind.valueOf(kind.name()),
          List.of(argument),
          distinct ? SortKey.leading(1) : List.of(),
          type,
          distinct);
    }

    @Override
    public RexNode ordered(
        WindowCall.Kind kind,
        List<RexNode> arguments,
        List<SortKey> order,
        DataType type,
        boolean distinct) {
      return frame.isWholePartition() && !order.isEmpty()
          ? total(sorting.partition, kind, arguments, order, type, distinct, false)
          : add(
              sorting,
              new WindowCall<>(
                  kind,
                  type,
                  arguments,
                  frame,
                  order,
                  distinct ? Set.of(WindowCall.Option.DISTINCT) : Set.of()));
    }
  }
}
