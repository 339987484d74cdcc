package dev.tenon.core.vector;

import dev.tenon.core.type.DataType;
import java.util.List;
import java.util.function.Consumer;

/** A reusable view of consecutive rows of a larger batch. */
public final class Slice {
  private final Selection selection;
  private int[] rows = Scratch.NO_INTS;

  public Slice(List<DataType> types) {
    selection = new Selection(types);
  }

  /** Views {@link Batch#CAPACITY} rows from {@code first} on, or as many as there are. */
  public Batch from(Batch batch, int first) {
    return of(batch, first, Math.min(Batch.CAPACITY, batch.size() - first));
  }

  public Batch of(Batch batch, int first, int count) {
    if (count == batch.size()) {
      return batch;
    }
    if (rows.length < count) {
      rows = new int[count];
    }
    for (int i = 0; i < count; i++) {
      rows[i] = first + i;
    }
    return selection.of(batch, rows, count);
  }

  /** Passes on all rows of a batch, {@link Batch#CAPACITY} at a time. */
  public void forEach(Batch batch, Consumer<Batch> consumer) {
    for (int first = 0; first < batch.size(); first += Batch.CAPACITY) {
      consumer.accept(from(batch, first));
    }
  }
}
