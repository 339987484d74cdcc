package dev.tenon.operators.join;

import java.util.List;

/**
 * A way to rule pairs out by a join's residual condition without testing each, so that the work
 * follows the size of the result. It may let through pairs that fail; the matcher tests them all.
 */
public sealed interface PairSearch {
  /** How many indexes of the build rows it is expected to make. */
  default int indexes() {
    return 1;
  }

  /** One or two inequalities that every matching pair meets. */
  record Ranges(List<Inequality> inequalities) implements PairSearch {}

  /** The branches of an OR: a matching pair meets all equalities of at least one. */
  record Alternatives(List<List<Equality>> branches) implements PairSearch {
    @Override
    public int indexes() {
      return branches.size();
    }
  }

  /**
   * The equalities of IN or NOT IN, of which a pair that matters fails none, though NULLs may leave
   * some unknown.
   *
   * @param wholeCondition whether there is nothing else to test, so that one pair of a kind will do
   */
  record NullPatterns(List<Equality> equalities, boolean wholeCondition) implements PairSearch {
    /** One for the probe rows without a NULL, and one for those with a NULL in each column. */
    @Override
    public int indexes() {
      return equalities.size() + 1;
    }
  }

  /**
   * Compares a column of each input, both of one type.
   *
   * @param buildBelow whether the build value must be the lesser
   * @param strict whether equal values fail it
   * @param nullPasses whether a NULL meets it, as the open end of an interval does
   */
  record Inequality(
      int probeColumn, int buildColumn, boolean buildBelow, boolean strict, boolean nullPasses) {}

  /** Compares a column of each input, both held alike. With {@code nullSafe}, NULL equals NULL. */
  record Equality(int probeColumn, int buildColumn, boolean nullSafe) {}
}
