package dev.tenon.sql.function;

import com.google.common.base.Ascii;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.window.WindowCall;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * All that Tenon knows of an aggregate or a window function. An aggregate says how its value is
 * made from the engine's few, which serves groups and windows alike:
 *
 * <pre>{@code
 * aggregate("count_if")
 *     .typed(call -> call.truth(0).taking(1, 1, BIGINT))
 *     .valued(call -> call.count(call.onlyIf(call.argument(0), call.one())))
 * }</pre>
 *
 * @param names its name and then its aliases, in lower case
 * @param value null for a function that needs an OVER clause
 * @param window what the window operator computes for a call with no order or filter of its own
 */
public record AggregateFunction(
    List<String> names,
    Set<AggregateFunction.Trait> traits,
    Function<AggregateTypes, DataType> types,
    @Nullable Function<AggregateCall, RexNode> value,
    WindowCall.@Nullable Kind window) {

  /** What sets a few functions apart. */
  public enum Trait {
    NEVER_NULL,
    /** It takes a star, and under DISTINCT a row value. */
    COUNTS_ROWS,
    TAKES_IGNORE_NULLS,
    /** Its value outgrows its argument's only by the number of rows. */
    ADDS_UP,
    /** Its value is a quotient of its operand's sum. */
    DIVIDES,
    /** It tells which keys a grouping set lacks, so the grouping computes it. */
    GROUPING
  }

  /** Starts a definition. Until it is typed, it takes one argument and gives that type. */
  public static AggregateFunction aggregate(String... names) {
    return new AggregateFunction(
        List.of(names), Set.of(), call -> call.taking(1, 1, call.type(0)), null, null);
  }

  public AggregateFunction with(Trait... all) {
    return new AggregateFunction(names, Set.of(all), types, value, window);
  }

  public AggregateFunction typed(Function<AggregateTypes, DataType> rule) {
    return new AggregateFunction(names, traits, rule, value, window);
  }

  public AggregateFunction valued(Function<AggregateCall, RexNode> form) {
    return new AggregateFunction(names, traits, types, form, window);
  }

  public AggregateFunction inWindow(WindowCall.Kind kind) {
    return new AggregateFunction(names, traits, types, value, kind);
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /** The name in upper case, as errors give it. */
  public String name() {
    return Ascii.toUpperCase(names.get(0));
  }

  @Override
  public String toString() {
    return name();
  }
}
