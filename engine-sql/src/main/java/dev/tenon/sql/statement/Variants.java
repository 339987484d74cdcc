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

  Variants(
      BiFunction<StatementContext, Map<Integer, DataType>, T> compiler,
      Function<T, ParameterTypes> parameterTypes) {
    this.compiler = compiler;
    this.parameterTypes = parameterTypes;
  }

  T get(StatementContext context, Map<Integer, DataType> stated) {
    T known = compiled.get(stated);
    return known != null
        ? known
        : compiled.computeIfAbsent(stated, types -> compiler.apply(context, types));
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

  Map<Integer, DataType> stated(StatementContext context, List<@Nullable Object> arguments) {
    return Arguments.typesToState(parameterTypes(context), arguments);
  }

  T forArguments(StatementContext context, List<@Nullable Object> arguments) {
    return get(context, stated(context, arguments));
  }
}
