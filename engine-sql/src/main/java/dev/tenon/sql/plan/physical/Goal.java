package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Node;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * What one part of a physical plan must deliver. Goals that differ only in their order are one set
 * of equivalent plans to Volcano, for which the order is a trait.
 *
 * @param node the rows; nodes are told apart by identity
 * @param wanted the columns that are needed of them
 * @param order the order in which one worker must yield them; empty for none
 * @param share how much of them is expected to be read, before a LIMIT above has enough
 * @param runs how often they are expected to be made, as by the rounds of a recursion
 * @param materialization that of the tree of joins which the node is inside, or null
 * @param storedBy a column by whose order a table must be read as it is stored, or -1
 */
record Goal(
    Node node,
    ImmutableBitSet wanted,
    List<SortKey> order,
    double share,
    double runs,
    @Nullable Deferral materialization,
    int storedBy) {

  static Goal of(Node node, ImmutableBitSet wanted) {
    return new Goal(node, wanted, List.of(), 1, 1, null, -1);
  }

  /** All rows of one of the node's inputs, in no order. */
  Goal input(int index) {
    return below(node.inputs().get(index), Demand.of(node, index, wanted));
  }

  /** The same for any rows that are made each time that these are. */
  Goal below(Node other, ImmutableBitSet columns) {
    return new Goal(other, columns, List.of(), 1, runs, null, -1);
  }

  /** The one input of a node that passes each row on as it comes. */
  Goal streamedInput() {
    return new Goal(
        node.inputs().get(0),
        Demand.of(node, 0, wanted),
        order,
        share,
        runs,
        materialization,
        storedBy);
  }

  boolean isOrdered() {
    return !order.isEmpty();
  }

  ImmutableBitSet orderColumns() {
    return ImmutableBitSet.of(Lists.transform(order, SortKey::column));
  }

  Goal withOrder(List<SortKey> keys) {
    return new Goal(node, wanted, keys, share, runs, materialization, storedBy);
  }

  Goal withShare(double read) {
    return new Goal(node, wanted, order, Math.min(1, read), runs, materialization, storedBy);
  }

  Goal withRuns(double times) {
    return new Goal(node, wanted, order, share, times, materialization, storedBy);
  }

  Goal within(@Nullable Deferral tree) {
    return new Goal(node, wanted, order, share, runs, tree, storedBy);
  }

  Goal asStoredBy(int column) {
    return new Goal(node, wanted, order, share, runs, materialization, column);
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public boolean equals(@Nullable Object object) {
    return object instanceof Goal other
        && node == other.node
        && wanted.equals(other.wanted)
        && order.equals(other.order)
        && share == other.share
        && runs == other.runs
        && Objects.equals(materialization, other.materialization)
        && storedBy == other.storedBy;
  }

  @Override
  public int hashCode() {
    return 31 * System.identityHashCode(node) + wanted.hashCode();
  }
}
