package dev.tenon.operators.join.ordered;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.table.PairBuffer;
import dev.tenon.operators.sort.SortKey;
import java.util.List;

/** One worker's merge of ordered probe rows with a window of ordered build rows. */
final class WindowMerger {
  private final JoinRun join;
  private final List<SortKey> keys;
  private final PairBuffer pairs;

  WindowMerger(JoinRun join) {
    this.join = join;
    this.pairs = new PairBuffer(join.kind());
    this.keys = SortKey.leading(join.keyColumns());
  }

  void merge(Worker worker, Batch build, BuildBlock block, Batch probe) {
    Matcher matcher = join.matcher(worker);
    matcher.start(probe);
    pairs.open(worker, matcher, block);
    boolean plain = keys.size() == 1 && isPlain(build.column(0)) && isPlain(probe.column(0));
    long[] buildKeys = build.column(0).values();
    long[] probeKeys = probe.column(0).values();
    boolean oneMatchSettles = join.facts().oneMatchSettles();
    boolean markOnce = join.facts().onlyMarksBuildRows();
    int from = 0;
    int to = 0;
    for (int row = 0; row < probe.size(); row++) {
      boolean sameKey =
          row > 0
              && (plain
                  ? probeKeys[row] == probeKeys[row - 1]
                  : SortKey.compare(keys, probe, row, probe, row - 1) == 0);
      if (!sameKey && plain) {
        from = gallop(buildKeys, to, build.size(), probeKeys[row], false);
        to = gallop(buildKeys, from, build.size(), probeKeys[row], true);
      } else if (!sameKey) {
        from = SortKey.firstNotBefore(keys, build, to, probe, row);
        to = SortKey.firstAfter(keys, build, from, probe, row);
      }
      if (from < to && !(markOnce && block.matched()[from])) {
        pairs.addRange(row, from, oneMatchSettles ? from + 1 : to);
      }
    }
    worker.charge(Work.COMPARE_KEYS, (long) OrderedMerge.COMPARISONS_PER_ROW * probe.size());
    pairs.flush();
    matcher.finish();
  }

  private static boolean isPlain(Vector keys) {
    return keys.type().comparesAsLong() && keys.nulls() == null;
  }

  /**
   * The first key from {@code from} on that is not below the bound or, if {@code past}, is above.
   */
  private static int gallop(long[] keys, int from, int end, long bound, boolean past) {
    int low = from;
    boolean widening = true;
    for (int step = 1; step > 0; step = widening ? 2 * step : step / 2) {
      boolean before =
          step <= end - low
              && (keys[low + step - 1] < bound || (past && keys[low + step - 1] == bound));
      low += before ? step : 0;
      widening &= before;
    }
    return low;
  }
}
