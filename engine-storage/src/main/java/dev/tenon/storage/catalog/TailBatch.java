package dev.tenon.storage.catalog;

import com.google.common.primitives.Ints;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.LazyBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.RowCodec;
import java.util.Arrays;
import java.util.List;

/** Chosen columns of some rows of a table's tail, as a batch. */
public final class TailBatch extends LazyBatch {
  private final int[] columns;
  private final long firstRowId;
  private Tail tail;
  private int[] positions = {};

  /** Takes the numbers of the columns to show, among which may be {@link PageBatch#ROW_ID}. */
  public TailBatch(Table table, int[] columns) {
    super(table.types(columns));
    this.columns = columns;
    this.firstRowId = table.contents().rows();
    this.tail = table.tail();
  }

  /** Some columns of at most a batch of loose rows of a table, as {@link RowCodec} wrote them. */
  public static Batch of(Table table, List<Integer> columns, List<byte[]> rows) {
    int[] positions = new int[rows.size()];
    Arrays.setAll(positions, row -> row);
    return new TailBatch(table, Ints.toArray(columns))
        .show(Tail.of(rows), positions, positions.length);
  }

  /** Shows the rows at some positions. The array must not change while they are in use. */
  public Batch show(Tail rows, int[] shown, int count) {
    tail = rows;
    positions = shown;
    advance(count);
    return this;
  }

  @Override
  protected void load(int column, Vector target) {
    target.reset(size());
    for (int row = 0; row < size(); row++) {
      read(column, positions[row], target, row);
    }
  }

  @Override
  protected void load(int column, int[] rows, int count, Vector target) {
    target.reset(count);
    for (int row = 0; row < count; row++) {
      read(column, positions[rows[row]], target, row);
    }
  }

  private void read(int column, int position, Vector target, int row) {
    if (columns[column] == PageBatch.ROW_ID) {
      target.values()[row] = firstRowId + position;
    } else {
      RowCodec.read(tail.row(position), columns[column], target, row);
    }
  }
}
