package dev.tenon.operators.offload;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.disklet.DiskStep;
import dev.tenon.operators.disklet.StepLoad;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.storage.device.DeviceProfile;
import java.util.List;
import java.util.Locale;

/**
 * What the planner expects of a scan of a table on active disks.
 *
 * @param rows the rows that meet its conditions
 * @param rowBytes the size of one of them on the bus
 * @param distinctValues for each column that it passes on
 */
public record ScanFacts(
    ScanOperator scan,
    DeviceProfile device,
    int pageBytes,
    boolean cached,
    int workers,
    double rows,
    double rowBytes,
    List<Double> distinctValues) {
  /** A filter is tested as an expression of two nodes. */
  private static final int FILTER_NODES = 2;

  /**
   * Whether a disk can hold the scan's buffers, and still have half of its memory for filters and
   * groups.
   */
  public boolean fitsDisk() {
    return scan.diskletBytes(device, pageBytes) + DiskStep.OUTPUT_BUFFER_BYTES
        <= device.activeDisks().memoryBytes() / 2;
  }

  /** The times of the whole table, as far as they are known before any join has sent a filter. */
  public Placing estimate() {
    return estimate(scan.table().contents().pages(), List.of());
  }

  /** Whether a filter is expected to keep more bytes off the bus than its copies put on it. */
  boolean savesBusBytes(ColumnFilter filter) {
    double dropped = rows * (1 - passShare(filter));
    return dropped * rowBytes > (double) device.disks() * filter.keys().memoryBytes();
  }

  private double passShare(ColumnFilter filter) {
    double distinct =
        filter.columns().stream().mapToDouble(distinctValues::get).reduce(1, (a, b) -> a * b);
    return filter
        .keys()
        .passShare(filter.columns().size() == 1 ? distinct : Math.min(distinct, Math.max(1, rows)));
  }

  /** The times of so many of its pages. */
  Placing estimate(long pages, List<ColumnFilter> filters) {
    double passing = rows;
    long filterBytes = 0;
    for (ColumnFilter filter : filters) {
      passing *= passShare(filter);
      filterBytes += filter.keys().memoryBytes();
    }
    double bytes = (double) pages * pageBytes;
    double cycles = cycles(pages, filters.size(), passing);
    StepLoad offloaded =
        StepLoad.onDisks(device, bytes, cycles)
            .sending(passing * scan.outputs(), passing * rowBytes);
    return new Placing(
        hostSeconds(bytes, cycles),
        StepLoad.broadcastSeconds(device, (double) filterBytes) + seconds(offloaded, bytes));
  }

  /**
   * The times of scanning the table and grouping its rows.
   *
   * @param expressionNodes what is computed of each row on the way
   * @param groups how many there are; their size is that of {@code textBytes} and {@code busBytes}
   * @param clustered whether a group's rows are stored together
   */
  public Placing estimate(
      Grouping grouping,
      int expressionNodes,
      double groups,
      double textBytes,
      double busBytes,
      boolean clustered) {
    long pages = scan.table().contents().pages();
    double bytes = (double) pages * pageBytes;
    double cycles =
        cycles(pages, 0, rows)
            + rows * (expressionNodes * Work.EVALUATE_VALUE.cycles() + grouping.cyclesPerRow());
    double disks = StepLoad.disksHolding(device, bytes);
    double capacity =
        PartialGroups.capacity(grouping, device.activeDisks().memoryBytes(), textBytes);
    double partials = clustered ? groups : disks * partialGroups(rows / disks, groups, capacity);
    double insert = Work.INSERT_ROW.cycles();
    StepLoad offloaded =
        StepLoad.onDisks(device, bytes, cycles + partials * insert)
            .sending(partials * grouping.types().size(), partials * busBytes)
            .plusHostCycles(partials * grouping.cyclesPerRow() + groups * insert);
    return new Placing(hostSeconds(bytes, cycles + groups * insert), seconds(offloaded, bytes));
  }

  /**
   * What one disk sends, if its rows fall into groups at random and it flushes at {@code capacity}.
   */
  private static double partialGroups(double rows, double groups, double capacity) {
    double met = groups * -Math.expm1(-rows / groups);
    return met <= capacity ? met : rows * capacity / (-groups * Math.log1p(-capacity / groups));
  }

  private double cycles(long pages, int filters, double passing) {
    double read =
        (double) scan.table().rows() * pages / Math.max(1, scan.table().contents().pages());
    int nodes =
        scan.conditions().stream().mapToInt(Expression::nodes).sum() + FILTER_NODES * filters;
    return (double) pages * pageBytes * Work.CHECKSUM_BYTE.cycles()
        + read * nodes * Work.EVALUATE_VALUE.cycles()
        + passing * scan.outputs() * Work.READ_VALUE.cycles();
  }

  private double hostSeconds(double bytes, double cycles) {
    return seconds(StepLoad.onHost(device, cached ? 0 : bytes, cycles), bytes);
  }

  private double seconds(StepLoad load, double tableBytes) {
    return load.seconds(device, StepLoad.disksHolding(device, tableBytes), workers);
  }

  /** The estimated seconds of some work in either place. */
  public record Placing(double hostSeconds, double diskSeconds) {
    public boolean favoursDisks() {
      return StepLoad.isWorthwhile(diskSeconds, hostSeconds);
    }

    /** For EXPLAIN. */
    public String text() {
      return String.format(
          Locale.ROOT,
          "%,.2f ms on the disks, %,.2f ms on the host",
          diskSeconds * 1000,
          hostSeconds * 1000);
    }
  }
}
