package dev.tenon.operators.scan;

import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;
import java.util.Optional;

/** Rows that the database does not store, such as a file's or a system table's. */
public interface TableSource {
  List<Column> columns();

  double estimatedRows();

  /** Whether a scan pays only for the columns and rows that it wants, about as a table's does. */
  default boolean isColumnar() {
    return false;
  }

  /** How many different values a column has. */
  default double estimatedDistinct(int column) {
    return estimatedRows();
  }

  /**
   * Some columns of rows from all over the source, if it can get those cheaply. At most one batch.
   */
  default Optional<Batch> sample(List<Integer> columns) {
    return Optional.empty();
  }

  /** False if a later statement could find other columns or rows, so a plan must not be kept. */
  boolean isCacheable();

  /**
   * Pushes the rows, from up to {@link OperatorRun#workers} workers. It may be called many times.
   *
   * @param columns the positions of the columns to give, ascending
   * @param conditions over those columns. The source may leave out rows that fail one, as by their
   *     {@link Expression#impliedRanges}; the rest are tested afterwards.
   */
  void scan(OperatorRun run, List<Integer> columns, List<Expression> conditions, Sink sink);
}
