package dev.tenon.operators.join.merge;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.ordered.OrderedMerge;
import dev.tenon.operators.join.ordered.RowSequence;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.scan.TableReader;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.ExternalSort;
import java.util.List;

/**
 * Sorts both inputs by key and merges them, so its output can be in key order.
 *
 * <p>Unlike the thesis's loop, the merge pairs every duplicate with every other. Probe rows that a
 * Bloom filter of the build keys rules out are not sorted.
 */
public final class SortMergeJoin implements JoinAlgorithm {
  /** Of eighths of memory: each input has three, and the filter and the merge one each. */
  private static final int INPUT_EIGHTHS = 3;

  @Override
  public String name() {
    return "sort_merge";
  }

  @Override
  public String description() {
    return "Sorts both inputs by key, unless they are stored so, and merges them.";
  }

  @Override
  public boolean yieldsKeyOrder() {
    return true;
  }

  @Override
  public boolean keepsProbeOrder() {
    return false;
  }

  private static long inputBytes(long memoryBytes) {
    return memoryBytes / 8 * INPUT_EIGHTHS;
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    long room = inputBytes(join.memoryBytes());
    int workers = join.workers();
    InputFacts build = join.build();
    InputFacts probe = join.probe().withRows(join.probe().rows() * SpilledKeys.passShare(join));
    JoinCost cost =
        build.inKeyOrder()
            ? RowSequence.cost(build, room).serial(join)
            : ExternalSort.cost(build, room, workers);
    if (probe.inKeyOrder() && join.spillDevice().seeks()) {
      // Each block that is read back pulls a head away from the probe scan, which must seek again.
      double reads = cost.requests() - cost.writeRequests();
      double windows =
          probe
              .stored()
              .filter(table -> !table.cached())
              .map(table -> table.bytes() / TableReader.MAX_WINDOW_BYTES)
              .orElse(0.0);
      cost =
          cost.plus(
              JoinCost.ofSeconds(
                  Math.min(reads, windows) * join.spillDevice().readRequestSeconds()));
    }
    boolean resident = build.memoryBytes() < join.memoryBytes() / 32.0;
    if (!probe.inKeyOrder()) {
      cost = cost.plus(ExternalSort.cost(probe, room, workers));
    } else if (!resident || join.wantsKeyOrder()) {
      cost = cost.plus(OrderedMerge.inOrderScanCost(join, join.probe()));
    }
    return cost.plus(build.inKeyOrder() ? OrderedMerge.inOrderScanCost(join, build) : JoinCost.NONE)
        .plus(SpilledKeys.cost(join))
        .plus(OrderedMerge.cost(join, probe));
  }

  @Override
  public void run(JoinRun join) {
    Worker worker = join.worker();
    long limit = join.memory().limitBytes();
    Reservation keyMemory = join.memory().part(Long.MAX_VALUE);
    SpilledKeys keys = new SpilledKeys(join, keyMemory, join.facts().build().rows());
    BatchCursor build = orderedBuild(join, keys, join.memory().part(inputBytes(limit)));
    if (join.facts().probe().inKeyOrder()) {
      join.note("probe input", "already in key order");
      OrderedMerge merge = new OrderedMerge(join, build, join.memory().part(limit / 2));
      if (merge.isResident() && !join.facts().wantsKeyOrder()) {
        join.probe().scan(worker, keys.filters(), merge::mergeAnywhere);
      } else {
        join.probe().scanInOrder(worker, keys.filters(), merge);
      }
      merge.finish(worker);
      return;
    }
    ExternalSort probe =
        OrderedMerge.newSort(join, join.probe().types(), join.memory().part(inputBytes(limit)));
    join.probe().scan(worker, keys.filters(), keys.passingTo(probe::add));
    keyMemory.close();
    BatchCursor sorted = probe.finish(worker);
    OrderedMerge merge =
        new OrderedMerge(join, build, join.memory().part(limit - 2 * inputBytes(limit)));
    sorted.drainTo(worker, merge);
    merge.finish(worker);
  }

  private static BatchCursor orderedBuild(JoinRun join, SpilledKeys keys, Reservation memory) {
    Worker worker = join.worker();
    if (join.facts().build().inKeyOrder()) {
      join.note("build input", "already in key order");
      RowSequence rows = new RowSequence(join, join.build().types(), memory);
      join.build().scanInOrder(worker, List.of(), keys.addingTo(rows::add));
      return rows.finish(worker);
    }
    ExternalSort sort = OrderedMerge.newSort(join, join.build().types(), memory);
    join.build().scan(worker, List.of(), keys.addingTo(sort::add));
    return sort.finish(worker);
  }
}
