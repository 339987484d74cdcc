package dev.tenon.sql.plan.rewrite;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.Frame;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Decorrelates a subquery that an inequality ties to its outer row, as in "the latest quote before
 * each trade" or "the sum so far".
 *
 * <p>The inner rows are sorted once, towards the bound. A row is the nearest to the bound if it
 * meets the inequality and the next row does not, so each outer row joins with one interval.
 */
final class NearestRows {
  private final Columns columns;
  private final List<RexNode> conditions;
  private final Map<Integer, RexNode> computed = new LinkedHashMap<>();
  private final Map<Integer, WindowCall<RexNode>> calls = new LinkedHashMap<>();
  private final Node rows;
  private final List<Integer> partition = new ArrayList<>();
  private final List<Comparison> inequalities = new ArrayList<>();

  private NearestRows(Columns columns, Lifted input) {
    this.columns = columns;
    this.conditions = input.conditions();
    this.rows = input.node();
  }

  /** Null unless the conditions are equalities, and inequalities on one inner value. */
  private static @Nullable NearestRows of(Columns columns, Lifted input, ImmutableBitSet outer) {
    NearestRows nearest = new NearestRows(columns, input);
    ImmutableBitSet inner = input.node().columns();
    JoinCondition condition = JoinCondition.of(JoinType.INNER, input.conditions(), outer, inner);
    for (JoinCondition.Key key : condition.keys()) {
      if (!key.partitionsRight() || !columns.isSafe(key.right())) {
        return null;
      }
      nearest.partition.add(columns.hold(key.right(), nearest.computed));
    }
    for (RexNode part : condition.residual()) {
      if (Expressions.columns(part).intersects(inner)) {
        Comparison comparison =
            Comparison.of(part, inner).filter(Comparison::isInequality).orElse(null);
        if (comparison == null || !columns.isSafe(comparison.own())) {
          return null;
        }
        nearest.inequalities.add(comparison);
      }
    }
    return nearest.inequalities.stream().map(Comparison::own).distinct().count() == 1
        ? nearest
        : null;
  }

  /** Lifts the conditions above an ORDER BY with a LIMIT, or returns null. */
  static @Nullable Lifted limit(
      Columns columns, Node.Order order, Lifted input, ImmutableBitSet outer) {
    NearestRows nearest = of(columns, input, outer);
    boolean suits =
        nearest != null
            && order.partition().isEmpty()
            && !order.keys().isEmpty()
            && order.limit().isPresent()
            && order.offset().isPresent()
            && isColumn(
                nearest.inequalities.get(0).own(), order.keys().get(0).column(), order.input());
    return suits ? requireNonNull(nearest).limit(order) : null;
  }

  /** Whether a value is a column's, or is that in a wider type, which keeps its order. */
  private static boolean isColumn(RexNode value, int column, Node rows) {
    if (value.isA(SqlKind.CAST) && Casts.isDateOrTimestamp(Types.toDataType(value.getType()))) {
      RexNode operand = Expressions.operands(value).get(0);
      if (Types.toDataType(operand.getType()).equals(DataType.DATE)
          && isColumn(operand, column, rows)) {
        return true;
      }
    }
    return Expressions.asColumn(value) == column
        || (rows instanceof Node.Compute compute && value.equals(compute.values().get(column)));
  }

  private @Nullable Lifted limit(Node.Order order) {
    SortKey first = order.keys().get(0);
    // A bound on the far side only shortens the rows that the others leave.
    List<Comparison> near =
        inequalities.stream().filter(bound -> bound.isBelow() == first.descending()).toList();
    List<SortKey> keys = new ArrayList<>(order.keys());
    if (near.isEmpty()) {
      keys.set(0, new SortKey(first.column(), first.descending(), false));
      return new Lifted(
          new Node.Order(
              Node.Compute.of(rows, computed), distinctPartition(), keys, order.window()),
          conditions);
    } else if (near.size() > 1) {
      return null;
    }
    keys.replaceAll(SortKey::reversed);
    keys.set(0, new SortKey(first.column(), !first.descending(), false));
    long skipped = order.offset().orElseThrow();
    return within(
        near.get(0), keys, skipped, LongMath.saturatedAdd(skipped, order.limit().orElseThrow()));
  }

  /** Lifts the conditions above an aggregate with no keys, as a running one; or returns null. */
  static @Nullable Lifted runningAggregate(
      Columns columns, Node.Group group, Lifted input, ImmutableBitSet outer) {
    NearestRows nearest = of(columns, input, outer);
    if (nearest == null || nearest.inequalities.size() > 1) {
      return null;
    }
    Frame<RexNode> soFar =
        new Frame<>(
            Frame.Unit.ROWS,
            Frame.Bound.of(Frame.Side.FIRST),
            Frame.Bound.of(Frame.Side.CURRENT),
            Frame.Exclusion.NONE);
    for (Node.Group.Call call : group.calls()) {
      WindowCall.Kind kind =
          switch (call.kind()) {
            case COUNT_ROWS, COUNT -> WindowCall.Kind.COUNT;
            case SUM -> WindowCall.Kind.SUM;
            case MIN -> WindowCall.Kind.MIN;
            case MAX -> WindowCall.Kind.MAX;
            case MOMENTS -> WindowCall.Kind.MOMENTS;
            case SUM_OF_COUNTS, ANY_VALUE -> null;
          };
      if (kind == null) {
        return null;
      }
      RexNode argument =
          call.argument() < 0 ? columns.bigint(1) : columns.reference(call.argument());
      nearest.calls.put(
          call.output(),
          new WindowCall<>(
              kind, columns.type(call.output()), List.of(argument), soFar, List.of(), Set.of()));
    }
    Comparison bound = nearest.inequalities.get(0);
    return nearest.within(
        bound,
        List.of(new SortKey(columns.hold(bound.own(), nearest.computed), !bound.isBelow(), false)),
        0,
        1);
  }

  /**
   * The rows that have at least {@code from} and fewer than {@code to} rows between them and a
   * bound.
   */
  private Lifted within(Comparison bound, List<SortKey> keys, long from, long to) {
    List<RexNode> lifted = new ArrayList<>();
    lifted.add(bound.appliedTo(columns, from == 0 ? bound.own() : lead(bound.own(), from)));
    lifted.add(
        columns.test(
            SqlStdOperatorTable.IS_NOT_FALSE,
            bound.negated().appliedTo(columns, lead(bound.own(), to))));
    conditions.stream()
        .filter(
            condition -> Comparison.of(condition, rows.columns()).filter(bound::equals).isEmpty())
        .forEach(lifted::add);
    return new Lifted(
        new Node.Window(Node.Compute.of(rows, computed), distinctPartition(), keys, calls), lifted);
  }

  private List<Integer> distinctPartition() {
    return partition.stream().distinct().toList();
  }

  private RexNode lead(RexNode value, long rowsAhead) {
    int column = columns.add("next " + columns.describe(value), value.getType());
    calls.put(
        column,
        new WindowCall<>(
            WindowCall.Kind.LEAD,
            columns.type(column),
            List.of(value, columns.bigint(rowsAhead)),
            Frame.wholePartition(),
            List.of(),
            Set.of()));
    return columns.reference(column);
  }
}
