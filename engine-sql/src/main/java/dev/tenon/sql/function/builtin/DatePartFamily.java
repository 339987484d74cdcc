package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.DATE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.TIME;
import static dev.tenon.core.type.DataType.TIMESTAMP;
import static dev.tenon.core.type.DataType.TIMESTAMPTZ;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.text.IntervalParser;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.SessionZone;
import dev.tenon.operators.expression.time.CurrentTimestamp;
import dev.tenon.operators.expression.time.DateField;
import dev.tenon.operators.expression.time.VaryingField;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.Volatility;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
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
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .rewrittenBy(call -> withUnit(call, "extract", 2))
            .form(
                DatePartFamily::extractedTypes,
                call -> byField(call, (field, operands) -> field.extract(operands.get(1)))),
        scalar("date_trunc")
            .rewrittenBy(call -> withUnit(call, "date_trunc", Math.max(2, call.size())))
            .form(
                DatePartFamily::truncatedTypes,
                call ->
                    byField(
                        call,
                        (field, operands) ->
                            field.truncate(
                                operands.get(1),
                                operands.size() > 2 ? operands.get(2) : new SessionZone()))),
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
        .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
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

  /** A field that is not a literal gives the type of EPOCH, which holds every other's values. */
  private static @Nullable Signature extractedTypes(CallTypes call) {
    String name = call.at(0).text();
    DateField field = name == null ? DateField.EPOCH : DateField.named(name);
    return takes(VARCHAR, temporal(call, 1)).gives(field.type()).resolve(call);
  }

  /** With a zone, the value is an instant. */
  private static @Nullable Signature truncatedTypes(CallTypes call) {
    String name = call.at(0).text();
    if (name != null) {
      DateField.named(name);
    }
    DataType type =
        call.size() > 2 || temporal(call, 1).equals(TIMESTAMPTZ) ? TIMESTAMPTZ : TIMESTAMP;
    return takes(VARCHAR, type).optional(VARCHAR).gives(type).resolve(call);
  }

  private static Expression byField(
      KernelCall call, BiFunction<DateField, List<Expression>, Expression> kernel) {
    return call.at(0) instanceof Constant constant && constant.value() instanceof String name
        ? kernel.apply(DateField.named(name), call.operands())
        : new VaryingField(call.type(), call.operands(), kernel);
  }
}
