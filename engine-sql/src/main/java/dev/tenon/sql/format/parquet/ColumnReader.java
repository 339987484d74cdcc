package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Vector;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;

/** Reads one column of a table, which is one field of the schema's root. */
sealed interface ColumnReader permits FlatColumn, NestedColumn {
  /** Moves to the start of a row group, given all of its chunks. */
  void open(List<ColumnChunk> chunks);

  void skip(long rows);

  /** Resets a vector to the next rows. Its text is valid until the next call. */
  void read(int rows, Vector target);
}
