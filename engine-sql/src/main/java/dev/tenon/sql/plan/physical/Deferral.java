package dev.tenon.sql.plan.physical;

import dev.tenon.operators.join.Materialization;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * How a tree of joins materialises.
 *
 * @param tables the row ids of the tables whose columns are fetched; all others are carried
 */
record Deferral(Materialization mode, ImmutableBitSet tables) {
  static final Deferral NONE = new Deferral(Materialization.EARLY, ImmutableBitSet.of());
}
