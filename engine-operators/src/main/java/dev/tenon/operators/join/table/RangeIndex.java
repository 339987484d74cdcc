package dev.tenon.operators.join.table;

import com.google.common.collect.Iterables;
import com.google.common.math.IntMath;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.PairSearch.Inequality;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.operators.sort.SortKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the build rows that meet a probe row's keys and up to two inequalities, in logarithmic time
 * for each that it finds.
 *
 * <p>The rows are sorted by the keys and the first inequality, so those that meet them are a
 * stretch. A tree over that order holds each subtree's best row for the second, and a search skips
 * any subtree whose best fails. For {@code low <= x AND x <= high} that is an interval tree.
 */
final class RangeIndex implements PairIndex {
  private static final int LEAF_ROWS = 8;
  private static final int NONE = -1;

  private final Batch rows;
  private final List<SortKey> keys;
  private final Inequality first;
  private final Inequality second;
  private final int[] order;
  private final int leaves;
  private final int[] best;

  RangeIndex(Worker worker, Batch rows, int keyColumns, List<Inequality> inequalities) {
    this.rows = rows;
    this.keys = SortKey.leading(keyColumns);
    this.first = inequalities.get(0);
    this.second = Iterables.getLast(inequalities);
    List<SortKey> sorting = new ArrayList<>(keys);
    sorting.add(new SortKey(first.buildColumn(), !first.buildBelow(), first.nullPasses()));
    this.order = new RowSorter(sorting).sort(worker, rows);
    this.leaves = IntMath.ceilingPowerOfTwo(rows.size() / LEAF_ROWS + 1);
    this.best = new int[2 * leaves];
    Arrays.fill(best, NONE);
    Vector values = rows.column(second.buildColumn());
    for (int at = 0; at < rows.size(); at++) {
      int leaf = leaves + at / LEAF_ROWS;
      boolean hopeless = values.isNull(order[at]) && !second.nullPasses();
      best[leaf] = better(values, best[leaf], hopeless ? NONE : order[at]);
    }
    for (int node = leaves - 1; node > 0; node--) {
      best[node] = better(values, best[2 * node], best[2 * node + 1]);
    }
  }

  private int better(Vector values, int one, int other) {
    if (one == NONE || other == NONE) {
      return Math.max(one, other);
    } else if (values.isNull(one) || values.isNull(other)) {
      return values.isNull(one) ? one : other;
    }
    return (Ordering.compare(values, one, values, other) < 0) == second.buildBelow() ? one : other;
  }

  /** Where one pair may settle a probe row, it offers one for each first. */
  @Override
  public void offer(Worker worker, Batch probe, PairBuffer pairs) {
    boolean oneMaySettle = pairs.oneMaySettle();
    Search search = new Search(probe, pairs);
    worker.charge(
        Work.COMPARE_KEYS, 2L * probe.size() * Integer.numberOfTrailingZeros(leaves * LEAF_ROWS));
    if (oneMaySettle) {
      for (int row = 0; row < probe.size(); row++) {
        search.run(row, 0, 1);
      }
      pairs.flush();
    }
    for (int row = 0; row < probe.size(); row++) {
      if (!pairs.isSettled(row)) {
        search.run(row, oneMaySettle ? 1 : 0, Integer.MAX_VALUE);
      }
    }
    pairs.flush();
  }

  private final class Search {
    private final Batch probe;
    private final PairBuffer pairs;
    private final Vector firstProbe;
    private final Vector secondProbe;
    private final Vector firstBuild = rows.column(first.buildColumn());
    private final Vector secondBuild = rows.column(second.buildColumn());
    private int row;
    private int from;
    private int to;
    private int skipped;
    private int wanted;

    Search(Batch probe, PairBuffer pairs) {
      this.probe = probe;
      this.pairs = pairs;
      this.firstProbe = probe.column(first.probeColumn());
      this.secondProbe = probe.column(second.probeColumn());
    }

    /** Adds at most so many of a probe row's pairs, after skipping some. */
    void run(int probeRow, int skip, int most) {
      if ((firstProbe.isNull(probeRow) && !first.nullPasses())
          || (secondProbe.isNull(probeRow) && !second.nullPasses())) {
        return;
      }
      row = probeRow;
      skipped = skip;
      wanted = most;
      from = keys.isEmpty() ? 0 : boundary(0, false);
      to = boundary(from, true);
      if (from < to) {
        visit(1, 0, leaves * LEAF_ROWS);
      }
    }

    /** Where the rows with the probe row's keys start, or where those that meet the first end. */
    private int boundary(int start, boolean end) {
      int low = start;
      for (int high = rows.size(); low < high; ) {
        int middle = (low + high) >>> 1;
        int candidate = order[middle];
        int byKeys = SortKey.compare(keys, rows, candidate, probe, row);
        if (byKeys < 0 || (end && byKeys == 0 && meets(first, firstBuild, candidate, firstProbe))) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }

    private void visit(int node, int start, int end) {
      if (wanted == 0
          || end <= from
          || start >= to
          || best[node] == NONE
          || !meets(second, secondBuild, best[node], secondProbe)) {
        return;
      } else if (node < leaves) {
        visit(2 * node, start, (start + end) >>> 1);
        visit(2 * node + 1, (start + end) >>> 1, end);
        return;
      }
      for (int at = Math.max(start, from); at < Math.min(end, to) && wanted > 0; at++) {
        if (meets(second, secondBuild, order[at], secondProbe) && skipped-- <= 0) {
          wanted = pairs.add(row, order[at]) ? wanted - 1 : 0;
        }
      }
    }

    private boolean meets(Inequality test, Vector build, int buildRow, Vector values) {
      if (build.isNull(buildRow) || values.isNull(row)) {
        return test.nullPasses();
      }
      int sign = Ordering.compare(build, buildRow, values, row);
      return sign == 0 ? !test.strict() : (sign < 0) == test.buildBelow();
    }
  }
}
