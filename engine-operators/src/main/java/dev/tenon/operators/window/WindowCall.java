package dev.tenon.operators.window;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.sort.SortKey;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One function to compute for every row.
 *
 * @param order the order in which an aggregate takes its frame's rows, by the positions of its
 *     arguments; empty if the window's own order will do
 * @param <T> the form of an expression, which changes as a query is planned
 */
public record WindowCall<T>(
    WindowCall.Kind kind,
    DataType type,
    List<T> arguments,
    Frame<T> frame,
    List<SortKey> order,
    Set<WindowCall.Option> options) {
  /** What is computed. Those from COUNT on skip the rows whose first argument is NULL. */
  public enum Kind {
    ROW_NUMBER,
    RANK,
    DENSE_RANK,
    PERCENT_RANK,
    CUME_DIST,
    NTILE,
    /** Of a value, an offset and a default, as is LEAD. */
    LAG,
    LEAD,
    FIRST_VALUE,
    LAST_VALUE,
    NTH_VALUE,
    COUNT,
    SUM,
    MIN,
    MAX,
    /** Adds up {@link Moments}. */
    MOMENTS,
    /** The second argument of the first row. */
    PICK,
    /** Of a value and a fraction, as is PERCENTILE_CONT. */
    PERCENTILE_DISC,
    PERCENTILE_CONT,
    MODE,
    /** Of a value and a {@link Reduction}. */
    REDUCE,
    /** Of a text and a separator. */
    STRING_AGG;

    /** Whether it needs its rows in order, and cannot be put together from parts. */
    public boolean isOrdered() {
      return compareTo(PICK) >= 0;
    }
  }

  /** A variation on a function. */
  public enum Option {
    IGNORE_NULLS,
    /** Skips a value that equals the one before. */
    DISTINCT,
    /** Gives NULL for a row whose frame is that of the row before. */
    ONCE
  }

  public <R> WindowCall<R> map(Function<T, R> change) {
    return new WindowCall<>(
        kind, type, arguments.stream().map(change).toList(), frame.map(change), order, options);
  }

  /** All of its expressions. */
  public List<T> expressions() {
    return Stream.of(arguments, frame.start().values(), frame.end().values())
        .flatMap(List::stream)
        .toList();
  }
}
