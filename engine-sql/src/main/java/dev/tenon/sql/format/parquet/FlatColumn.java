package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Vector;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;

/** A column with one entry in each row. */
final class FlatColumn implements ColumnReader {
  private final Field field;
  private final LeafReader leaf;
  private final Vector piece;

  FlatColumn(PageReader pages, Field field) {
    this.field = field;
    this.leaf = new LeafReader(pages, field);
    this.piece = leaf.newVector();
  }

  @Override
  public void open(List<ColumnChunk> chunks) {
    leaf.open(chunks.get(field.firstLeaf()));
  }

  @Override
  public void skip(long rows) {
    leaf.skip(rows, piece);
  }

  @Override
  public void read(int rows, Vector target) {
    if (leaf.available() >= rows) {
      readPiece(rows, target);
      return;
    }
    target.reset(rows);
    for (int done = 0, count; done < rows; done += count) {
      count = Math.min(rows - done, leaf.available());
      readPiece(count, piece);
      target.append(done, piece, count);
    }
  }

  private void readPiece(int rows, Vector target) {
    int present = leaf.readLevels(rows, false);
    leaf.readValues(present, target, present == rows);
    if (present == rows) {
      return;
    }
    target.ensureCapacity(rows);
    boolean[] nulls = target.writableNulls();
    for (int row = 0; row < rows; row++) {
      nulls[row] = leaf.definitions[row] != field.definition();
    }
    spread(target.values(), nulls, rows, present);
    if (target.type().mayBeWide()) {
      spread(target.writableExcess(), nulls, rows, present);
    }
  }

  /** Moves values from the front of an array to the rows that are not NULL. */
  private static void spread(long[] values, boolean[] nulls, int rows, int present) {
    for (int row = rows - 1, next = present; row >= 0; row--) {
      values[row] = nulls[row] ? 0 : values[--next];
    }
  }
}
