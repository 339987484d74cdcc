package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.DATE;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.TIME;
import static dev.tenon.core.type.DataType.TIMESTAMP;
import static dev.tenon.core.type.DataType.TIMESTAMPTZ;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.TimeZones;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.SessionZone;
import dev.tenon.operators.expression.format.NumberPattern;
import dev.tenon.operators.expression.format.TimePattern;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The functions that write numbers and times by a pattern, and read times by one. */
public final class FormatFamily implements FunctionFamily {

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("to_char")
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .byRow(FormatFamily::numberTypes, row -> NumberPattern.format(number(row), row.text(1)))
            .form(FormatFamily::timeTypes, call -> format(TimePattern::ofToChar, call)),
        scalar("strftime")
            .form(
                takes(TIMESTAMP, VARCHAR).gives(VARCHAR),
                call -> format(TimePattern::ofStrftime, call)),
        scalar("strptime")
            .form(
                takes(VARCHAR, VARCHAR).gives(TIMESTAMP),
                call -> parse(TimePattern::ofStrftime, call)),
        scalar("to_date")
            .form(takes(VARCHAR, VARCHAR).gives(DATE), call -> parse(TimePattern::ofToChar, call)),
        scalar("to_timestamp")
            .byRow(
                takes(DOUBLE).gives(TIMESTAMPTZ),
                row ->
                    Dates.dateTime(Dates.checkMicros(TimeFamily.micros(row.real(0))))
                        .atOffset(ZoneOffset.UTC))
            .form(
                takes(VARCHAR, VARCHAR).gives(TIMESTAMPTZ),
                call -> parse(TimePattern::ofToChar, call)),
        scalar("dayname")
            .byRow(
                takes(TIMESTAMP).gives(VARCHAR),
                row -> TimePattern.name(row.timestamp(0).getDayOfWeek())),
        scalar("monthname")
            .byRow(
                takes(TIMESTAMP).gives(VARCHAR),
                row -> TimePattern.name(row.timestamp(0).getMonth())));
  }

  private static @Nullable Signature numberTypes(CallTypes call) {
    DataType type = call.at(0).typeOr(DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 18));
    return Casts.isNumber(type) ? takes(type, VARCHAR).gives(VARCHAR).resolve(call) : null;
  }

  private static BigDecimal number(Row row) {
    if (!row.operands()[0].type().isFloating()) {
      return ExactNumbers.get(row.operands()[0], row.row());
    }
    Row.require(Double.isFinite(row.real(0)), "to_char needs a finite number");
    return BigDecimal.valueOf(row.real(0));
  }

  private static @Nullable Signature timeTypes(CallTypes call) {
    DataType type = call.at(0).typeOr(TIMESTAMP);
    return takes(type.hasSeconds() ? type : TIMESTAMP, VARCHAR).gives(VARCHAR).resolve(call);
  }

  private static Expression format(Function<String, TimePattern> compiler, KernelCall call) {
    Function<String, TimePattern> patterns = Row.remembering(compiler);
    if (call.at(0).type().equals(TIMESTAMPTZ)) {
      Function<String, ZoneId> zones = Row.remembering(TimeZones::named);
      return Row.compute(
          new KernelCall(VARCHAR, List.of(call.at(0), call.at(1), new SessionZone())),
          row ->
              patterns
                  .apply(row.text(1))
                  .format(
                      row.timestamp(0)
                          .atOffset(ZoneOffset.UTC)
                          .atZoneSameInstant(zones.apply(row.text(2)))));
    }
    boolean timeOfDay = call.at(0).type().equals(TIME);
    return Row.compute(
        call,
        row ->
            timeOfDay
                ? patterns.apply(row.text(1)).format(row.timestamp(0).toLocalTime())
                : patterns.apply(row.text(1)).format(row.timestamp(0)));
  }

  private static Expression parse(Function<String, TimePattern> compiler, KernelCall call) {
    Function<String, TimePattern> patterns = Row.remembering(compiler);
    return Casts.cast(
        Row.compute(
            new KernelCall(TIMESTAMP, call.operands()),
            row -> patterns.apply(row.text(1)).parse(row.text(0))),
        call.type());
  }
}
