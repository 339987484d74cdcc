package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.TimeCasts;
import dev.tenon.operators.expression.cast.TryCast;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.List;

/** The conversions, whose result has a type that the statement or a column names. */
public final class CastFunctions {
  /** The conversion of a value for storing in a column. Unlike CAST, it never cuts text short. */
  public static final ScalarFunction ASSIGN =
      scalar("assign").form(CastFunctions::types, call -> Casts.assign(call.at(0), call.type()));

  public static final ScalarFunction TRY_CAST =
      scalar("try_cast")
          .with(Nulls.STRICT_OR_UNDEFINED)
          .form(CastFunctions::castTypes, call -> new TryCast(call.at(0), call.type()));

  /** A time, rounded to the digits of a second that its second operand gives. */
  public static final ScalarFunction ROUND_SECONDS =
      scalar("round_seconds")
          .form(
              call -> new Signature(call.ownTypes(), call.ownTypes().get(0)),
              call -> TimeCasts.roundSeconds(call.at(0), call.at(1)));

  private CastFunctions() {}

  static Signature castTypes(CallTypes call) {
    Signature signature = types(call);
    // Building the conversion refuses a pair of types that has none.
    Casts.cast(new ColumnReference(0, call.at(0).typeOr(signature.result())), signature.result());
    return signature;
  }

  private static Signature types(CallTypes call) {
    DataType target = call.target();
    if (target == null) {
      throw call.mismatch();
    }
    Argument value = call.at(0);
    return new Signature(List.of(value.typeOr(value.text() == null ? target : VARCHAR)), target);
  }
}
