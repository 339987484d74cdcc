package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate to compute. The planner builds all of SQL's from these few, each of whose results
 * can itself be aggregated, so partial results need no form of their own.
 *
 * @param column the argument; unused by {@link Kind#COUNT_ROWS}
 */
public record Aggregation(Aggregation.Kind kind, int column, DataType type) {
  /** What is computed. All but the first skip NULLs. */
  public enum Kind {
    COUNT_ROWS,
    COUNT,
    /** Adds up counts. Unlike SUM, it gives 0 for no rows. */
    SUM_OF_COUNTS,
    SUM,
    MIN,
    MAX,
    ANY_VALUE,
    /** Adds up {@link Moments}. */
    MOMENTS;

    /** What puts its partial results together. */
    public Kind combining() {
      return counts() ? SUM_OF_COUNTS : this;
    }

    /** Whether its result for no rows is 0 rather than NULL. */
    public boolean counts() {
      return this == COUNT_ROWS || this == COUNT || this == SUM_OF_COUNTS;
    }
  }

  /** The aggregates that combine partial results, which follow so many key columns. */
  public static List<Aggregation> combining(List<Aggregation> partials, int keyColumns) {
    List<Aggregation> combining = new ArrayList<>();
    for (Aggregation partial : partials) {
      combining.add(
          new Aggregation(partial.kind.combining(), keyColumns + combining.size(), partial.type));
    }
    return combining;
  }

  /** The types of a grouping's output: the first columns of its input, then the aggregates. */
  static List<DataType> outputTypes(
      List<DataType> input, int keyColumns, List<Aggregation> aggregations) {
    return Stream.concat(
            input.stream().limit(keyColumns), aggregations.stream().map(Aggregation::type))
        .toList();
  }

  /** The one row that aggregates without keys make of no input. */
  public static Batch ofNoRows(List<Aggregation> aggregations) {
    List<@Nullable Object> values = new ArrayList<>();
    aggregations.forEach(aggregation -> values.add(aggregation.kind().counts() ? 0L : null));
    return RowBuffer.of(aggregations.stream().map(Aggregation::type).toList(), List.of(values));
  }

  Accumulator accumulator() {
    return switch (kind) {
      case COUNT_ROWS -> new CountAccumulator(-1, false);
      case COUNT -> new CountAccumulator(column, false);
      case MOMENTS -> new MomentsAccumulator(column);
      case SUM_OF_COUNTS -> new CountAccumulator(column, true);
      case SUM -> new SumAccumulator(column, type);
      case MIN -> new ExtremeAccumulator(column, type, -1);
      case MAX -> new ExtremeAccumulator(column, type, 1);
      case ANY_VALUE -> new ExtremeAccumulator(column, type, 0);
    };
  }
}
