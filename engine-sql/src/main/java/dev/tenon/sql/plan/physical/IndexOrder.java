package dev.tenon.sql.plan.physical;

import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Index;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * How to read an index so that its rows come in an order.
 *
 * @param fixedColumns how many of its first columns have one value
 * @param movesNulls whether the next column's NULLs are wanted at the other end than it has them
 */
record IndexOrder(boolean backward, int fixedColumns, boolean movesNulls) {

  /** Takes what all of a scan's conditions say of the index. Empty if it cannot give the order. */
  static Optional<IndexOrder> of(Node.Scan scan, IndexMatch match, List<SortKey> wanted) {
    Index index = match.index();
    ImmutableBitSet constant = UniqueKeys.fixedColumns(scan.conditions());
    ImmutableBitSet present = Expressions.columns(match.used());
    int fixed =
        (int) match.bounds().equalities().stream().takeWhile(values -> values.size() == 1).count();
    Iterator<SortKey> keys = wanted.stream().filter(key -> !constant.get(key.column())).iterator();
    IndexOrder order = null;
    boolean unique = index.isUnique();
    for (int position = fixed; position < index.columns().size() && keys.hasNext(); position++) {
      int column = scan.first() + index.columns().get(position);
      if (constant.get(column)) {
        continue;
      }
      SortKey key = keys.next();
      boolean hasNulls = !scan.isNeverNull(column) && !present.get(column);
      KeyOrder stored = index.orders().get(position);
      boolean backward = key.descending() != stored.descending();
      boolean movesNulls = hasNulls && key.nullsFirst() != (stored.nullsFirst() != backward);
      if (key.column() != column
          || (movesNulls && position > fixed)
          || (order != null && order.backward != backward)) {
        return Optional.empty();
      }
      order = order == null ? new IndexOrder(backward, fixed, movesNulls) : order;
      unique &= !hasNulls;
    }
    // No two rows tie on a whole unique key, so further keys change nothing.
    return keys.hasNext() && !unique
        ? Optional.empty()
        : Optional.of(order == null ? new IndexOrder(false, fixed, false) : order);
  }

  /** The order of a whole index, read forward. */
  static List<SortKey> keys(Node.Scan scan, Index index) {
    List<SortKey> keys = new ArrayList<>();
    for (int position = 0; position < index.columns().size(); position++) {
      KeyOrder order = index.orders().get(position);
      keys.add(
          new SortKey(
              scan.first() + index.columns().get(position),
              order.descending(),
              order.nullsFirst()));
    }
    return keys;
  }
}
