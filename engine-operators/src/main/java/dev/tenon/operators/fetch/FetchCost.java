package dev.tenon.operators.fetch;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.spill.SpillSpace;

/**
 * What one pass of a fetch is expected to do.
 *
 * @param before the rows as they come
 * @param after the same with the fetched columns
 * @param seeks whether a table is on a device that must seek, and so has one reader
 * @param inRanges see {@link FetchOperator}
 */
public record FetchCost(
    FetchOperator.Order order,
    int loadRows,
    InputFacts before,
    InputFacts after,
    long memoryBytes,
    Settings settings,
    boolean seeks,
    boolean inRanges) {

  /**
   * What a row takes beyond its packed size when its id is scattered, and its batch cut into
   * slivers.
   */
  private static final double SCATTERED_BYTES = 3;

  /** How many workers order and fetch rows of their own. Where a larger load spares reads, one. */
  static int lanes(Settings settings, int loadRows, long memoryBytes, int readers) {
    return loadRows == Integer.MAX_VALUE ? 1 : JoinSettings.lanes(settings, memoryBytes, readers);
  }

  /** The memory of the sort: half, unless a larger load would spare neither reads nor seeks. */
  static long sortBytes(int loadRows, long memoryBytes, boolean seeks) {
    return loadRows == Integer.MAX_VALUE || seeks ? memoryBytes / 2 : memoryBytes / 4 * 3;
  }

  /** The memory that a table's columns take when they are held by row id. */
  public static double residentBytes(double rows, int columns, double textBytes) {
    return rows * (columns * Long.BYTES + 1.25 * textBytes);
  }

  private int workers() {
    return settings.get(Settings.THREADS);
  }

  /** Whether a pass that may do so holds its tables' columns, given their size. */
  public boolean holdsColumns(double residentBytes) {
    return (order == FetchOperator.Order.RESIDENT || partitions()) && residentBytes <= memoryBytes;
  }

  private boolean partitions() {
    return order == FetchOperator.Order.PARTITIONED && Chunk.bytes(after) > memoryBytes / 2.0;
  }

  private int lanes() {
    int most = lanes(settings, loadRows, memoryBytes, seeks || !inRanges ? 1 : workers());
    return partitions() ? RangePartitions.lanes(Chunk.bytes(after), memoryBytes, most) : most;
  }

  /** How many times as long work takes as if all workers shared it, once the rows are in order. */
  public double slowness() {
    return order.keepsArrivalOrder() || lanes() == 1 ? 1 : (double) workers() / lanes();
  }

  /**
   * The time of arranging the rows. Only the lanes read a sort's runs back, so fewer reads overlap.
   */
  public double orderingSeconds(DeviceProfile spills) {
    JoinCost work = ordering();
    double reads = order == FetchOperator.Order.SORTED ? work.requests() - work.writeRequests() : 0;
    return work.secondsOn(spills, workers())
        + spills.readSeconds(0, reads, lanes())
        - spills.readSeconds(0, reads, 2 * workers());
  }

  private JoinCost ordering() {
    JoinCost copy =
        JoinCost.of(Work.COPY_VALUE, loadRows == 0 ? 0 : before.rows() * before.columns());
    int lanes = lanes();
    double serial = (double) workers() / lanes;
    if (order.keepsArrivalOrder()) {
      return copy;
    } else if (partitions()) {
      int count = RangePartitions.count(Chunk.bytes(after), memoryBytes, lanes);
      JoinCost spill =
          JoinCost.spilling(
              before,
              1 + SCATTERED_BYTES / before.spilledRowBytes(),
              SpillSpace.blockBytesFor(memoryBytes, 2 * count));
      return spill
          .plus(copy.times(serial))
          .plus(new JoinCost(0, 0, 0, 0, spill.cycles() / 2 * (serial - 1)));
    }
    long sortBytes = sortBytes(loadRows, memoryBytes, seeks);
    if (lanes == 1) {
      return ExternalSort.cost(before, sortBytes, workers()).plus(copy.times(serial));
    }
    JoinCost sorts =
        ExternalSort.cost(before.withRows(before.rows() / lanes), sortBytes / lanes, 1)
            .times(lanes);
    return sorts
        .plus(copy.times(serial))
        .plus(new JoinCost(0, 0, 0, 0, sorts.cycles() / 2 * (serial - 1)));
  }

  /** How many loads the rows take. */
  public double loads() {
    double bytes = Chunk.bytes(after);
    double bySize = before.rows() / (loadRows == 0 ? Batch.CAPACITY / 8.0 : loadRows);
    if (order == FetchOperator.Order.ONE_BY_ONE) {
      return before.rows();
    } else if (order.keepsArrivalOrder()) {
      return Math.max(workers(), Math.ceil(Math.max(bySize, bytes * workers() / memoryBytes)));
    }
    double room =
        (double)
                (partitions() ? memoryBytes : memoryBytes - sortBytes(loadRows, memoryBytes, seeks))
            / lanes();
    return Math.ceil(Math.max(bySize, bytes / room));
  }

  /** How often each page of the first table is wanted by another load. */
  public double sweeps() {
    return partitions()
        ? Math.ceil(loads() / RangePartitions.count(Chunk.bytes(after), memoryBytes, lanes()))
        : 1;
  }

  /** The processor's work of fetching some columns of one table. */
  public JoinCost copying(InputFacts distinct, double visits, boolean inOrder) {
    JoinCost cost =
        JoinCost.of(Work.PROBE_ROW, visits * ColumnFetcher.probesPerVisit(distinct.columns()))
            .plus(Work.COPY_VALUE, distinct.rows() * distinct.columns())
            .plus(Work.COPY_BYTE, distinct.rows() * distinct.textBytes());
    return (inOrder && !partitions()) || order == FetchOperator.Order.ONE_BY_ONE
        ? cost.plus(Work.READ_VALUE, before.rows())
        : cost.plus(Work.PROBE_ROW, before.rows())
            .plus(Work.COMPARE_KEYS, before.rows() * RowSorter.passes(before.rows() / loads()));
  }
}
