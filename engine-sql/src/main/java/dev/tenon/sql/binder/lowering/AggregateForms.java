package dev.tenon.sql.binder.lowering;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.builtin.AggregateParts;
import dev.tenon.sql.function.builtin.PlannerFunctions;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.relational.Analytic;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * Builds SQL's aggregates from the engine's few, for a group or for a window. AVG is a sum over a
 * count, FILTER makes an argument NULL, and the statistics are all functions of one sum of moments.
 */
final class AggregateForms {
  private final Columns columns;
  private final Engine engine;
  private final RexCall call;
  private final Analytic analytic;
  private final List<RexNode> operands;
  private final DataType type;

  /** Computes the engine's aggregates, and returns their values. */
  interface Engine {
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

  private AggregateForms(Columns columns, Engine engine, RexCall call) {
    this.columns = columns;
    this.engine = engine;
    this.call = call;
    this.analytic = requireNonNull(Analytic.of(call.getOperator()));
    this.operands = call.getOperands();
    this.type = Types.toDataType(call.getType());
  }

  /** Takes a call whose operands are over the query's columns. */
  static RexNode lower(Columns columns, Engine engine, RexCall call) {
    return new AggregateForms(columns, engine, call).lower();
  }

  private RexNode lower() {
    String name = analytic.function();
    RexNode one = columns.bigint(1);
    RexNode first = analytic.arguments() == 0 ? one : operands.get(0);
    SortKey ascending = new SortKey(0, false, false);
    return switch (name) {
      case "COUNT" ->
          count(
              analytic.arguments() > 1
                  ? function(
                      PlannerFunctions.ROW_KEY,
                      DataType.VARBINARY,
                      operands.subList(0, analytic.arguments()))
                  : first);
      case "COUNT_IF" -> count(columns.onlyIf(first, one));
      case "REGR_COUNT" -> count(moments());
      case "SUM" -> sum(first, type);
      // With no rows the sum is NULL, so the count of zero never divides.
      case "AVG" ->
          columns.call(
              call.getType(), SqlStdOperatorTable.DIVIDE, sum(first, totalOf(first)), count(first));
      case "MIN", "BOOL_AND" -> engine.fold(Aggregation.Kind.MIN, filtered(first), type, false);
      case "MAX", "BOOL_OR" -> engine.fold(Aggregation.Kind.MAX, filtered(first), type, false);
      case "ANY_VALUE", "FIRST", "LAST" ->
          pick(first, name.equals("LAST"), name.equals("ANY_VALUE") || analytic.ignoresNulls());
      case "ARG_MIN", "ARG_MAX" ->
          ordered(
              WindowCall.Kind.PICK,
              columns.onlyIf(columns.test(SqlStdOperatorTable.IS_NOT_NULL, first), operands.get(1)),
              first,
              List.of(new SortKey(1, name.equals("ARG_MAX"), false)));
      case "STRING_AGG" -> concatenation(first);
      case "MEDIAN" ->
          ordered(
              type.isFloating() ? WindowCall.Kind.PERCENTILE_CONT : WindowCall.Kind.PERCENTILE_DISC,
              first,
              columns.rex().makeApproxLiteral(new BigDecimal("0.5")),
              List.of(ascending));
      case "MODE" ->
          ordered(
              WindowCall.Kind.MODE,
              operands.get(0),
              one,
              analytic.order().isEmpty() ? List.of(ascending) : analytic.order());
      case "PERCENTILE_CONT", "PERCENTILE_DISC" ->
          ordered(WindowCall.Kind.valueOf(name), operands.get(1), first, analytic.order());
      case "QUANTILE_CONT", "QUANTILE_DISC" ->
          ordered(
              WindowCall.Kind.valueOf(name.replace("QUANTILE", "PERCENTILE")),
              first,
              operands.get(1),
              List.of(ascending));
      default ->
          function(
              AggregateParts.statistic(name),
              type,
              List.of(
                  engine.fold(
                      Aggregation.Kind.MOMENTS,
                      filtered(moments()),
                      DataType.VARBINARY,
                      analytic.distinct())));
    };
  }

