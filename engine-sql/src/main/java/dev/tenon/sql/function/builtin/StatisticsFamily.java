package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.sql.function.AggregateFunction.aggregate;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.aggregate.Moments;
import dev.tenon.operators.expression.Call;
import dev.tenon.sql.function.AggregateCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.AggregateFunction.Trait;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperator;

/** Variance, correlation and regression, which are all functions of one sum of {@link Moments}. */
public final class StatisticsFamily implements FunctionFamily {
  private static final SqlOperator MOMENTS =
      scalar("$moments")
          .form(
              takes(DOUBLE, DOUBLE).gives(VARBINARY),
              call -> Call.total(VARBINARY, Moments::ofPairs, call.toArray()))
          .operator();

  @Override
  public List<ScalarFunction> functions() {
    return List.of();
  }

  @Override
  public List<AggregateFunction> aggregates() {
    return List.of(
        statistic(1, m -> true, m -> m.xx() / m.count(), "var_pop"),
        statistic(1, m -> m.count() > 1, m -> m.xx() / (m.count() - 1), "var_samp", "variance"),
        statistic(1, m -> true, m -> Math.sqrt(m.xx() / m.count()), "stddev_pop"),
        statistic(
            1,
            m -> m.count() > 1,
            m -> Math.sqrt(m.xx() / (m.count() - 1)),
            "stddev_samp",
            "stddev"),
        statistic(2, m -> true, m -> m.xy() / m.count(), "covar_pop"),
        statistic(2, m -> m.count() > 1, m -> m.xy() / (m.count() - 1), "covar_samp"),
        statistic(2, m -> m.xx() != 0 && m.yy() != 0, StatisticsFamily::correlation, "corr"),
        statistic(2, m -> true, Moments::meanX, "regr_avgx"),
        statistic(2, m -> true, Moments::meanY, "regr_avgy"),
        statistic(2, m -> true, Moments::xx, "regr_sxx"),
        statistic(2, m -> true, Moments::yy, "regr_syy"),
        statistic(2, m -> true, Moments::xy, "regr_sxy"),
        statistic(2, m -> m.xx() != 0, m -> m.xy() / m.xx(), "regr_slope"),
        statistic(
            2, m -> m.xx() != 0, m -> m.meanY() - m.meanX() * m.xy() / m.xx(), "regr_intercept"),
        statistic(
            2, m -> m.xx() != 0, m -> m.yy() == 0 ? 1 : Math.pow(correlation(m), 2), "regr_r2"),
        aggregate("regr_count")
            .with(Trait.NEVER_NULL)
            .typed(call -> call.real(0).real(1).taking(2, 2, BIGINT))
            .valued(call -> call.count(moments(call))));
  }

  private static AggregateFunction statistic(
      int arguments, Predicate<Moments> defined, ToDoubleFunction<Moments> value, String... names) {
    SqlOperator finish =
        scalar("$" + names[0])
            .with(Nulls.STRICT_OR_UNDEFINED)
            .byRow(
                takes(VARBINARY).gives(DOUBLE),
                row -> {
                  Moments moments = Moments.read(row.operands()[0], row.row());
                  return defined.test(moments) ? value.applyAsDouble(moments) : null;
                })
            .operator();
    return aggregate(names)
        .typed(call -> call.real(0).real(arguments - 1).taking(arguments, arguments, DOUBLE))
        .valued(
            call ->
                call.apply(
                    finish,
                    DOUBLE,
                    List.of(call.fold(Aggregation.Kind.MOMENTS, moments(call), VARBINARY))));
  }

  /** The moments of one row. Of two arguments, the first is y and the second x. */
  private static RexNode moments(AggregateCall call) {
    return call.apply(
        MOMENTS,
        VARBINARY,
        List.of(call.argument(call.clauses().arguments() - 1), call.argument(0)));
  }

  private static double correlation(Moments moments) {
    return Math.max(
        -1, Math.min(1, moments.xy() / moments.xx() * Math.sqrt(moments.xx() / moments.yy())));
  }
}
