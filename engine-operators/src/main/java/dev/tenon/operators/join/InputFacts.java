package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import java.util.Optional;

/**
 * What the planner expects of one input of a join.
 *
 * @param textBytes the average bytes of text in a row
 * @param spilledRowBytes the average size of a row in a spill run
 * @param matchShare the share of its rows that have a match
 * @param rescan what it costs to scan again, if it comes from tables through joins that need not
 *     spill
 * @param stored where its table is, if it comes straight from one
 */
@Offered
public record InputFacts(
    @Offered double rows,
    @Offered int columns,
    double textBytes,
    double spilledRowBytes,
    @Offered double matchShare,
    InputFacts.Order order,
    @Offered Optional<JoinCost> rescan,
    Optional<StoredInput> stored) {
  /** How its rows follow the order of the keys. */
  public enum Order {
    NONE,
    /** They come, through joins, from a table stored in that order, so a batch's keys lie close. */
    CLUSTERED,
    /** They are stored in that order. */
    STORED
  }

  /** An input of which no place is known. */
  public InputFacts(
      double rows,
      int columns,
      double textBytes,
      double spilledRowBytes,
      double matchShare,
      boolean inKeyOrder,
      Optional<JoinCost> rescan) {
    this(
        rows,
        columns,
        textBytes,
        spilledRowBytes,
        matchShare,
        inKeyOrder ? Order.STORED : Order.NONE,
        rescan,
        Optional.empty());
  }

  /** Whether {@link JoinInput#scanInOrder} gives ascending keys. */
  @Offered
  public boolean inKeyOrder() {
    return order == Order.STORED;
  }

  public boolean isClustered() {
    return order != Order.NONE;
  }

  /** The size of all its rows in memory. */
  @Offered
  public double memoryBytes() {
    return rows * (columns * Long.BYTES + textBytes);
  }

  /** The size of all its rows in spill runs. */
  @Offered
  public double spilledBytes() {
    return rows * spilledRowBytes;
  }

  /** Fewer or more rows of the same kind. */
  public InputFacts withRows(double count) {
    return new InputFacts(
        count, columns, textBytes, spilledRowBytes, matchShare, order, rescan, stored);
  }

  /** These rows if they, or else those of the other input, are so many times as many. */
  InputFacts beside(boolean own, double factor) {
    return new InputFacts(
        own ? rows * factor : rows,
        columns,
        textBytes,
        spilledRowBytes,
        own ? matchShare : Math.min(1, matchShare * factor),
        order,
        rescan,
        stored);
  }

  InputFacts withoutStoredOrder() {
    return new InputFacts(
        rows,
        columns,
        textBytes,
        spilledRowBytes,
        matchShare,
        inKeyOrder() ? Order.CLUSTERED : order,
        rescan,
        stored);
  }

  /** The same rows with one more column, of ascending numbers. */
  public InputFacts withNumber() {
    return new InputFacts(
        rows, columns + 1, textBytes, spilledRowBytes + 1, matchShare, order, rescan, stored);
  }
}
