package dev.tenon.sql.format.parquet;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.LazyBatch;
import dev.tenon.core.vector.Vector;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.RowGroup;

/**
 * One worker's view of a row group, a batch at a time. A column is decoded only for the batches
 * that it is wanted of, so pages whose rows all fail a filter are not even read.
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class RowGroupBatch extends LazyBatch {
  private final Path file;
  private final List<String> labels;
  private final ColumnReader[] readers;

  /** The row that each reader has reached, or -1 if it has not opened this group. */
  private final long[] positions;

  private List<ColumnChunk> chunks = List.of();
  private long first;

  RowGroupBatch(Path file, PageReader pages, List<Field> fields, List<DataType> types) {
    super(types);
    this.file = file;
    this.labels = fields.stream().map(field -> "column " + field.name()).toList();
    this.readers =
        fields.stream()
            .map(
                field ->
                    field.isFlat() ? new FlatColumn(pages, field) : new NestedColumn(pages, field))
            .toArray(ColumnReader[]::new);
    this.positions = new long[readers.length];
  }

  void open(RowGroup group) {
    chunks = group.getColumns();
    Arrays.fill(positions, -1);
  }

  /** Shows rows after all that it has shown of this group. */
  void show(long firstRow, int rows) {
    first = firstRow;
    advance(rows);
  }

  @Override
  protected void load(int column, Vector target) {
    Damage.locate(
        file,
        labels.get(column),
        () -> {
          ColumnReader reader = readers[column];
          if (positions[column] < 0) {
            reader.open(chunks);
          }
          reader.skip(first - Math.max(0, positions[column]));
          reader.read(size(), target);
          return target;
        });
    positions[column] = first + size();
  }

  @Override
  protected void load(int column, int[] rows, int count, Vector target) {
    target.gather(column(column), rows, count);
  }
}
