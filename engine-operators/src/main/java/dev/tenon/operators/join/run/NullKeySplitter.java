package dev.tenon.operators.join.run;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parts one worker's rows that could match from those whose key has a NULL that matches nothing.
 */
final class NullKeySplitter {
  private final List<DataType> types;
  private final int[] strictKeys;
  private @Nullable Parts parts;

  NullKeySplitter(List<DataType> types, List<JoinKey> keys) {
    this.types = types;
    int[] strict = new int[keys.size()];
    int count = 0;
    for (int key = 0; key < strict.length; key++) {
      strict[count] = key;
      count += keys.get(key) == JoinKey.NULL_SAFE ? 0 : 1;
    }
    this.strictKeys = count == strict.length ? strict : Arrays.copyOf(strict, count);
  }

  /** Returns the rows that could match. */
  Batch split(Batch batch) {
    boolean anyNulls = false;
    for (int key : strictKeys) {
      anyNulls |= batch.column(key).nulls() != null;
    }
    if (!anyNulls) {
      return batch;
    }
    if (parts == null) {
      parts = new Parts();
    }
    return parts.split(batch);
  }

  /** The others of the last batch, which must have had some. */
  Batch nullKeyed() {
    return requireNonNull(parts).nullKeyed;
  }

  private final class Parts {
    final Selection keyed = new Selection(types);
    final Selection nullKeyed = new Selection(types);
    final boolean[] flags = new boolean[Batch.CAPACITY];
    final int[] keyedRows = new int[Batch.CAPACITY];
    final int[] nullRows = new int[Batch.CAPACITY];

    Batch split(Batch batch) {
      int count = batch.size();
      boolean[] hasNull = anyNull(batch);
      int nulls = 0;
      for (int row = 0; row < count; row++) {
        keyedRows[row - nulls] = row;
        nullRows[nulls] = row;
        nulls += hasNull[row] ? 1 : 0;
      }
      nullKeyed.of(batch, nullRows, nulls);
      return keyed.subset(batch, keyedRows, count - nulls);
    }

    private boolean[] anyNull(Batch batch) {
      int count = batch.size();
      Arrays.fill(flags, 0, count, false);
      for (int key : strictKeys) {
        boolean[] nulls = batch.column(key).nulls();
        for (int row = 0; nulls != null && row < count; row++) {
          flags[row] |= nulls[row];
        }
      }
      return flags;
    }
  }
}
