package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.DATE;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.TIME;
import static dev.tenon.core.type.DataType.TIMESTAMP;
import static dev.tenon.core.type.DataType.TIMESTAMPTZ;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.math.DoubleMath;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.IntervalParser;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.TimeCasts;
import dev.tenon.operators.expression.time.DateField;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.jspecify.annotations.Nullable;

/** The functions that make and compare dates, times and intervals. */
public final class TimeFamily implements FunctionFamily {

  /** A Monday, so that buckets of whole weeks start on one. */
  private static final long BUCKET_ORIGIN = Dates.day(2000, 1, 3) * Dates.MICROS_PER_DAY;

  private static final List<String> INTERVAL_FIELDS =
      List.of("years", "months", "weeks", "days", "hours", "mins", "secs");

  /** The interval of one unit. */
  private static final ScalarFunction UNIT =
      scalar("$unit").byRow(takes(VARCHAR).gives(INTERVAL), row -> unit(row.text(0)));

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("make_date").byRow(takes(BIGINT, BIGINT, BIGINT).gives(DATE), TimeFamily::date),
        scalar("make_time").byRow(takes(BIGINT, BIGINT, DOUBLE).gives(TIME), row -> time(row, 0)),
        scalar("make_timestamp")
            .byRow(
                takes(BIGINT, BIGINT, BIGINT, BIGINT, BIGINT, DOUBLE).gives(TIMESTAMP),
                row -> date(row).atTime(time(row, 3))),
        scalar("make_interval")
            .with(ScalarFunction.Trait.NAMED_ARGUMENTS)
            .rewrittenBy(TimeFamily::placeFields)
            .byRow(
                takes(BIGINT, BIGINT, BIGINT, BIGINT, BIGINT, BIGINT, DOUBLE).gives(INTERVAL),
                TimeFamily::interval),
        scalar("last_day")
            .byRow(
                takes(TIMESTAMP).gives(DATE),
                row -> YearMonth.from(row.timestamp(0)).atEndOfMonth()),
        scalar("age")
            .rewrittenBy(
                call ->
                    call.size() == 1
                        ? call.call("age", call.cast(call.call("now"), DATE), call.operand(0))
                        : null)
            .byRow(
                takes(TIMESTAMP, TIMESTAMP).gives(INTERVAL),
                row -> age(row.timestamp(0), row.timestamp(1))),
        scalar("justify_interval")
            .byRow(takes(INTERVAL).gives(INTERVAL), row -> justify(row.interval(0).length())),
        scalar("date_add", "dateadd", "timestampadd").rewrittenBy(TimeFamily::asSum),
        scalar("date_diff", "datediff", "timestampdiff")
            .rewrittenBy(call -> DatePartFamily.withUnit(call, "date_diff", 3))
            .form(takes(VARCHAR, TIMESTAMP, TIMESTAMP).gives(BIGINT), TimeFamily::difference),
        scalar("timezone")
            .form(takes(VARCHAR, TIMESTAMP).gives(TIMESTAMPTZ), TimeFamily::atZone)
            .form(takes(VARCHAR, TIMESTAMPTZ).gives(TIMESTAMP), TimeFamily::atZone),
        scalar("date_bin", "time_bucket")
            .byRow(takes(INTERVAL, TIMESTAMP).optional(TIMESTAMP).gives(TIMESTAMP), TimeFamily::bin)
            .byRow(
                takes(INTERVAL, TIMESTAMPTZ).optional(TIMESTAMPTZ).gives(TIMESTAMPTZ),
                row -> bin(row).atOffset(ZoneOffset.UTC)));
  }

  private static Expression atZone(KernelCall call) {
    return TimeCasts.atZone(call.at(1), call.at(0));
  }

  private static Expression difference(KernelCall call) {
    Function<String, DateField> fields = Row.remembering(DateField::named);
    return Row.compute(
        call,
        row -> {
          DateField field = fields.apply(row.text(0));
          return field.boundaries(row.whole(2)) - field.boundaries(row.whole(1));
        });
  }

  /** Takes a time and an interval, or a unit, a count and a time. */
  private static @Nullable SqlNode asSum(CallSyntax call) {
    return switch (call.size()) {
      case 2 -> call.call(SqlStdOperatorTable.PLUS, call.operand(0), call.operand(1));
      case 3 ->
          call.call(
              SqlStdOperatorTable.PLUS,
              call.operand(2),
              call.call(
                  SqlStdOperatorTable.MULTIPLY,
                  call.operand(1),
                  call.call(UNIT, DatePartFamily.unit(call))));
      default -> null;
    };
  }

  /** Gives make_interval all of its operands, in order. */
  private static SqlNode placeFields(CallSyntax call) {
    SqlNode[] fields = new SqlNode[INTERVAL_FIELDS.size()];
    Arrays.fill(fields, SqlLiteral.createExactNumeric("0", call.at()));
    for (int i = 0; i < call.size(); i++) {
      SqlCall named =
          call.operand(i).getKind() == SqlKind.ARGUMENT_ASSIGNMENT
              ? (SqlCall) call.operand(i)
              : null;
      int place = named == null ? i : INTERVAL_FIELDS.indexOf(named.operand(1).toString());
      if (place < 0 || place >= fields.length) {
        throw new TenonException(
            SqlState.UNDEFINED_FUNCTION,
            "make_interval takes " + String.join(", ", INTERVAL_FIELDS));
      }
      fields[place] = named == null ? call.operand(i) : named.operand(0);
    }
    return call.call("make_interval", fields);
  }

  private static LocalDate date(Row row) {
    LocalDate date =
        LocalDate.of(
            Ints.saturatedCast(row.whole(0)),
            Ints.saturatedCast(row.whole(1)),
            Ints.saturatedCast(row.whole(2)));
    Dates.checkDay(date.toEpochDay());
    return date;
  }

  private static LocalTime time(Row row, int first) {
    long micros = micros(row.real(first + 2));
    return LocalTime.of(
        Ints.saturatedCast(row.whole(first)),
        Ints.saturatedCast(row.whole(first + 1)),
        Ints.saturatedCast(micros / Dates.MICROS_PER_SECOND),
        (int) (micros % Dates.MICROS_PER_SECOND) * 1000);
  }

  static long micros(double seconds) {
    return DoubleMath.roundToLong(seconds * Dates.MICROS_PER_SECOND, RoundingMode.HALF_EVEN);
  }

  /** Of years, months, weeks, days, hours, minutes and seconds. */
  private static Interval interval(Row row) {
    long minutes = Math.addExact(Math.multiplyExact(row.whole(4), 60), row.whole(5));
    return Interval.of(
        Math.addExact(Math.multiplyExact(row.whole(0), 12), row.whole(1)),
        Math.addExact(Math.multiplyExact(row.whole(2), 7), row.whole(3)),
        Math.addExact(Math.multiplyExact(minutes, Dates.MICROS_PER_MINUTE), micros(row.real(6))));
  }

  private static Interval unit(String name) {
    Interval unit = IntervalParser.unit(name.toLowerCase(Locale.ROOT));
    if (unit == null) {
      throw new TenonException(SqlState.INVALID_PARAMETER, "'" + name + "' is not a unit of time");
    }
    return unit;
  }

  private static Interval justify(long length) {
    long days = length / Dates.MICROS_PER_DAY;
    return Interval.of(
        days / Interval.DAYS_PER_MONTH,
        days % Interval.DAYS_PER_MONTH,
        length % Dates.MICROS_PER_DAY);
  }

  /** Subtracts field by field. Days are borrowed from the earlier date's month. */
  private static Interval age(LocalDateTime end, LocalDateTime start) {
    if (end.isBefore(start)) {
      return age(/* end= */ start, /* start= */ end).negate();
    }
    long micros = (end.toLocalTime().toNanoOfDay() - start.toLocalTime().toNanoOfDay()) / 1000;
    int days = end.getDayOfMonth() - start.getDayOfMonth() - (micros < 0 ? 1 : 0);
    int months =
        12 * (end.getYear() - start.getYear()) + end.getMonthValue() - start.getMonthValue();
    return Interval.of(
        days < 0 ? months - 1 : months,
        days < 0 ? days + start.toLocalDate().lengthOfMonth() : days,
        Math.floorMod(micros, Dates.MICROS_PER_DAY));
  }

  private static LocalDateTime bin(Row row) {
    Interval width = row.interval(0);
    Row.require(
        width.months() == 0 && width.length() > 0,
        "a bin must be above zero and have no months; use date_trunc for those");
    return Dates.dateTime(
        Dates.checkMicros(
            row.whole(1)
                - Math.floorMod(row.whole(1) - row.wholeOr(2, BUCKET_ORIGIN), width.length())));
  }
}
