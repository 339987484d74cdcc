package dev.tenon.sql.format.file;

import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.logic.TextRange;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjIntConsumer;

/** One file as a table. It holds nothing open. */
public interface FileTable {
  List<Column> columns();

  long rows();

  /** Pushes the rows. It may be called many times. */
  void scan(Request request, Sink sink);

  /**
   * Its parts that can be read by themselves, such as row groups; none if it must be read from its
   * start.
   */
  default List<Part> parts() {
    return List.of();
  }

  /** Some consecutive rows of a file. */
  interface Part {
    FileVersion file();

    long rows();

    /** Passes on a column's values in so many of the first rows, unless they are costly to read. */
    void read(int column, int rows, StatementMemory memory, ObjIntConsumer<Vector> values);

    /** Bounds on a column's values, if the file states them. */
    Optional<ColumnRange> range(int column);
  }

  /**
   * What one scan wants.
   *
   * @param columns the positions of the columns to give, ascending
   * @param ranges over those columns. A row outside one may be left out.
   * @param texts the same for text
   */
  record Request(
      Execution execution,
      Worker worker,
      int workers,
      List<Integer> columns,
      List<ColumnRange> ranges,
      List<TextRange> texts) {}
}
