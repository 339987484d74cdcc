package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.number.NumberFunctions;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.ArithmeticTypes;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.math.RoundingMode;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.jspecify.annotations.Nullable;

/** The functions of numbers that keep their operand's kind of type. */
public final class NumberFamily implements FunctionFamily {

  public static final ScalarFunction ABS =
      scalar("abs")
          .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
          .form(
              call -> new Signature(List.of(number(call, 1)), number(call, 1)),
              call -> NumberFunctions.abs(call.at(0)));

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        ABS,
        StandardOperators.of(SqlKind.MOD),
        scalar("sign")
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .form(NumberFamily::signTypes, call -> NumberFunctions.sign(call.at(0))),
        rounding(scalar("round"), RoundingMode.HALF_UP, 2),
        rounding(scalar("trunc", "truncate"), RoundingMode.DOWN, 2),
        rounding(scalar("floor"), RoundingMode.FLOOR, 1),
        rounding(scalar("ceil", "ceiling"), RoundingMode.CEILING, 1));
  }

  /** The type of a first operand that must be a number. */
  private static DataType number(CallTypes call, int mostOperands) {
    call.checkCount(1, mostOperands);
    DataType type = call.at(0).typeOr(DOUBLE);
    call.require(Casts.isNumber(type));
    return type;
  }

  private static Signature signTypes(CallTypes call) {
    DataType type = number(call, 1);
    return new Signature(List.of(type), type.isFloating() ? type : INTEGER);
  }

  private static ScalarFunction rounding(
      ScalarFunction function, RoundingMode mode, int mostOperands) {
    return function
        .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
        .form(
            call -> roundingTypes(call, mostOperands),
            call ->
                call.size() == 1
                    ? NumberFunctions.round(call.type(), mode, call.at(0))
                    : NumberFunctions.round(call.type(), mode, call.at(0), call.at(1)));
  }

  private static @Nullable Signature roundingTypes(CallTypes call, int mostOperands) {
    DataType type = number(call, mostOperands);
    DataType result = type;
    if (type.kind() == TypeKind.DECIMAL) {
      int scale = call.size() == 1 ? 0 : call.at(1).placesOr(type.scale());
      result = ArithmeticTypes.decimal(Casts.integerDigits(type) + 1, scale);
    }
    return takes(type).optional(BIGINT).gives(result).resolve(call);
  }
}
