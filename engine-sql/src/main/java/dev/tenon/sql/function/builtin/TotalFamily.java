package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.sql.function.AggregateFunction.aggregate;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.function.AggregateCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.AggregateFunction.Trait;
import dev.tenon.sql.function.AggregateTypes;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.ArithmeticTypes;
import dev.tenon.sql.typing.Types;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Counts, sums, averages and extremes. */
public final class TotalFamily implements FunctionFamily {
  @Override
  public List<ScalarFunction> functions() {
    return List.of();
  }

  @Override
  public List<AggregateFunction> aggregates() {
    return List.of(
        aggregate("count")
            .with(Trait.NEVER_NULL, Trait.COUNTS_ROWS)
            .typed(
                call -> call.taking(0, call.clauses().distinct() ? Integer.MAX_VALUE : 1, BIGINT))
            .valued(call -> call.count(counted(call))),
        aggregate("count_if")
            .with(Trait.NEVER_NULL)
            .typed(call -> call.truth(0).taking(1, 1, BIGINT))
            .valued(call -> call.count(call.onlyIf(call.argument(0), call.one()))),
        aggregate("sum")
            .with(Trait.ADDS_UP)
            .typed(TotalFamily::sumType)
            .valued(call -> sum(call, call.argument(0), call.type())),
        aggregate("avg")
            .with(Trait.DIVIDES)
            .typed(TotalFamily::averageType)
            .valued(TotalFamily::average),
        extreme(aggregate("min"), Aggregation.Kind.MIN),
        extreme(aggregate("max"), Aggregation.Kind.MAX),
        extreme(aggregate("bool_and", "every").typed(TotalFamily::truthType), Aggregation.Kind.MIN),
        extreme(aggregate("bool_or", "some").typed(TotalFamily::truthType), Aggregation.Kind.MAX),
        aggregate("grouping", "grouping_id")
            .with(Trait.NEVER_NULL, Trait.GROUPING)
            .typed(call -> call.taking(1, Long.SIZE - 1, BIGINT)));
  }

  private static RexNode counted(AggregateCall call) {
    int arguments = call.clauses().arguments();
    if (arguments > 1) {
      return call.apply(
          PlannerFunctions.ROW_KEY, VARBINARY, call.call().getOperands().subList(0, arguments));
    }
    return arguments == 0 ? call.one() : call.argument(0);
  }

  private static AggregateFunction extreme(AggregateFunction function, Aggregation.Kind kind) {
    return function.valued(call -> call.fold(kind, call.argument(0), call.type()));
  }

  private static DataType truthType(AggregateTypes call) {
    return call.truth(0).taking(1, 1, BOOLEAN);
  }

  /** The type of the one argument, which must be a number or an interval. */
  private static DataType summand(AggregateTypes call) {
    DataType type = call.type(0).isCharacter() ? call.argument(0).typeOr(BIGINT) : call.type(0);
    return call.expect(0, type, own -> Casts.isNumber(own) || own.equals(INTERVAL))
        .taking(1, 1, type);
  }

  private static DataType sumType(AggregateTypes call) {
    DataType type = summand(call);
    return type.isInteger() && type.kind() != TypeKind.BIGINT ? BIGINT : widest(type);
  }

  private static DataType averageType(AggregateTypes call) {
    DataType type = summand(call);
    return ExactNumbers.isExact(type) ? ArithmeticTypes.average(type) : widest(type);
  }

  private static DataType widest(DataType type) {
    if (ExactNumbers.isExact(type)) {
      return DataType.decimal(DataType.MAX_DECIMAL_DIGITS, type.scale());
    }
    return type.isFloating() ? DOUBLE : type;
  }

  /** With no rows the sum is NULL, so the count of zero never divides. */
  private static RexNode average(AggregateCall call) {
    RexNode value = call.argument(0);
    RexNode sum = sum(call, value, widest(Types.toDataType(value.getType())));
    return call.apply(SqlStdOperatorTable.DIVIDE, call.type(), List.of(sum, call.count(value)));
  }

  /** An interval's months, days and microseconds are added up apart. */
  private static RexNode sum(AggregateCall call, RexNode value, DataType total) {
    if (!total.equals(INTERVAL)) {
      return call.fold(Aggregation.Kind.SUM, value, total);
    } else if (call.clauses().distinct()) {
      throw TenonException.unsupported("a sum or an average of DISTINCT intervals");
    }
    SqlOperator whole =
        scalar("$interval")
            .byRow(
                takes(BIGINT, BIGINT, BIGINT).gives(INTERVAL),
                row -> Interval.of(row.whole(0), row.whole(1), row.whole(2)))
            .operator();
    return call.apply(
        whole,
        total,
        Stream.of(
                part("$months", row -> row.interval(0).months()),
                part("$days", row -> row.interval(0).days()),
                part("$micros", row -> row.interval(0).micros()))
            .map(part -> sum(call, call.apply(part, BIGINT, List.of(value)), BIGINT))
            .toList());
  }

  private static SqlOperator part(String name, Row.Body body) {
    return scalar(name).byRow(takes(INTERVAL).gives(BIGINT), body).operator();
  }
}
