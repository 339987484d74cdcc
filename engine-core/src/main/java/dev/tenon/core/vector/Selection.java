package dev.tenon.core.vector;

import dev.tenon.core.type.DataType;
import java.util.List;
import java.util.stream.IntStream;

/** A reusable view of some rows of another batch. */
public final class Selection extends LazyBatch {
  /** The numbers of all rows of a full batch. No one may change it. */
  @SuppressWarnings("MutablePublicArray")
  public static final int[] ALL_ROWS = IntStream.range(0, CAPACITY).toArray();

  private Batch source = this;
  private int[] selected = Scratch.NO_INTS;
  private int[] composed = Scratch.NO_INTS;

  public Selection(List<DataType> types) {
    super(types);
  }

  /** Views the given rows, which may repeat. The array must not change while the view is used. */
  public Batch of(Batch batch, int[] rows, int count) {
    source = batch;
    selected = rows;
    advance(count);
    return this;
  }

  /** Like {@link #of} for distinct ascending rows: all of them are the batch itself. */
  public Batch subset(Batch batch, int[] rows, int count) {
    return count == batch.size() ? batch : of(batch, rows, count);
  }

  @Override
  protected void load(int column, Vector target) {
    source.gather(column, selected, size(), target);
  }

  @Override
  protected void load(int column, int[] rows, int count, Vector target) {
    composed = Scratch.fit(composed, count);
    compose(selected, rows, count, composed);
    source.gather(column, composed, count, target);
  }

  private static void compose(int[] from, int[] rows, int count, int[] to) {
    for (int i = 0; i < count; i++) {
      to[i] = from[rows[i]];
    }
  }
}
