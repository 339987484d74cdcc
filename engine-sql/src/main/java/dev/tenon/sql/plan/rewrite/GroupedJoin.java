package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** A grouping of inner joins, taken apart so that it can be done in two steps. */
final class GroupedJoin {
  private final Columns columns;
  private final Node.Group group;
  private final Node join;
  private final List<Node> relations = new ArrayList<>();
  private final List<RexNode> conditions = new ArrayList<>();

  /** The columns that are computed between the joins and the grouping. */
  private final Map<Integer, RexNode> computed = new HashMap<>();

  /**
   * The same grouping in two steps.
   *
   * @param later the relations that are joined to the partial groups
   */
  record Split(Node.Group partial, List<Node> later, Node result) {}

  GroupedJoin(Columns columns, Node.Group group) {
    this.columns = columns;
    this.group = group;
    this.join = belowComputing(group.input());
    flatten(join);
  }

  private Node belowComputing(Node node) {
    if (!(node instanceof Node.Compute compute)) {
      return node;
    }
    Node below = belowComputing(compute.input());
    compute
        .values()
        .forEach(
            (column, value) -> computed.put(column, Expressions.substitute(value, computed::get)));
    return below;
  }

  private void flatten(Node node) {
    if (node instanceof Node.Join inner && inner.type() == JoinType.INNER) {
      inner.inputs().forEach(this::flatten);
      conditions.addAll(inner.conditions());
    } else {
      relations.add(node);
    }
  }

  Node.Group group() {
    return group;
  }

  Node join() {
    return join;
  }

  List<Node> relations() {
    return relations;
  }

  /** A column that the grouping reads, in terms of the relations' columns. */
  RexNode valueOf(int column) {
    return computed.getOrDefault(column, columns.reference(column));
  }

  /** The relations' columns that the keys and the aggregates read. */
  ImmutableBitSet used() {
    return Expressions.columns(Lists.transform(group.reads().asList(), this::valueOf));
  }

  /** A column, and those that a condition makes equal to it. */
  List<Integer> equalTo(int column) {
    List<Integer> equal = new ArrayList<>(List.of(column));
    for (RexNode condition : conditions) {
      if (condition.isA(SqlKind.EQUALS)) {
        List<Integer> sides =
            Lists.transform(Expressions.operands(condition), Expressions::asColumn);
        if (sides.contains(column) && !sides.contains(-1)) {
          equal.addAll(sides);
        }
      }
    }
    return equal;
  }

  /** Whether some condition is between a relation and some columns, and nothing else. */
  boolean areJoined(ImmutableBitSet some, Node relation) {
    ImmutableBitSet own = relation.columns();
    return conditions.stream()
        .map(Expressions::columns)
        .anyMatch(
            read ->
                read.intersects(some) && read.intersects(own) && some.union(own).contains(read));
  }

  /**
   * Groups the fact table and what is joined to it first, but for some relations and those that
   * hang on them. Returns null if an aggregate cannot be split there.
   */
  @Nullable Split split(Node fact, List<Node> deferred) {
    List<Node> later = new ArrayList<>(relations);
    later.remove(fact);
    List<RexNode> unplaced = new ArrayList<>(conditions);
    Node early = fact;
    for (int i = 0; i < later.size(); i++) {
      if (!deferred.contains(later.get(i)) && areJoined(early.columns(), later.get(i))) {
        early = joined(early, later.remove(i), unplaced);
        i = -1;
      }
    }
    return new Steps(early).split(later, unplaced);
  }

  private static Node joined(Node left, Node right, List<RexNode> unplaced) {
    return new Node.Join(
        JoinType.INNER,
        left,
        right,
        Expressions.takeWithin(unplaced, left.columns().union(right.columns())));
  }

  /** The two groupings, as they are put together. */
  private final class Steps {
    private final Node early;
    private final ImmutableBitSet earlyColumns;
    private final Map<Integer, RexNode> before = new LinkedHashMap<>();
    private final Map<Integer, RexNode> after = new LinkedHashMap<>();
    private final Map<List<Object>, Node.Group.Call> partials = new LinkedHashMap<>();

    Steps(Node early) {
      this.early = early;
      this.earlyColumns = early.columns();
    }

