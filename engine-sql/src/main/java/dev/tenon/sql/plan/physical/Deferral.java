package dev.tenon.sql.plan.physical;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.Materialization;
import java.util.Set;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * How a tree of joins materialises.
 *
 * @param tables the row ids of the tables whose columns are fetched; all others are carried
 */
record Deferral(Materialization mode, ImmutableBitSet tables) {
  static final Deferral NONE = new Deferral(Materialization.EARLY, ImmutableBitSet.of());

  /** Every table carried, by choice. That is early, and also mixed with nothing left to fetch. */
  static final Deferral CARRIED = new Deferral(Materialization.MIXED, ImmutableBitSet.of());

  boolean suits(JoinAlgorithm algorithm) {
    Set<Materialization> possible = algorithm.materializations();
    return possible.contains(mode) || (equals(CARRIED) && possible.contains(Materialization.EARLY));
  }
}
