package dev.tenon.sql.function.application;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Primitives;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.window.Reduction;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.FixedTypes;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.Volatility;
import dev.tenon.sql.typing.Signature;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/** Makes definitions of a program's lambdas and collectors. */
public final class ApplicationFunctions {
  private ApplicationFunctions() {}

  /** It is stable and not immutable, so that it is never called while a plan is made. */
  public static ScalarFunction scalar(
      String name,
      List<Class<?>> arguments,
      Class<?> result,
      Function<List<Object>, @Nullable Object> body) {
    List<JavaType> parameters = arguments.stream().map(JavaType::of).toList();
    JavaType given = JavaType.of(result);
    String what = "function " + name;
    return ScalarFunction.scalar(name)
        .with(ScalarFunction.Trait.REGISTERED)
        .with(Nulls.STRICT_OR_UNDEFINED)
        .with(Volatility.STABLE)
        .byRow(
            call -> {
              call.checkCount(parameters.size(), parameters.size());
              List<DataType> operands = new ArrayList<>();
              for (JavaType parameter : parameters) {
                DataType type =
                    parameter.operandType(call.at(operands.size()).typeOr(parameter.type()));
                call.require(type != null);
                operands.add(requireNonNull(type));
              }
              return new Signature(operands, given.type());
            },
            row ->
                JavaType.<@Nullable Object>guard(
                    what,
                    () -> {
                      Cancellation.poll();
                      List<Object> values = new ArrayList<>(parameters.size());
                      for (JavaType parameter : parameters) {
                        values.add(
                            parameter.toJava(
                                requireNonNull(
                                    Values.get(row.operands()[values.size()], row.row()))));
                      }
                      return given.toEngine(body.apply(values));
                    }));
  }

  public static <A> AggregateFunction aggregate(
      String name, Class<A> argument, Class<?> result, Collector<? super A, ?, ?> collector) {
    JavaType parameter = JavaType.of(argument);
    JavaType given = JavaType.of(result);
    @SuppressWarnings(
        "NullAway") // The constructor's class file does not say that it may give null.
    Reduction reduction =
        new Reduction(
            values ->
                collect(
                    "aggregate " + name,
                    collector,
                    values,
                    parameter,
                    Primitives.wrap(argument),
                    given));
    ScalarFunction carrier =
        ScalarFunction.scalar(name)
            .with(ScalarFunction.Trait.REGISTERED)
            .with(Volatility.STABLE)
            .form(FixedTypes.takes().gives(DataType.BOOLEAN), call -> reduction);
    return AggregateFunction.aggregate(name)
        .typed(
            call -> {
              DataType type = parameter.operandType(call.argument(0).typeOr(parameter.type()));
              call.require(type != null);
              return call.expect(0, requireNonNull(type), any -> true).taking(1, 1, given.type());
            })
        .valued(
            call ->
                call.ordered(
                    WindowCall.Kind.REDUCE,
                    call.argument(0),
                    call.apply(carrier.operator(), DataType.BOOLEAN, List.of()),
                    call.ownOrder()));
  }

  /** Only the program's code is guarded, and not the reading of the values. */
  private static <A, S> @Nullable Object collect(
      String what,
      Collector<? super A, S, ?> collector,
      Iterator<Object> values,
      JavaType parameter,
      Class<A> argument,
      JavaType result) {
    S state = JavaType.guard(what, () -> collector.supplier().get());
    values.forEachRemaining(
        value ->
            JavaType.guard(
                what,
                () -> {
                  Cancellation.poll();
                  collector.accumulator().accept(state, argument.cast(parameter.toJava(value)));
                  return state;
                }));
    return JavaType.<@Nullable Object>guard(
        what, () -> result.toEngine(collector.finisher().apply(state)));
  }
}