  private RexNode filtered(RexNode value) {
    return analytic.filter() < 0 ? value : columns.onlyIf(operands.get(analytic.filter()), value);
  }

  private RexNode count(RexNode value) {
    return engine.fold(
        Aggregation.Kind.COUNT, filtered(value), DataType.BIGINT, analytic.distinct());
  }

  private static DataType totalOf(RexNode value) {
    DataType values = Types.toDataType(value.getType());
    return values.isFloating()
        ? DataType.DOUBLE
        : values.equals(DataType.INTERVAL)
            ? values
            : DataType.decimal(DataType.MAX_DECIMAL_DIGITS, values.scale());
  }

  private RexNode sum(RexNode value, DataType total) {
    if (!total.equals(DataType.INTERVAL)) {
      return engine.fold(Aggregation.Kind.SUM, filtered(value), total, analytic.distinct());
    } else if (analytic.distinct()) {
      throw TenonException.unsupported("a sum or an average of DISTINCT intervals");
    }
    return function(
        AggregateParts.INTERVAL_OF_PARTS,
        total,
        AggregateParts.INTERVAL_PARTS.stream()
            .map(part -> sum(function(part, DataType.BIGINT, List.of(value)), DataType.BIGINT))
            .toList());
  }

  /** Of two arguments, the first is y and the second x. */
  private RexNode moments() {
    return function(
        AggregateParts.MOMENTS,
        DataType.VARBINARY,
        List.of(operands.get(analytic.arguments() - 1), operands.get(0)));
  }

  private RexNode pick(RexNode value, boolean last, boolean skipsNulls) {
    if (analytic.order().isEmpty()) {
      if (!analytic.function().equals("ANY_VALUE")) {
        throw TenonException.unsupported(analytic.function() + " without an ORDER BY of its own");
      }
      return engine.fold(Aggregation.Kind.ANY_VALUE, filtered(value), type, false);
    }
    List<SortKey> order =
        analytic.order().stream().map(key -> last ? key.reversed() : key).toList();
    return ordered(WindowCall.Kind.PICK, skipsNulls ? value : columns.bigint(1), value, order);
  }

  private RexNode concatenation(RexNode text) {
    RexNode separator = analytic.arguments() > 1 ? operands.get(1) : columns.rex().makeLiteral(",");
    List<SortKey> order =
        analytic.order().isEmpty() && analytic.distinct() ? SortKey.leading(1) : analytic.order();
    RexNode value = text.isA(SqlKind.CAST) ? Expressions.operands(text).get(0) : text;
    if (analytic.distinct()
        && !List.of(value, text).contains(operands.get(order.get(0).column()))) {
      throw new TenonException(
          SqlState.GROUPING_ERROR, "with DISTINCT, an aggregate must be ordered by its argument");
    }
    return ordered(WindowCall.Kind.STRING_AGG, text, separator, order);
  }

  /** The keys are positions among the call's operands. */
  private RexNode ordered(WindowCall.Kind kind, RexNode value, RexNode extra, List<SortKey> order) {
    List<RexNode> arguments = new ArrayList<>(List.of(filtered(value), extra));
    List<SortKey> keys = new ArrayList<>();
    for (SortKey key : order) {
      keys.add(new SortKey(arguments.size(), key.descending(), key.nullsFirst()));
      arguments.add(operands.get(key.column()));
    }
    return engine.ordered(
        kind, arguments, keys, type, analytic.distinct() && kind != WindowCall.Kind.PICK);
  }

  private RexNode function(SqlOperator operator, DataType result, List<RexNode> arguments) {
    return columns.call(columns.relType(result), operator, arguments.toArray(RexNode[]::new));
  }
}
