package dev.tenon.sql.plan.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.vector.Vector;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/**
 * The share of a join's pairs whose keys are equal, for one key.
 *
 * <p>Only keys within both sides' ranges can match, and there the side with fewer values is taken
 * to hold only values of the other. How many of a side's rows lie there is read from its sample,
 * under its conditions: a year of a calendar of two centuries may lie wholly among the dates of the
 * sales.
 */
final class KeyOverlap {
  /** A range that is nearly all shared says nothing that the counts of values do not. */
  private static final double NEARLY_ALL = 0.8;

  private final Columns columns;
  private final ColumnFacts facts;
  private final Samples samples;
  private final Map<List<Integer>, Double> known = new HashMap<>();

  KeyOverlap(Columns columns, ColumnFacts facts, Samples samples) {
    this.columns = columns;
    this.facts = facts;
    this.samples = samples;
  }

  void forget() {
    known.clear();
  }

  double share(JoinCondition.Key key) {
    int left = key.column(0);
    int right = key.column(1);
    return left >= 0 && right >= 0
        ? Memo.get(known, List.of(left, right), () -> share(left, right))
        : 1
            / Math.max(
                facts.distinct(Expressions.columns(key.left())),
                facts.distinct(Expressions.columns(key.right())));
  }

  private double share(int left, int right) {
    ColumnStatistics one = facts.statistics(facts.origin(left));
    ColumnStatistics other = facts.statistics(facts.origin(right));
    if (one == null
        || other == null
        || !one.hasRange()
        || !other.hasRange()
        || one.max() < other.min()
        || other.max() < one.min()) {
      // Ranges leave out the newest rows, so two that do not meet prove nothing.
      return 1 / Math.max(facts.distinct(left), facts.distinct(right));
    }
    long low = Math.max(one.min(), other.min());
    long high = Math.min(one.max(), other.max());
    double rows = 1;
    double values = 1;
    for (int column : List.of(left, right)) {
      ColumnStatistics own = column == left ? one : other;
      double shared = ((double) high - low + 1) / ((double) own.max() - own.min() + 1);
      if (shared < NEARLY_ALL) {
        int origin = facts.origin(column);
        Node.Scan scan = requireNonNull(facts.scanOf(origin));
        // Unless each is there once, values may crowd into a part of their range, which only the
        // sample shows.
        if (facts.distinct(column) < (double) own.max() - own.min() + 1
            || facts.distinct(column) < own.values()) {
          shared = Math.max(shared, rowsWithin(scan, List.of(), origin, low, high).orElse(0));
        }
        rows *=
            scan.conditions().isEmpty()
                ? shared
                : Math.max(shared, keptRowsWithin(scan, origin, low, high, shared));
      } else {
        shared = 1;
      }
      values = Math.max(values, facts.distinct(column) * shared);
    }
    return rows / values;
  }

  /**
   * The share of a scan's rows whose key is in a range. A few rows are taken to be asked for
   * because they match.
   */
  private double keptRowsWithin(Node.Scan scan, int column, long low, long high, double otherwise) {
    List<RexNode> conditions = scan.conditions().stream().filter(Samples::isKnownNow).toList();
    return conditions.isEmpty()
        ? otherwise
        : rowsWithin(scan, conditions, column, low, high).orElse(1);
  }

  /** Empty if no sampled row meets the conditions. */
  private OptionalDouble rowsWithin(
      Node.Scan scan, List<RexNode> conditions, int column, long low, long high) {
    Vector keys = samples.of(scan).column(column - scan.first());
    int[] rows =
        conditions.isEmpty()
            ? null
            : samples
                .select(scan, RexUtil.composeConjunction(columns.rex(), conditions))
                .orElse(new int[0]);
    int count = rows == null ? samples.of(scan).size() : rows.length;
    int within = 0;
    for (int i = 0; i < count; i++) {
      int row = rows == null ? i : rows[i];
      if (!keys.isNull(row) && keys.values()[row] >= low && keys.values()[row] <= high) {
        within++;
      }
    }
    return count == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) within / count);
  }
}
