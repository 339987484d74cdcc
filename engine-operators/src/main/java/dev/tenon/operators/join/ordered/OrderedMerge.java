package dev.tenon.operators.join.ordered;

import com.google.common.math.IntMath;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.spill.BlockJoin;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Joins two inputs that are in the same order. Probe rows are pushed in by one worker; build rows
 * are pulled into a window that always ends with a whole key, so duplicates on both sides all meet.
 * A key with more build rows than a window holds is spilled, and joined block by block.
 */
public final class OrderedMerge implements Sink {
  /** Each worker gets about this many batches of probe rows in one parallel step. */
  private static final int BATCHES_PER_WORKER = 4;

  /** With the row before, and to find each end of its key's build rows. */
  static final int COMPARISONS_PER_ROW = 4;

  private final JoinRun join;
  private final Reservation memory;
  private final BuildWindows windows;
  private final int workers;
  private final RowBuffer waiting;
  private final Slice slice;
  private final PerWorker<Slice> slices;
  private final PerWorker<WindowMerger> mergers;
  private @Nullable SpillRun heavyProbe;

  /** Takes the build rows in order, and the memory for windows and for waiting probe rows. */
  public OrderedMerge(JoinRun join, BatchCursor build, Reservation memory) {
    List<DataType> probeTypes = join.probe().types();
    this.join = join;
    this.memory = memory;
    this.windows = new BuildWindows(join, build, memory.limitBytes() / 2);
    this.workers = join.facts().wantsKeyOrder() ? 1 : join.workers();
    this.waiting = new RowBuffer(probeTypes);
    this.slice = new Slice(probeTypes);
    this.slices = new PerWorker<>(() -> new Slice(probeTypes));
    this.mergers = new PerWorker<>(() -> new WindowMerger(join));
    windows.advance(join.worker());
    count();
  }

  /** A sort of one input's rows into the order of a merge. */
  public static ExternalSort newSort(JoinRun join, List<DataType> types, Reservation memory) {
    return new ExternalSort(
        types,
        SortKey.leading(join.keyColumns()),
        memory,
        join.workers(),
        blockBytes -> join.newSpillRun(types, blockBytes, true));
  }

  /** The work of merging the build input with the given probe rows. */
  public static JoinCost cost(JoinFacts join, InputFacts probe) {
    JoinCost merge =
        JoinCost.of(Work.COMPARE_KEYS, COMPARISONS_PER_ROW * probe.rows())
            .plus(Work.EVALUATE_VALUE, join.pairs());
    return JoinCost.of(Work.COPY_VALUE, join.build().rows() * join.build().columns())
        .serial(join)
        .plus(join.wantsKeyOrder() ? merge.serial(join) : merge);
  }

  /** What it adds to scan an input with one worker instead of all, and with no help from disks. */
  public static JoinCost inOrderScanCost(JoinFacts join, InputFacts input) {
    double cycles = input.rescan().map(JoinCost::cycles).orElse(0.0) * (join.workers() - 1);
    return new JoinCost(
        0, 0, 0, 0, cycles, input.stored().map(OrderedMerge::busWaitSeconds).orElse(0.0));
  }

  private static double busWaitSeconds(StoredInput table) {
    DeviceProfile device = table.device();
    return device.hasActiveDisks() && !table.cached()
        ? table.rescanSeconds()
            - table.bytes() / device.disks() / device.activeDisks().readBytesPerSecond()
        : 0;
  }

  /** Whether all build rows are in one window, so that {@link #mergeAnywhere} may be used. */
  public boolean isResident() {
    return windows.isLast() && windows.heavyRows() == null;
  }

  /** Joins a batch that is in order within itself. Workers may call it at once. */
  public void mergeAnywhere(Worker worker, Batch probe) {
    mergers.get(worker).merge(worker, windows.rows(), windows.block(), probe);
  }

  @Override
  public void accept(Worker worker, Batch probe) {
    for (int from = 0; from < probe.size(); ) {
      int to = windows.endOfCovered(probe, from);
      if (to == from) {
        endWindow(worker);
        windows.advance(worker);
        count();
      } else {
        take(worker, slice.of(probe, from, to - from));
        from = to;
      }
    }
  }

  private void take(Worker worker, Batch probe) {
    if (windows.heavyRows() != null) {
      if (heavyProbe == null) {
        heavyProbe = join.newSpillRun(join.probe().types(), SpillSpace.MIN_BLOCK_BYTES, true);
      }
      heavyProbe.append(worker, probe);
    } else if (workers == 1) {
      mergeAnywhere(worker, probe);
    } else {
      waiting.append(probe);
      if (waiting.size() >= workers * BATCHES_PER_WORKER * Batch.CAPACITY
          || waiting.memoryBytes() > memory.limitBytes() / 4) {
        mergeWaiting(worker);
      }
    }
  }

  private void mergeWaiting(Worker worker) {
    count();
    int step =
        Math.max(
            1,
            Math.min(Batch.CAPACITY, Math.max(Batch.CAPACITY / 8, waiting.size() / workers + 1)));
    worker.forEach(
        workers,
        IntMath.divide(waiting.size(), step, RoundingMode.CEILING),
        (lane, i) ->
            mergeAnywhere(
                lane,
                slices.get(lane).of(waiting, i * step, Math.min(step, waiting.size() - i * step))));
    waiting.clear();
  }

  private void count() {
    memory.grow(windows.memoryBytes() + waiting.memoryBytes() - memory.usedBytes());
  }

  private void endWindow(Worker worker) {
    mergeWaiting(worker);
    SpillRun heavyBuild = windows.heavyRows();
    if (heavyBuild == null) {
      join.matcher(worker).finishBuild(windows.block(), 0, windows.rows().size());
      return;
    }
    List<SpillRun> probe = heavyProbe == null ? List.of() : List.of(heavyProbe);
    heavyProbe = null;
    SpillRun.finishAll(worker, probe);
    try (Reservation blocks = memory.part(memory.limitBytes() - memory.usedBytes())) {
      new BlockJoin(join, blocks, 1).join(worker, List.of(heavyBuild), probe);
    }
    heavyBuild.close();
    probe.forEach(SpillRun::close);
  }

  /** Ends the probe input. */
  public void finish(Worker worker) {
    endWindow(worker);
    while (!windows.isLast() && join.kind().keepsUnmatchedBuildRows()) {
      windows.advance(worker);
      count();
      endWindow(worker);
    }
  }
}
