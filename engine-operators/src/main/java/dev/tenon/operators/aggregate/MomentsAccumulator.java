package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;

/** Adds up {@link Moments}. */
final class MomentsAccumulator extends Accumulator {
  private final int column;

  MomentsAccumulator(int column) {
    super(DataType.VARBINARY);
    this.column = column;
  }

  @Override
  void add(Batch batch, int[] groups, int known, int total) {
    state.ensureCapacity(total);
    boolean[] empty = startAsNull(known, total);
    Vector input = batch.column(column);
    for (int row = 0; row < batch.size(); row++) {
      int group = groups[row];
      if (!input.isNull(row)) {
        if (empty[group]) {
          int at = state.allocateText(group, Moments.BYTES);
          Moments.read(input, row).write(state.bytes(), at);
          empty[group] = false;
        } else {
          Moments.add(input, row, state.bytes(), Text.offset(state.values()[group]));
        }
      }
    }
  }
}
