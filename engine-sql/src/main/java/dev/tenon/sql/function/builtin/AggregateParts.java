package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.collect.ImmutableList;
import dev.tenon.core.type.Interval;
import dev.tenon.operators.aggregate.Moments;
import dev.tenon.operators.expression.Call;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.apache.calcite.sql.SqlOperator;

/** What the planner wraps round sums and {@link Moments} to make SQL's other aggregates. */
public final class AggregateParts {
  /** The moments of one pair of x and y. */
  public static final SqlOperator MOMENTS =
      scalar("$moments")
          .form(
              takes(DOUBLE, DOUBLE).gives(VARBINARY),
              call -> Call.total(VARBINARY, Moments::ofPairs, call.toArray()))
          .operator();

  /** An interval's months, days and microseconds. */
  public static final ImmutableList<SqlOperator> INTERVAL_PARTS =
      ImmutableList.of(
          part("$months", row -> row.interval(0).months()),
          part("$days", row -> row.interval(0).days()),
          part("$micros", row -> row.interval(0).micros()));

  /** The interval of those three parts. */
  public static final SqlOperator INTERVAL_OF_PARTS =
      scalar("$interval")
          .byRow(
              takes(BIGINT, BIGINT, BIGINT).gives(INTERVAL),
              row -> Interval.of(row.whole(0), row.whole(1), row.whole(2)))
          .operator();

  private AggregateParts() {}

  /** The function that gives a statistical aggregate's value from its summed moments. */
  public static SqlOperator statistic(String name) {
    return switch (name) {
      case "VAR_POP" -> statistic(name, m -> true, m -> m.xx() / m.count());
      case "VAR_SAMP" -> statistic(name, m -> m.count() > 1, m -> m.xx() / (m.count() - 1));
      case "STDDEV_POP" -> statistic(name, m -> true, m -> Math.sqrt(m.xx() / m.count()));
      case "STDDEV_SAMP" ->
          statistic(name, m -> m.count() > 1, m -> Math.sqrt(m.xx() / (m.count() - 1)));
      case "COVAR_POP" -> statistic(name, m -> true, m -> m.xy() / m.count());
      case "COVAR_SAMP" -> statistic(name, m -> m.count() > 1, m -> m.xy() / (m.count() - 1));
      case "CORR" -> statistic(name, m -> m.xx() != 0 && m.yy() != 0, AggregateParts::correlation);
      case "REGR_AVGX" -> statistic(name, m -> true, Moments::meanX);
      case "REGR_AVGY" -> statistic(name, m -> true, Moments::meanY);
      case "REGR_SXX" -> statistic(name, m -> true, Moments::xx);
      case "REGR_SYY" -> statistic(name, m -> true, Moments::yy);
      case "REGR_SXY" -> statistic(name, m -> true, Moments::xy);
      case "REGR_SLOPE" -> statistic(name, m -> m.xx() != 0, m -> m.xy() / m.xx());
      case "REGR_INTERCEPT" ->
          statistic(name, m -> m.xx() != 0, m -> m.meanY() - m.meanX() * m.xy() / m.xx());
      case "REGR_R2" ->
          statistic(name, m -> m.xx() != 0, m -> m.yy() == 0 ? 1 : Math.pow(correlation(m), 2));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static SqlOperator statistic(
      String name, Predicate<Moments> defined, ToDoubleFunction<Moments> value) {
    return scalar("$" + name)
        .with(Nulls.STRICT_OR_UNDEFINED)
        .byRow(
            takes(VARBINARY).gives(DOUBLE),
            row -> {
              Moments moments = Moments.read(row.operands()[0], row.row());
              return defined.test(moments) ? value.applyAsDouble(moments) : null;
            })
        .operator();
  }

  private static SqlOperator part(String name, Row.Body body) {
    return scalar(name).byRow(takes(INTERVAL).gives(BIGINT), body).operator();
  }

  private static double correlation(Moments moments) {
    return Math.max(
        -1, Math.min(1, moments.xy() / moments.xx() * Math.sqrt(moments.xx() / moments.yy())));
  }
}
