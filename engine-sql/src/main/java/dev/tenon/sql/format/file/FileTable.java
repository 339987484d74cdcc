package dev.tenon.sql.format.file;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** One file as a table. It holds nothing open. */
public interface FileTable {
  List<Column> columns();

  long rows();

  /** Pushes the rows. It may be called many times. */
  void scan(Request request, Sink sink);

  /**
   * What one scan wants.
   *
   * @param columns the positions of the columns to give, ascending
   * @param ranges over those columns. A row outside one may be left out.
   */
  record Request(
      Execution execution,
      Worker worker,
      int workers,
      List<Integer> columns,
      List<ColumnRange> ranges) {}
}
