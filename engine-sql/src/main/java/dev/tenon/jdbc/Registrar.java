package dev.tenon.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Primitives;
import dev.tenon.core.error.TenonException;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.sql.function.application.ApplicationFunctions;
import dev.tenon.sql.session.Registrations;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/** Hands a program's functions and tables to its database. */
final class Registrar implements TenonExtensions {
  private final TenonConnection connection;

  Registrar(TenonConnection connection) {
    this.connection = connection;
  }

  @Override
  public <A, R> void function(
      String name,
      Class<A> argument,
      Class<R> result,
      Function<? super A, ? extends @Nullable R> body)
      throws SQLException {
    requireNonNull(body);
    function(
        name,
        List.of(argument),
        result,
        values -> body.apply(Primitives.wrap(argument).cast(values.get(0))));
  }

  @Override
  public <A, B, R> void function(
      String name,
      Class<A> first,
      Class<B> second,
      Class<R> result,
      BiFunction<? super A, ? super B, ? extends @Nullable R> body)
      throws SQLException {
    requireNonNull(body);
    function(
        name,
        List.of(first, second),
        result,
        values ->
            body.apply(
                Primitives.wrap(first).cast(values.get(0)),
                Primitives.wrap(second).cast(values.get(1))));
  }

  @Override
  public <R> void function(
      String name,
      List<Class<?>> arguments,
      Class<R> result,
      Function<List<Object>, ? extends @Nullable R> body)
      throws SQLException {
    register(
        name,
        (registry, key) ->
            registry.add(ApplicationFunctions.scalar(key, arguments, result, body::apply)));
  }

  @Override
  public <A, R> void aggregate(
      String name,
      Class<A> argument,
      Class<R> result,
      Collector<? super A, ?, ? extends @Nullable R> collector)
      throws SQLException {
    register(
        name,
        (registry, key) ->
            registry.add(ApplicationFunctions.aggregate(key, argument, result, collector)));
  }

  @Override
  public <T extends Record> void table(String name, Class<T> row, Collection<? extends T> rows)
      throws SQLException {
    register(name, (registry, key) -> registry.add(key, row, rows));
  }

  private void register(String name, BiConsumer<Registrations, String> addition)
      throws SQLException {
    Registrations registry = connection.session().registrations();
    try {
      addition.accept(registry, Registrations.parseName(name));
    } catch (TenonException failure) {
      throw SqlErrors.of(failure);
    }
  }
}
