package dev.tenon.operators.expression;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import org.jspecify.annotations.Nullable;

/** Scratch for row numbers, which grows on demand, and a lazy view of the rows that it lists. */
public final class RowList {
  private int[] rows = Scratch.NO_INTS;
  private @Nullable Selection view;

  /** The array, with room for {@code count} rows. What it held may be lost. */
  public int[] reserve(int count) {
    rows = Scratch.fit(rows, count);
    return rows;
  }

  /** The array, holding 0 to {@code count - 1}. */
  public int[] all(int count) {
    int[] all = reserve(count);
    fillAll(all, count);
    return all;
  }

  /** Views distinct ascending rows of a batch, until the next call. */
  public Batch view(Batch batch, int[] selected, int count) {
    if (count == batch.size()) {
      return batch;
    }
    if (view == null) {
      view = new Selection(batch.types());
    }
    return view.of(batch, selected, count);
  }

  public static int fillAll(int[] rows, int count) {
    for (int i = 0; i < count; i++) {
      rows[i] = i;
    }
    return count;
  }

  /**
   * Moves some entries out of {@code rows}, keeping the order of both parts.
   *
   * @param picked ascending positions in {@code rows}; each becomes the entry that was there
   * @return the number of entries left
   */
  public static int extract(int[] rows, int count, int[] picked, int pickedCount) {
    if (pickedCount == 0) {
      return count;
    }
    int taken = 0;
    int at = picked[0];
    int kept = at;
    for (; taken < pickedCount; at++) {
      int row = rows[at];
      int position = picked[taken];
      int hit = ((position ^ at) - 1) >>> 31;
      picked[taken] = position + ((row - position) & -hit);
      rows[kept] = row;
      taken += hit;
      kept += 1 - hit;
    }
    System.arraycopy(rows, at, rows, kept, count - at);
    return count - pickedCount;
  }
}
