package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.DATE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.TIME;
import static dev.tenon.core.type.DataType.TIMESTAMP;
import static dev.tenon.core.type.DataType.TIMESTAMPTZ;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.IntervalParser;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.time.CurrentTimestamp;
import dev.tenon.operators.expression.time.DateField;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.Volatility;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** The statement's time, and the functions that take dates and times apart. */
public final class DatePartFamily implements FunctionFamily {

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("now")
            .with(Volatility.STABLE)
            .form(takes().gives(TIMESTAMPTZ), call -> new CurrentTimestamp()),
        scalar("extract", "date_part")
            .rewrittenBy(call -> withUnit(call, "extract", 2))
            .form(
                call -> takes(VARCHAR, temporal(call, 1)).gives(field(call).type()).resolve(call),
                call -> field(call).extract(call.at(1))),
        scalar("date_trunc")
            .rewrittenBy(call -> withUnit(call, "date_trunc", 2))
            .form(DatePartFamily::truncatedTypes, call -> field(call).truncate(call.at(1))),
        scalar("date")
            .rewrittenBy(call -> call.size() == 1 ? call.cast(call.operand(0), DATE) : null),
        part(DateField.YEAR, "year"),
        part(DateField.QUARTER, "quarter"),
        part(DateField.MONTH, "month"),
        part(DateField.DAY, "day", "dayofmonth"),
        part(DateField.HOUR, "hour"),
        part(DateField.MINUTE, "minute"),
        part(DateField.SECOND, "second"),
        extracted("week", "WEEK"),
        extracted("dayofweek", "DOW"),
        extracted("isodow", "ISODOW"),
        extracted("dayofyear", "DOY"),
        extracted("epoch", "EPOCH"));
  }

  private static ScalarFunction part(DateField field, String... names) {
    return scalar(names)
        .form(
            call -> takes(temporal(call, 0)).gives(field.type()).resolve(call),
            call -> field.extract(call.at(0)));
  }

  private static ScalarFunction extracted(String name, String field) {
    return scalar(name)
        .rewrittenBy(
            call ->
                call.size() == 1 ? call.call("extract", call.text(field), call.operand(0)) : null);
  }

  /** The call with its first operand as text, if that is a bare unit such as {@code day}. */
  static @Nullable SqlNode withUnit(CallSyntax call, String name, int operands) {
    if (call.size() != operands) {
      return null;
    }
    SqlNode[] arguments = call.operands().toArray(SqlNode[]::new);
    arguments[0] = unit(call);
    return call.call(name, arguments);
  }

  static SqlNode unit(CallSyntax call) {
    return call.operand(0) instanceof SqlIdentifier unit
            && unit.isSimple()
            && IntervalParser.unit(unit.getSimple()) != null
        ? call.text(unit.getSimple())
        : call.operand(0);
  }

  /** The type in which an operand's parts are read. */
  private static DataType temporal(CallTypes call, int operand) {
    DataType type = call.at(operand).typeOr(TIMESTAMP);
    return Set.of(DATE, TIME, INTERVAL, TIMESTAMPTZ).contains(type) ? type : TIMESTAMP;
  }

  private static @Nullable Signature truncatedTypes(CallTypes call) {
    field(call);
    DataType type = temporal(call, 1).equals(TIMESTAMPTZ) ? TIMESTAMPTZ : TIMESTAMP;
    return takes(VARCHAR, type).gives(type).resolve(call);
  }

  private static DateField field(CallTypes call) {
    return field(call.at(0).text());
  }

  private static DateField field(KernelCall call) {
    return field(call.at(0) instanceof Constant constant ? (String) constant.value() : null);
  }

  private static DateField field(@Nullable String name) {
    if (name == null) {
      throw TenonException.unsupported("a part of a date that is not a string literal");
    }
    return DateField.named(name);
  }
}
