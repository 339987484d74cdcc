package dev.tenon.operators.filter;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Leave to drop the rows whose value in some columns is not in a set. Whoever gives it rejects
 * those rows anyway, so an operator may apply it, pass it on, or ignore it.
 *
 * @param columns one or, for a Bloom filter of a compound key, several
 * @param parts filters that take its place where its columns are computed, or part ways
 */
public record ColumnFilter(List<Integer> columns, KeyFilter keys, List<ColumnFilter> parts) {
  public ColumnFilter(List<Integer> columns, KeyFilter keys) {
    this(columns, keys, List.of());
  }

  public ColumnFilter(int column, KeyFilter keys) {
    this(List.of(column), keys);
  }

  /** A filter of the key that the first so many columns make. */
  public static ColumnFilter onFirst(int count, KeyFilter keys) {
    return new ColumnFilter(IntStream.range(0, count).boxed().toList(), keys);
  }

  /** The filters that carry over to an input, given each column's place in it, or -1 for none. */
  public static List<ColumnFilter> remap(List<ColumnFilter> filters, IntUnaryOperator inputColumn) {
    List<ColumnFilter> carried = new ArrayList<>();
    for (ColumnFilter filter : filters) {
      List<Integer> columns = filter.columns.stream().map(inputColumn::applyAsInt).toList();
      List<ColumnFilter> parts = remap(filter.parts, inputColumn);
      if (Collections.min(columns) >= 0) {
        carried.add(new ColumnFilter(columns, filter.keys, parts));
      } else {
        carried.addAll(parts);
      }
    }
    return carried;
  }

  /** Writes the rows of a batch that may be in the set, ascending, and returns their count. */
  public int select(Batch batch, int[] rows, long[] scratch) {
    if (columns.size() == 1) {
      return keys.select(batch.column(columns.get(0)), batch.size(), rows, scratch);
    }
    Arrays.fill(scratch, 0, batch.size(), 0);
    columns.forEach(column -> Hashing.combine(batch.column(column), batch.size(), scratch));
    return keys.selectHashes(scratch, batch.size(), rows);
  }
}
