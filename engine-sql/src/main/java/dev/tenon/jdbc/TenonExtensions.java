package dev.tenon.jdbc;

import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Makes a program's own code and data known to SQL. Get it by {@code
 * connection.unwrap(TenonExtensions.class)}. It is not for programs to implement.
 *
 * <p>What is registered serves every connection to the database, until that is closed or the name
 * is registered again. Names are spelt as in SQL, so they are in lower case unless quoted. Values
 * may be of the primitive types or their wrappers (but not {@code byte} or {@code char}), {@code
 * String}, {@code BigDecimal}, {@code byte[]}, {@code UUID}, {@code LocalDate}, {@code LocalTime},
 * {@code LocalDateTime}, {@code OffsetDateTime}, {@code Instant}, or an enum.
 *
 * <p>The engine's threads call the code, several at once. It must give the same result for the same
 * arguments throughout a statement, and must not use the database.
 */
public interface TenonExtensions {
  /** Registers a function of one argument. It is not called for NULL, which gives NULL. */
  <A, R> void function(
      String name,
      Class<A> argument,
      Class<R> result,
      Function<? super A, ? extends @Nullable R> body)
      throws SQLException;

  /** Registers a function of two arguments. It is not called if either is NULL. */
  <A, B, R> void function(
      String name,
      Class<A> first,
      Class<B> second,
      Class<R> result,
      BiFunction<? super A, ? super B, ? extends @Nullable R> body)
      throws SQLException;

  /** Registers a function of any number of arguments. It is not called if any is NULL. */
  <R> void function(
      String name,
      List<Class<?>> arguments,
      Class<R> result,
      Function<List<Object>, ? extends @Nullable R> body)
      throws SQLException;

  /** Registers an aggregate. NULLs are skipped, and a group that has nothing else gives NULL. */
  <A, R> void aggregate(
      String name,
      Class<A> argument,
      Class<R> result,
      Collector<? super A, ?, ? extends @Nullable R> collector)
      throws SQLException;

  /**
   * Registers a table that can only be read, with a column for each component of a record, named in
   * snake case. Each scan reads the collection as it then is.
   */
  <T extends Record> void table(String name, Class<T> row, Collection<? extends T> rows)
      throws SQLException;
}
