package dev.tenon.sql.function;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperator;

/**
 * One call of an aggregate as it is planned, and the steps that its value is made of. Those that
 * take rows in heed the call's FILTER, by making the value NULL in the rows to skip.
 *
 * @param call its operands are over the query's columns
 */
public record AggregateCall(RexBuilder rex, AggregateCall.Engine engine, RexCall call) {

  /** Computes the engine's aggregates, for a group or for a window, and returns their values. */
  public interface Engine {
    /** One that can be put together from parts. Its argument is NULL in the rows to skip. */
    RexNode fold(Aggregation.Kind kind, RexNode argument, DataType type, boolean distinct);

    /** One that takes its rows in order. The keys are positions among the arguments. */
    RexNode ordered(
        WindowCall.Kind kind,
        List<RexNode> arguments,
        List<SortKey> order,
        DataType type,
        boolean distinct);
  }

  /** The call's value, by its function's definition. */
  public RexNode value() {
    return requireNonNull(clauses().function().value()).apply(this);
  }

  public Analytic clauses() {
    return requireNonNull(Analytic.of(call.getOperator()));
  }

  public DataType type() {
    return Types.toDataType(call.getType());
  }

  /** The values of WITHIN GROUP follow the arguments. */
  public RexNode argument(int position) {
    return call.getOperands().get(position);
  }

  public RexNode one() {
    return rex.makeBigintLiteral(BigDecimal.ONE);
  }

  public RexNode apply(SqlOperator operator, DataType result, List<RexNode> arguments) {
    return rex.makeCall(Types.toRelType(rex.getTypeFactory(), result, true), operator, arguments);
  }

  /** The value where the condition is TRUE, else NULL. */
  public RexNode onlyIf(RexNode condition, RexNode value) {
    return Functions.onlyIf(rex, condition, value);
  }

  private RexNode filtered(RexNode value) {
    return clauses().filter() < 0 ? value : onlyIf(argument(clauses().filter()), value);
  }

  /** Folds a value. DISTINCT is heeded where it makes a difference. */
  public RexNode fold(Aggregation.Kind kind, RexNode value, DataType result) {
    boolean picks =
        kind == Aggregation.Kind.MIN
            || kind == Aggregation.Kind.MAX
            || kind == Aggregation.Kind.ANY_VALUE;
    return engine.fold(kind, filtered(value), result, clauses().distinct() && !picks);
  }

  public RexNode count(RexNode value) {
    return fold(Aggregation.Kind.COUNT, value, DataType.BIGINT);
  }

  /** Takes the rows in an order, whose keys are positions among the call's operands. */
  public RexNode ordered(WindowCall.Kind kind, RexNode value, RexNode extra, List<SortKey> order) {
    return ordered(kind, type(), value, extra, order);
  }

  /** The call's own order. Under DISTINCT, equal arguments must come together. */
  public List<SortKey> ownOrder() {
    List<SortKey> order = clauses().order();
    if (!clauses().distinct()) {
      return order;
    }
    List<RexNode> arguments = call.getOperands().subList(0, clauses().arguments());
    if (!order.stream().allMatch(key -> arguments.contains(argument(key.column())))) {
      throw new TenonException(
          SqlState.GROUPING_ERROR, "with DISTINCT, an aggregate must be ordered by its argument");
    }
    return Stream.concat(order.stream(), SortKey.leading(arguments.size()).stream()).toList();
  }

  /** The same for a step whose type is not the call's. */
  public RexNode ordered(
      WindowCall.Kind kind, DataType result, RexNode value, RexNode extra, List<SortKey> order) {
    List<RexNode> arguments = new ArrayList<>(List.of(filtered(value), extra));
    List<SortKey> keys = new ArrayList<>();
    for (SortKey key : order) {
      keys.add(key.on(arguments.size()));
      arguments.add(argument(key.column()));
    }
    return engine.ordered(
        kind, arguments, keys, result, clauses().distinct() && kind != WindowCall.Kind.PICK);
  }
}
