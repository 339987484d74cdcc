package dev.tenon.operators.filter;

import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Leave to drop the rows whose value in a column is not in a set. Whoever gives it rejects those
 * rows anyway, so an operator may apply it, pass it on, or ignore it.
 */
public record ColumnFilter(int column, KeyFilter keys) {
  /** The filters that carry over to an input, given each column's place in it, or -1 for none. */
  public static List<ColumnFilter> remap(List<ColumnFilter> filters, IntUnaryOperator inputColumn) {
    return filters.isEmpty()
        ? filters
        : filters.stream()
            .map(filter -> new ColumnFilter(inputColumn.applyAsInt(filter.column), filter.keys))
            .filter(filter -> filter.column >= 0)
            .toList();
  }
}
