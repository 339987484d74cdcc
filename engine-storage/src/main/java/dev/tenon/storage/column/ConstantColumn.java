package dev.tenon.storage.column;

import dev.tenon.core.vector.Vector;
import dev.tenon.storage.page.AddedColumn;

/**
 * A column of a block whose rows are all older than the column. It is never kept in the cache: the
 * block's pages would outlast it if the column's addition were rolled back.
 */
record ConstantColumn(AddedColumn added) implements CachedColumn {
  @Override
  public void read(int first, int count, Vector target) {
    added.fill(target, count);
  }

  @Override
  public void gather(int first, int[] selected, int count, Vector target) {
    added.fill(target, count);
  }

  @Override
  public int memoryBytes() {
    return added.value().length;
  }
}
