package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.base.Ascii;
import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.expression.number.NumberFunctions;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.TypeRule;
import dev.tenon.sql.function.Volatility;
import java.math.BigInteger;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleUnaryOperator;

/** The functions of floating-point numbers, and those of whole numbers and their bits. */
public final class MathFamily implements FunctionFamily {

  private static final TypeRule ONE_REAL = takes(DOUBLE).gives(DOUBLE);
  private static final TypeRule TWO_REALS = takes(DOUBLE, DOUBLE).gives(DOUBLE);
  private static final TypeRule TEST = takes(DOUBLE).gives(BOOLEAN);
  private static final TypeRule TWO_WHOLES = takes(BIGINT, BIGINT).gives(BIGINT);

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("power", "pow", "^")
            .form(TWO_REALS, call -> NumberFunctions.power(call.at(0), call.at(1))),
        scalar("sqrt").form(ONE_REAL, call -> NumberFunctions.sqrt(call.at(0))),
        scalar("exp").form(ONE_REAL, call -> NumberFunctions.exp(call.at(0))),
        scalar("ln").form(ONE_REAL, call -> NumberFunctions.logarithm(Math::log, call.at(0))),
        scalar("log10").form(ONE_REAL, call -> NumberFunctions.logarithm(Math::log10, call.at(0))),
        scalar("log2").byRow(ONE_REAL, row -> logarithm(2, row.real(0))),
        scalar("log")
            .byRow(ONE_REAL, row -> logarithm(10, row.real(0)))
            .byRow(TWO_REALS, row -> logarithm(row.real(0), row.real(1))),
        real("sin", Math::sin),
        real("cos", Math::cos),
        real("tan", Math::tan),
        real("cot", x -> 1 / Math.tan(x)),
        real("asin", Math::asin),
        real("acos", Math::acos),
        real("atan", Math::atan),
        real("sinh", Math::sinh),
        real("cosh", Math::cosh),
        real("tanh", Math::tanh),
        real("cbrt", Math::cbrt),
        real("degrees", Math::toDegrees),
        real("radians", Math::toRadians),
        scalar("pi").form(takes().gives(DOUBLE), call -> new Constant(DOUBLE, Math.PI)),
        scalar("atan2").byRow(TWO_REALS, row -> Math.atan2(row.real(0), row.real(1))),
        scalar("isnan").byRow(TEST, row -> Double.isNaN(row.real(0))),
        scalar("isinf").byRow(TEST, row -> Double.isInfinite(row.real(0))),
        scalar("isfinite").byRow(TEST, row -> Double.isFinite(row.real(0))),
        scalar("width_bucket")
            .byRow(takes(DOUBLE, DOUBLE, DOUBLE, BIGINT).gives(BIGINT), MathFamily::bucket),
        scalar("gcd").byRow(TWO_WHOLES, MathFamily::gcd),
        scalar("lcm").byRow(TWO_WHOLES, MathFamily::lcm),
        scalar("div")
            .form(TWO_WHOLES, call -> Arithmetic.DIVIDE.of(BIGINT, call.at(0), call.at(1))),
        scalar("&").byRow(TWO_WHOLES, row -> row.whole(0) & row.whole(1)),
        scalar("|").byRow(TWO_WHOLES, row -> row.whole(0) | row.whole(1)),
        scalar("xor").byRow(TWO_WHOLES, row -> row.whole(0) ^ row.whole(1)),
        scalar("<<")
            .byRow(
                TWO_WHOLES,
                row -> BigInteger.valueOf(row.whole(0)).shiftLeft(shift(row)).longValueExact()),
        scalar(">>").byRow(TWO_WHOLES, row -> row.whole(0) >> shift(row)),
        scalar("random", "rand")
            .with(Volatility.VOLATILE)
            .byRow(takes().gives(DOUBLE), row -> ThreadLocalRandom.current().nextDouble()),
        scalar("gen_random_uuid", "uuid")
            .with(Volatility.VOLATILE)
            .byRow(takes().gives(DataType.UUID), row -> UUID.randomUUID()));
  }

  private static ScalarFunction real(String name, DoubleUnaryOperator function) {
    return scalar(name)
        .byRow(
            ONE_REAL,
            row -> {
              double value = function.applyAsDouble(row.real(0));
              if (Double.isNaN(value) && !Double.isNaN(row.real(0))) {
                throw new TenonException(
                    SqlState.NUMBER_OUT_OF_RANGE,
                    ValueFormatter.format(row.real(0))
                        + " is out of range for "
                        + Ascii.toUpperCase(name));
              }
              return value;
            });
  }

  private static long lcm(Row row) {
    long divisor = gcd(row);
    return divisor == 0
        ? 0
        : Math.absExact(Math.multiplyExact(row.whole(0) / divisor, row.whole(1)));
  }

  /** A power of the base gives a whole number, which the quotient of two logarithms may miss. */
  private static double logarithm(double base, double value) {
    Row.require(
        !(value <= 0 || base <= 0 || base == 1),
        "a logarithm needs a number above zero, and a base above zero other than 1");
    double quotient = base == 10 ? Math.log10(value) : Math.log(value) / Math.log(base);
    return Math.pow(base, Math.rint(quotient)) == value ? Math.rint(quotient) : quotient;
  }

  private static long gcd(Row row) {
    return LongMath.gcd(Math.absExact(row.whole(0)), Math.absExact(row.whole(1)));
  }

  private static int shift(Row row) {
    Row.require(row.whole(1) >= 0 && row.whole(1) < Long.SIZE, "a shift must be by 0 to 63 bits");
    return (int) row.whole(1);
  }

  private static Object bucket(Row row) {
    double width = row.real(2) - row.real(1);
    long count = row.whole(3);
    Row.require(
        count > 0 && width != 0 && Double.isFinite(width) && !Double.isNaN(row.real(0)),
        "width_bucket needs a number, two different finite bounds and a count above zero");
    double place = Math.floor((row.real(0) - row.real(1)) * count / width);
    return place < 0 ? 0 : Math.addExact(Math.min(count, (long) place), 1);
  }
}
