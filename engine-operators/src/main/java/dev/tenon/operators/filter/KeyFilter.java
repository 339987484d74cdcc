package dev.tenon.operators.filter;

import dev.tenon.core.vector.Vector;

/** A set that holds every build key, and perhaps more. It never holds NULL. */
public sealed interface KeyFilter permits KeyBitmap, BloomFilter, KeySet, DiskFilter {
  /**
   * Writes the rows whose value may be in the set, ascending, and returns their count.
   *
   * @param scratch room for a {@code long} for each row
   */
  int select(Vector keys, int count, int[] rows, long[] scratch);

  /** The same by the hashes of a compound key, of which only a Bloom filter is ever made. */
  default int selectHashes(long[] hashes, int count, int[] rows) {
    throw new IllegalStateException("this filter is of one column");
  }

  /** The share of a column's rows expected to pass, if its distinct values include all the keys. */
  double passShare(double distinctValues);

  /** A lower bound on the keys, if their type compares as a long; else {@code Long.MIN_VALUE}. */
  long min();

  /** An upper bound, likewise. */
  long max();

  long memoryBytes();
}
