package dev.tenon.sql.statement;

import dev.tenon.core.type.DataType;
import dev.tenon.sql.typing.ParameterTypes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A part of a statement, compiled once for each set of stated parameter types; see {@link
 * Arguments}. Many threads may use it at once.
 */
final class Variants<T> {
  private final Map<Map<Integer, DataType>, T> compiled = new ConcurrentHashMap<>();
  private final BiFunction<StatementContext, Map<Integer, DataType>, T> compiler;
  private final Function<T, ParameterTypes> parameterTypes;
  private volatile @Nullable ParameterTypes inferred;
  private volatile @Nullable T unstated;

  Variants(
      BiFunction<StatementContext, Map<Integer, DataType>, T> compiler,
      Function<T, ParameterTypes> parameterTypes) {
    this.compiler = compiler;
    this.parameterTypes = parameterTypes;
  }

  T get(StatementContext context, Map<Integer, DataType> stated) {
    T known = stated.isEmpty() ? unstated : compiled.get(stated);
    if (known == null) {
      known = compiled.computeIfAbsent(stated, types -> compiler.apply(context, types));
      unstated = stated.isEmpty() ? known : unstated;
    }
    return known;
  }

  /** The types that the markers' surroundings give them. */
  ParameterTypes parameterTypes(StatementContext context) {
    ParameterTypes known = inferred;
    if (known == null) {
      known = ParameterTypes.of(() -> parameterTypes.apply(get(context, Map.of())));
      inferred = known;
    }
    return known;
  }

  /** With those types, unless it cannot be compiled without the markers' values. */
  Optional<T> plain(StatementContext context) {
    return parameterTypes(context).needsValues()
        ? Optional.empty()
        : Optional.of(get(context, Map.of()));
  }

  /** The same, or else with the types of the first of some runs. */
  Optional<T> any(StatementContext context, List<List<@Nullable Object>> runs) {
    Optional<T> plain = plain(context);
    return plain.isPresent() || runs.isEmpty()
        ? plain
        : Optional.of(forArguments(context, runs.get(0)));
  }

  /** Takes those types from a caller who knows them without compiling. */
  void assume(ParameterTypes known) {
    inferred = known;
  }

  Map<Integer, DataType> stated(StatementContext context, List<@Nullable Object> arguments) {
    return Arguments.typesToState(parameterTypes(context), arguments);
  }

  T forArguments(StatementContext context, List<@Nullable Object> arguments) {
    return get(context, stated(context, arguments));
  }
}
