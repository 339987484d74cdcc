package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.AggregateFunction.aggregate;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.AggregateFunction.Trait;
import dev.tenon.sql.function.AggregateTypes;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.ScalarFunction;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * The aggregates that take their rows in an order: first and last, percentiles, and joined text.
 */
public final class OrderedAggregateFamily implements FunctionFamily {
  private static final List<SortKey> BY_FIRST_ARGUMENT = SortKey.leading(1);

  @Override
  public List<ScalarFunction> functions() {
    return List.of();
  }

  @Override
  public List<AggregateFunction> aggregates() {
    return List.of(
        aggregate("any_value")
            .with(Trait.TAKES_IGNORE_NULLS)
            .valued(OrderedAggregateFamily::anyValue),
        end("first", false).inWindow(WindowCall.Kind.FIRST_VALUE),
        end("last", true).inWindow(WindowCall.Kind.LAST_VALUE),
        atExtreme(aggregate("arg_min", "min_by"), false),
        atExtreme(aggregate("arg_max", "max_by"), true),
        aggregate("string_agg", "listagg", "group_concat")
            .typed(OrderedAggregateFamily::textType)
            .valued(OrderedAggregateFamily::concatenation),
        aggregate("median")
            .typed(
                call ->
                    (Casts.isNumber(call.type(0)) ? call.real(0) : call).taking(1, 1, call.type(0)))
            .valued(
                call ->
                    call.ordered(
                        call.type().isFloating()
                            ? WindowCall.Kind.PERCENTILE_CONT
                            : WindowCall.Kind.PERCENTILE_DISC,
                        call.argument(0),
                        call.rex().makeApproxLiteral(new BigDecimal("0.5")),
                        BY_FIRST_ARGUMENT)),
        aggregate("mode")
            .typed(
                call -> withinGroup(call, call.clauses().order().isEmpty() ? 1 : 0, call.type(0)))
            .valued(
                call ->
                    call.ordered(
                        WindowCall.Kind.MODE,
                        call.argument(0),
                        call.one(),
                        ownOrder(call, BY_FIRST_ARGUMENT))),
        percentile("percentile_cont", WindowCall.Kind.PERCENTILE_CONT),
        percentile("percentile_disc", WindowCall.Kind.PERCENTILE_DISC),
        quantile("quantile_cont", WindowCall.Kind.PERCENTILE_CONT),
        quantile("quantile_disc", WindowCall.Kind.PERCENTILE_DISC));
  }

  private static List<SortKey> ownOrder(AggregateCall call, List<SortKey> otherwise) {
    return call.clauses().order().isEmpty() ? otherwise : call.clauses().order();
  }

  private static RexNode anyValue(AggregateCall call) {
    RexNode value = call.argument(0);
    return call.clauses().order().isEmpty()
        ? call.fold(Aggregation.Kind.ANY_VALUE, value, call.type())
        : call.ordered(WindowCall.Kind.PICK, value, value, call.clauses().order());
  }

  private static AggregateFunction end(String name, boolean last) {
    return aggregate(name)
        .with(Trait.TAKES_IGNORE_NULLS)
        .valued(
            call -> {
              Analytic clauses = call.clauses();
              if (clauses.order().isEmpty()) {
                throw TenonException.unsupported(
                    clauses.function().name() + " without an ORDER BY of its own");
              }
              RexNode value = call.argument(0);
              List<SortKey> order =
                  last ? Lists.transform(clauses.order(), SortKey::reversed) : clauses.order();
              return call.ordered(
                  WindowCall.Kind.PICK, clauses.ignoresNulls() ? value : call.one(), value, order);
            });
  }

  private static AggregateFunction atExtreme(AggregateFunction function, boolean greatest) {
    return function
        .typed(call -> call.taking(2, 2, call.type(0)))
        .valued(
            call -> {
              RexNode present =
                  call.apply(SqlStdOperatorTable.IS_NOT_NULL, BOOLEAN, List.of(call.argument(0)));
              return call.ordered(
                  WindowCall.Kind.PICK,
                  call.onlyIf(present, call.argument(1)),
                  call.argument(0),
                  List.of(new SortKey(1, greatest, false)));
            });
  }

  private static DataType textType(AggregateTypes call) {
    IntStream.range(0, call.clauses().arguments())
        .forEach(i -> call.expect(i, VARCHAR, any -> true));
    return call.taking(1, 2, VARCHAR);
  }

  private static RexNode concatenation(AggregateCall call) {
    RexNode text = call.argument(0);
    boolean distinct = call.clauses().distinct();
    RexNode separator =
        call.clauses().arguments() > 1 ? call.argument(1) : call.rex().makeLiteral(",");
    List<SortKey> order = ownOrder(call, distinct ? BY_FIRST_ARGUMENT : List.of());
    RexNode value = text.isA(SqlKind.CAST) ? ((RexCall) text).getOperands().get(0) : text;
    if (distinct && !List.of(value, text).contains(call.argument(order.get(0).column()))) {
      throw new TenonException(
          SqlState.GROUPING_ERROR, "with DISTINCT, an aggregate must be ordered by its argument");
    }
    return call.ordered(WindowCall.Kind.STRING_AGG, text, separator, order);
  }

  private static DataType withinGroup(AggregateTypes call, int arguments, DataType result) {
    call.require(call.clauses().order().size() <= 1);
    return call.taking(arguments, arguments, result);
  }

  /** The type of a percentile of an operand: a continuous one lies between two values. */
  private static DataType percentileType(AggregateTypes call, WindowCall.Kind kind, int operand) {
    return (kind == WindowCall.Kind.PERCENTILE_CONT ? call.real(operand) : call).type(operand);
  }

  private static AggregateFunction percentile(String name, WindowCall.Kind kind) {
    return aggregate(name)
        .typed(
            call -> {
              if (call.clauses().order().isEmpty()) {
                throw new TenonException(
                    SqlState.WRONG_OBJECT_TYPE,
                    call.clauses().function().name() + " needs WITHIN GROUP (ORDER BY ...)");
              }
              return withinGroup(call.real(0), 1, percentileType(call, kind, 1));
            })
        .valued(
            call -> call.ordered(kind, call.argument(1), call.argument(0), call.clauses().order()));
  }

  private static AggregateFunction quantile(String name, WindowCall.Kind kind) {
    return aggregate(name)
        .typed(call -> call.real(1).taking(2, 2, percentileType(call, kind, 0)))
        .valued(call -> call.ordered(kind, call.argument(0), call.argument(1), BY_FIRST_ARGUMENT));
  }
}
