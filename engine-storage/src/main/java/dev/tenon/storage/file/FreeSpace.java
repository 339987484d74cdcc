package dev.tenon.storage.file;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;

/** The pages that nothing uses. It is not stored: at opening it is what the catalog leaves. */
public final class FreeSpace {
  private final RangeSet<Integer> free = TreeRangeSet.create();

  public FreeSpace(int firstPage, RangeSet<Integer> used) {
    free.add(Range.closedOpen(firstPage, Integer.MAX_VALUE));
    free.removeAll(used);
  }

  /** Takes the first gap from a page on that holds {@code count} consecutive pages. */
  public synchronized Range<Integer> allocate(int from, int count) {
    for (Range<Integer> gap : free.subRangeSet(Range.atLeast(from)).asRanges()) {
      if (gap.upperEndpoint() - gap.lowerEndpoint() >= count) {
        Range<Integer> taken = Range.closedOpen(gap.lowerEndpoint(), gap.lowerEndpoint() + count);
        free.remove(taken);
        return taken;
      }
    }
    throw new TenonException(
        SqlState.DISK_FULL, "the database has reached its limit of 2^31 pages");
  }

  public synchronized void release(Range<Integer> pages) {
    free.add(pages);
  }

  /** How many pages are in use, those of the header included. */
  public synchronized int used() {
    return Integer.MAX_VALUE - count(free);
  }

  /** How many pages a set has. */
  public static int count(RangeSet<Integer> pages) {
    int count = 0;
    for (Range<Integer> range : pages.asRanges()) {
      count += range.upperEndpoint() - range.lowerEndpoint();
    }
    return count;
  }

  /** The page after the last one in use. */
  public synchronized int end() {
    return free.asDescendingSetOfRanges().iterator().next().lowerEndpoint();
  }
}
