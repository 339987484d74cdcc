package dev.tenon.storage.column;

import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;

/** Text that seldom repeats: the rows' strings, one after another. */
final class PlainText implements CachedColumn {
  private final byte[] bytes;
  private final int[] starts;
  private final NullRows nulls;

  /** Takes a vector that was filled by appending, so that its strings lie in order. */
  PlainText(Vector all, int count) {
    starts = new int[count + 1];
    for (int row = 0; row < count; row++) {
      starts[row + 1] = starts[row] + Text.length(all.values()[row]);
    }
    bytes = Arrays.copyOf(all.bytes(), starts[count] + Text.SLACK);
    nulls = new NullRows(all, count);
  }

  @Override
  public int memoryBytes() {
    return bytes.length + Integer.BYTES * starts.length + nulls.memoryBytes();
  }

  @Override
  public void read(int first, int count, Vector target) {
    gather(first, Selection.ALL_ROWS, count, target);
  }

  @Override
  public void gather(int first, int[] selected, int count, Vector target) {
    long[] values = target.reset(count);
    for (int i = 0; i < count; i++) {
      int start = starts[first + selected[i]];
      values[i] = Text.reference(start, starts[first + selected[i] + 1] - start);
    }
    target.borrow(bytes);
    nulls.gather(first, selected, count, target);
  }
}
