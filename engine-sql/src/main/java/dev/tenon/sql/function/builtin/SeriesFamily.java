package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.DATE;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.TIMESTAMP;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;

/** The function that gives rows. */
public final class SeriesFamily implements FunctionFamily {

  public static final String NAME = "generate_series";

  private static final Pattern GIVING_ROWS =
      Pattern.compile("(?i)generate_series|unnest|jsonb?_(array_elements(_text)?|object_keys)");

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar(NAME)
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .with(ScalarFunction.Trait.RETURNS_SET)
            .with(Nulls.NEVER)
            .form(
                SeriesFamily::types,
                call -> {
                  throw TenonException.unsupported(NAME + " in this place");
                }));
  }

  /** Whether a call, as it was parsed, is one of this function or of another that gives rows. */
  public static boolean isCalledBy(SqlCall call) {
    return call.getOperator() instanceof SqlFunction
        && GIVING_ROWS.matcher(call.getOperator().getName()).matches();
  }

  private static Signature types(CallTypes call) {
    call.checkCount(2, 3);
    boolean temporal =
        call.arguments().stream().anyMatch(argument -> !Casts.isNumber(argument.typeOr(INTEGER)));
    DataType type =
        call.common(
            call.arguments().stream()
                .limit(temporal ? 2 : 3)
                .map(argument -> argument.typeOr(temporal ? DATE : INTEGER))
                .toList());
    if (!temporal) {
      call.require(!type.isFloating());
      return new Signature(Collections.nCopies(call.size(), type), type);
    }
    call.require(Casts.isDateOrTimestamp(type) && call.at(2).typeOr(INTERVAL).equals(INTERVAL));
    DataType timestamp = Casts.commonType(type, TIMESTAMP);
    return new Signature(List.of(timestamp, timestamp, INTERVAL), timestamp);
  }
}
