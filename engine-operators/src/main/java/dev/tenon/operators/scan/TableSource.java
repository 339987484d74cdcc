package dev.tenon.operators.scan;

import dev.tenon.core.type.Column;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** Rows that the database does not store, such as a file's or a system table's. */
public interface TableSource {
  List<Column> columns();

  double estimatedRows();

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