    @Nullable Split split(List<Node> later, List<RexNode> unplaced) {
      ImmutableBitSet.Builder keys =
          Expressions.columns(unplaced).intersect(earlyColumns).rebuild();
      if (keys.isEmpty()) {
        return null;
      }
      for (int key : group.keys()) {
        RexNode value = valueOf(key);
        boolean isEarly = isEarly(value);
        keys.addAll(
            isEarly ? ImmutableBitSet.of(key) : Expressions.columns(value).intersect(earlyColumns));
        if (computed.containsKey(key)) {
          (isEarly ? before : after).put(key, value);
        }
      }
      List<Node.Group.Call> combining = new ArrayList<>();
      for (Node.Group.Call call : group.calls()) {
        RexNode rest =
            call.argument() < 0 ? partial(call, null) : rest(call, valueOf(call.argument()));
        if (rest == null) {
          return null;
        }
        combining.add(
            new Node.Group.Call(call.output(), call.kind().combining(), columns.hold(rest, after)));
      }
      List<Integer> partialKeys = keys.build().asList();
      // The zeros of a float are equal as keys, though what is computed from them can differ.
      if (partialKeys.stream()
          .anyMatch(
              key ->
                  columns.type(key).isFloating() || columns.type(key).equals(DataType.INTERVAL))) {
        return null;
      }
      Node.Group partial =
          new Node.Group(
              Node.Compute.of(early, before), partialKeys, List.copyOf(partials.values()));
      Node all = partial;
      for (Node relation : later) {
        all = joined(all, relation, unplaced);
      }
      return new Split(
          partial, later, new Node.Group(Node.Compute.of(all, after), group.keys(), combining));
    }

    /**
     * It would be computed for rows that the later joins drop too, so it must not be able to fail.
     */
    private boolean isEarly(RexNode value) {
      ImmutableBitSet read = Expressions.columns(value);
      return earlyColumns.contains(read) && !columns.translate(value, read.asList()).canFail();
    }

    private boolean isLate(RexNode value) {
      return !Expressions.columns(value).intersects(earlyColumns);
    }

    /** What the second step aggregates in place of a value, or null if nothing will do. */
    private @Nullable RexNode rest(Node.Group.Call call, RexNode value) {
      boolean ignoresRepeats =
          EnumSet.of(Aggregation.Kind.MIN, Aggregation.Kind.MAX, Aggregation.Kind.ANY_VALUE)
              .contains(call.kind());
      if (RexUtil.isNullLiteral(value, true)) {
        return columns.nullLike(call.output());
      } else if (ignoresRepeats && isLate(value)) {
        return value;
      } else if (isEarly(value)) {
        return partial(call, value);
      } else if (!value.isA(SqlKind.CASE)) {
        return null;
      }
      // Conditions on the later tables choose the same branch for all rows of a partial group.
      List<RexNode> operands = new ArrayList<>(Expressions.operands(value));
      for (int i = 0; i < operands.size(); i++) {
        RexNode operand = operands.get(i);
        boolean isCondition = i % 2 == 0 && i < operands.size() - 1;
        RexNode rest =
            isCondition ? (isLate(operand) ? operand : null) : rest(call, typedAs(value, operand));
        if (rest == null) {
          return null;
        }
        operands.set(i, rest);
      }
      return columns.call(
          columns.reference(call.output()).getType(),
          SqlStdOperatorTable.CASE,
          operands.toArray(RexNode[]::new));
    }

    private RexNode typedAs(RexNode model, RexNode value) {
      return RexUtil.isNullLiteral(value, true)
              || Types.toDataType(model.getType()).equals(Types.toDataType(value.getType()))
          ? value
          : columns.call(model.getType(), SqlStdOperatorTable.CAST, value);
    }

    private RexNode partial(Node.Group.Call call, @Nullable RexNode value) {
      Node.Group.Call partial =
          partials.computeIfAbsent(
              Arrays.asList(call.kind(), value, columns.type(call.output())),
              absent -> {
                int argument = value == null ? -1 : columns.hold(value, before);
                String name = call.kind().name().toLowerCase(Locale.ROOT);
                int output =
                    columns.add(
                        value == null ? "count(*)" : name + "(" + columns.name(argument) + ")",
                        columns.type(call.output()));
                return new Node.Group.Call(output, call.kind(), argument);
              });
      return columns.reference(partial.output());
    }
  }
}
