package dev.tenon.operators.join.hybrid;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.Partitions;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;

/**
 * Keeps as many build partitions in memory as fit, and writes nothing when all do.
 *
 * <p>Unlike in the textbook, how many fit is found as the rows arrive, so a wrong estimate costs
 * little; and a probe row is spilled only if a Bloom filter says that it may have a match.
 */
public final class HybridHashJoin implements JoinAlgorithm {
  @Override
  public String name() {
    return "hybrid_hash";
  }

  @Override
  public String description() {
    return "Hashes the smaller input, and spills only the partitions that do not fit in memory.";
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    double buildShare = HybridBuild.spilledShare(join);
    JoinCost cost = JoinTable.cost(join);
    return buildShare <= 0
        ? cost
        : cost.plus(
            PartitionJoin.spillingCost(
                join, buildShare, HybridBuild.partitioning(join, join.memoryBytes())));
  }

  /** How large a table may be without any of it being spilled. */
  public static long residentBytes(JoinFacts join, long memoryBytes) {
    return HybridBuild.residentBytes(join, memoryBytes);
  }

  @Override
  public boolean keepsTable() {
    return true;
  }

  @Override
  public void run(JoinRun join) {
    if (JoinTable.probeKept(join)) {
      return;
    } else if (!join.facts().settings().get(JoinSettings.IMMEDIATE_PROBING)) {
      new FullPartitioning(join, HybridBuild.partitioning(join.facts(), join.memory().limitBytes()))
          .storeAndJoin();
      return;
    }
    List<PartitionJoin.Pair> spilled;
    try (Reservation memory = join.memory().part(Long.MAX_VALUE)) {
      spilled = joinResident(join, memory);
    }
    PartitionJoin.joinAll(join, spilled);
  }

  private static List<PartitionJoin.Pair> joinResident(JoinRun join, Reservation memory) {
    Worker worker = join.worker();
    HybridBuild build = new HybridBuild(join, memory);
    join.build().scan(worker, List.of(), build::add);
    JoinTable table = new JoinTable(join, worker, join.workers(), build.finish(worker));
    HybridBuild.Overflow overflow = build.overflow();
    List<PartitionJoin.Pair> spilled = List.of();
    if (overflow != null) {
      spilled = probeAndSpill(join, overflow, build.resident(), table.asSink());
    } else {
      table.keepAndScanProbe();
    }
    table.finish(worker, join.workers());
    return spilled;
  }

  private static List<PartitionJoin.Pair> probeAndSpill(
      JoinRun join, HybridBuild.Overflow overflow, int resident, Sink probe) {
    Worker worker = join.worker();
    List<SpillRun> buildRuns = overflow.partitions().finish(worker);
    join.note("partitions spilled", (buildRuns.size() - resident) + " of " + buildRuns.size());
    Partitions partitions = new Partitions(join, join.probe().types(), overflow.plan());

    join.probe()
        .scan(
            worker,
            overflow.keys().filters(),
            (lane, batch) -> {
              Batch now = overflow.keys().spillPossibleMatches(lane, batch, partitions, resident);
              if (now.size() > 0) {
                probe.accept(lane, now);
              }
            });
    return PartitionJoin.Pair.zip(buildRuns, partitions.finish(worker), resident);
  }
}
