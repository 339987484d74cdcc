package dev.tenon.sql.binder.lowering;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Group;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Builds a grouping, which reads its input once whatever it is asked for. Grouping sets make a copy
 * of each row for each set, and an aggregate that needs its values in order is a window function
 * under the group.
 */
public final class Aggregates implements AggregateCall.Engine {
  private final Columns columns;
  private final Node input;
  private final Projection projection;
  private final List<RexNode> keyValues;
  private final List<Integer> inputKeys;
  private final @Nullable GroupingSets sets;
  private final Windows windows;
  private final Map<RexNode, Integer> held = new HashMap<>();
  private final Map<Integer, RexNode> arguments = new LinkedHashMap<>();
  private final Map<Integer, RexNode> results = new LinkedHashMap<>();
  private final List<Group.Call> plain = new ArrayList<>();
  private final List<Group.Call> distinct = new ArrayList<>();
  private boolean ordered;

  /** Takes each grouping set as positions among the keys. */
  public Aggregates(
      Columns columns, Node rows, List<RexNode> keys, List<ImmutableBitSet> groupingSets) {
    Query keyed = Projection.of(columns, rows, keys);
    this.columns = columns;
    this.input = keyed.node();
    this.projection = new Projection(columns, input);
    this.keyValues = keys;
    this.inputKeys = keyed.outputs();
    this.sets =
        groupingSets.size() == 1 ? null : new GroupingSets(columns, inputKeys, groupingSets);
    this.windows = new Windows(columns);
  }

  /** The result's column for each key. */
  public List<Integer> keys() {
    return sets == null ? inputKeys : sets.keys();
  }

  /** Adds an aggregate, and returns the column of its result. */
  public int add(RexCall call) {
    if (requireNonNull(Analytic.of(call.getOperator()))
        .function()
        .has(AggregateFunction.Trait.GROUPING)) {
      return sets == null
          ? columns.hold(columns.bigint(0), results)
          : sets.grouping(call.getOperands().stream().map(keyValues::indexOf).toList());
    }
    // An operand that is a key is computed once.
    List<RexNode> operands =
        call.getOperands().stream()
            .map(
                operand ->
                    keyValues.contains(operand)
                        ? columns.reference(inputKeys.get(keyValues.indexOf(operand)))
                        : projection.apply(operand))
            .toList();
    return columns.hold(
        new AggregateCall(columns.rex(), this, call.clone(call.getType(), operands)).value(),
        results);
  }

  @Override
  public RexNode fold(Aggregation.Kind kind, RexNode value, DataType type, boolean once) {
    int column = Expressions.asColumn(value);
    boolean present =
        value instanceof RexLiteral literal
            ? !literal.isNull()
            : column >= 0 && input.columns().get(column) && input.isNeverNull(column);
    return kind == Aggregation.Kind.COUNT && present && !once
        ? call(Aggregation.Kind.COUNT_ROWS, -1, type, false)
        : call(kind, hold(value), type, once);
  }

  @Override
  public RexNode ordered(
      WindowCall.Kind kind,
      List<RexNode> values,
      List<SortKey> order,
      DataType type,
      boolean once) {
    ordered = true;
    List<Integer> partition = sets == null ? inputKeys : sets.partition();
    RexNode first =
        windows.total(columns.references(partition), kind, values, order, type, once, true);
    return call(Aggregation.Kind.ANY_VALUE, Expressions.asColumn(first), type, false);
  }

  private int hold(RexNode value) {
    return held.computeIfAbsent(value, any -> columns.holdIn(projection.node(), value, arguments));
  }

  private RexNode call(Aggregation.Kind kind, int argument, DataType type, boolean once) {
    List<Group.Call> calls = once ? distinct : plain;
    for (Group.Call call : calls) {
      if (call.kind() == kind
          && call.argument() == argument
          && columns.type(call.output()).equals(type)) {
        return columns.reference(call.output());
      }
    }
    String function = kind.counts() ? "count" : kind.name().toLowerCase(Locale.ROOT);
    String operand = argument < 0 ? "*" : (once ? "DISTINCT " : "") + columns.name(argument);
    int output = columns.add(function + "(" + operand + ")", type);
    calls.add(new Group.Call(output, kind, argument));
    return columns.reference(output);
  }

  /** The groups, with the keys and all the aggregates that were added. */
  public Node node() {
    Node rows = Node.Compute.of(projection.node(), arguments);
    Grouping grouping = new Grouping(columns, rows, inputKeys, plain, distinct);
    if (sets == null) {
      return Node.Compute.of(grouping.over(windows.over(rows), inputKeys).node(), results);
    } else if (!ordered && distinct.isEmpty() && sets.hasAllKeys()) {
      // The finest groups are needed anyway, and are fewer to copy than the rows.
      grouping = grouping.afterPartialGroups(inputKeys);
    }
    return Node.Compute.of(
        sets.group(grouping.over(windows.over(sets.expand(grouping.rows())), sets.allKeys())),
        results);
  }
}
