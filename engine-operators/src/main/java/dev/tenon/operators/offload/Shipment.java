package dev.tenon.operators.offload;

import com.google.common.collect.Iterables;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.disklet.DiskStep;
import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.filter.DiskFilter;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/**
 * A scan's trip to the disks, with the joins' filters that fit their memory and are worth sending.
 * The joins do without the rest.
 */
final class Shipment {
  private final List<ColumnFilter> filters = new ArrayList<>();
  private final int offered;
  private long filterBytes;

  /** A filter that was made for the disks is sent whether or not it is {@code worthSending}. */
  Shipment(List<ColumnFilter> offered, long roomBytes, Predicate<ColumnFilter> worthSending) {
    this.offered = offered.size();
    List<ColumnFilter> byPriority = new ArrayList<>();
    for (ColumnFilter filter : offered) {
      byPriority.add(
          filter.keys() instanceof BloomFilter bloom
              ? new ColumnFilter(filter.columns(), bloom.compacted())
              : filter);
    }
    byPriority.sort(
        Comparator.comparing((ColumnFilter filter) -> !(filter.keys() instanceof DiskFilter))
            .thenComparingLong(filter -> filter.keys().memoryBytes()));
    for (ColumnFilter filter : byPriority) {
      if (filterBytes + filter.keys().memoryBytes() <= roomBytes
          && (filter.keys() instanceof DiskFilter || worthSending.test(filter))) {
        filters.add(filter);
        filterBytes += filter.keys().memoryBytes();
      }
    }
  }

  List<ColumnFilter> filters() {
    return filters;
  }

  /** Whether a join has made a filter for the disks. */
  boolean isDemanded() {
    return filters.stream().anyMatch(filter -> filter.keys() instanceof DiskFilter);
  }

  /**
   * Runs an input on the disks into {@code onDisk}, and passes what that sends to {@code onHost}.
   */
  void run(
      OperatorRun run,
      Table table,
      PlanNode input,
      List<DataType> types,
      Sink onDisk,
      Sink onHost) {
    IoCounters scanIo =
        run.execution().profile(Iterables.getLast(input.descendants().toList())).io();
    long readBefore = scanIo.bytes(IoCounters.Kind.READ);
    DiskStep step = new DiskStep(run, table.device(), types, filterBytes);
    step.run(
        disklets -> run.runInput(disklets, 1, input, filters, onDisk), (host, inbox) -> {}, onHost);
    if (offered > 0) {
      run.note(
          "join filters sent",
          filters.size()
              + " of "
              + offered
              + ", "
              + ByteSize.format(filterBytes)
              + " for each disk");
    }
    for (ColumnFilter filter : filters) {
      if (filter.keys() instanceof DiskFilter counted) {
        counted.countSaving(scanIo.bytes(IoCounters.Kind.READ) - readBefore - step.busBytes());
      }
    }
  }
}
