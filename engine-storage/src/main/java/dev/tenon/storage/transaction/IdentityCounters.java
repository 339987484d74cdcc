package dev.tenon.storage.transaction;

import dev.tenon.storage.catalog.Rules;
import java.util.function.UnaryOperator;

/** Keeps transactions that run side by side from giving an identity column the same values. */
public interface IdentityCounters {
  /** For a transaction that has the database to itself. */
  IdentityCounters UNSHARED = (table, own, take) -> take.apply(own);

  /**
   * Takes values from a table's counter, in one step, and returns its new state.
   *
   * @param own the counter as this transaction last saw it
   */
  Rules.Identity advance(String table, Rules.Identity own, UnaryOperator<Rules.Identity> take);
}
