package dev.tenon.benchmarks.tpch;

import com.google.common.collect.Iterables;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Compares an answer with a reference. Rows that tie under ORDER BY may come in any order, and a
 * LIMIT may keep any of the rows that tie at its cut, provided that the reference lists them.
 *
 * @param quotientTolerance how far apart two quotients may be
 */
record AnswerCheck(Query query, double quotientTolerance) {
  /** One unit in the sixth decimal place, the last that Tenon promises of a quotient. */
  static final double SIX_PLACES = 1e-6;

  /** Allows for the rounding errors of a peer that sums in floating point. */
  private static final double RELATIVE_TOLERANCE = 1e-11;

  /** Describes the first difference. The reference may run on past the query's limit. */
  Optional<String> difference(Answer answer, Answer reference) {
    List<List<Object>> actual = answer.rows();
    List<List<Object>> expected = reference.rows();
    int expectedRows = Math.min(query.limit(), expected.size());
    if (actual.size() != expectedRows) {
      return Optional.of(actual.size() + " rows, expected " + expectedRows);
    }
    List<List<Object>> unmatchedTies = new ArrayList<>();
    int tiesEnd = 0;
    for (int i = 0; i < actual.size(); i++) {
      while (tiesEnd < expected.size()
          && (tiesEnd == i || tied(expected.get(i), expected.get(tiesEnd)))) {
        unmatchedTies.add(expected.get(tiesEnd++));
      }
      List<Object> row = actual.get(i);
      int match = Iterables.indexOf(unmatchedTies, candidate -> sameRow(row, candidate));
      if (match < 0) {
        return Optional.of("row " + (i + 1) + " is " + row + ", expected " + unmatchedTies.get(0));
      }
      unmatchedTies.remove(match);
    }
    return Optional.empty();
  }

  private boolean tied(List<Object> left, List<Object> right) {
    return query.orderColumns().stream()
        .filter(column -> column < left.size())
        .allMatch(column -> same(left, right, column));
  }

  private boolean sameRow(List<Object> left, List<Object> right) {
    return left.size() == right.size()
        && IntStream.range(0, left.size()).allMatch(column -> same(left, right, column));
  }

  private boolean same(List<Object> leftRow, List<Object> rightRow, int column) {
    if (!(leftRow.get(column) instanceof Number left
        && rightRow.get(column) instanceof Number right)) {
      return leftRow.get(column).equals(rightRow.get(column));
    }
    boolean quotient = query.quotientColumns().contains(column);
    if (!quotient && left instanceof BigDecimal exact && right instanceof BigDecimal other) {
      return exact.compareTo(other) == 0;
    }
    double tolerance =
        RELATIVE_TOLERANCE * Math.max(1, Math.abs(right.doubleValue()))
            + (quotient ? quotientTolerance : 0);
    return Math.abs(left.doubleValue() - right.doubleValue()) <= tolerance;
  }
}
