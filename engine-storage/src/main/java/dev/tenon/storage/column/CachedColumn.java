package dev.tenon.storage.column;

import dev.tenon.core.vector.Vector;
import dev.tenon.storage.file.Derived;

/** One column's values for the rows of a {@link ColumnBlock}. It is immutable. */
public sealed interface CachedColumn extends Derived
    permits NumberColumn, CodedText, PlainText, ConstantColumn {
  /** Resets {@code target} to consecutive rows. */
  void read(int first, int count, Vector target);

  /** Resets {@code target} to the rows {@code first + selected[i]}. */
  void gather(int first, int[] selected, int count, Vector target);
}
