package dev.tenon.operators.join.nested;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.BlockJoin;
import dev.tenon.operators.join.spill.BuildCollector;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.Spool;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import java.util.Optional;

/**
 * Joins on any condition. A probe input that is a table is scanned again for each block, and any
 * other is spilled once and read back.
 *
 * <p>Its cost grows with the product of its inputs, so an underestimate could be ruinous. A join
 * with keys whose build input proves far larger than planned is partitioned instead.
 */
public final class BlockNestedLoopJoin implements JoinAlgorithm {
  /** The share of memory that buffers the spilled rows of each input. */
  private static final int BUFFER_SHARES = 8;

  /** The arrays of a block keep room to grow. */
  private static final double GROWTH_SLACK = 1.25;

  /** With this many times the planned blocks, a join that has keys gives up on looping. */
  private static final int MAX_SURPRISE = 3;

  @Override
  public String name() {
    return "block_nested_loop";
  }

  @Override
  public String description() {
    return "Goes through the larger input once for each memory-load of the smaller. Any condition.";
  }

  @Override
  public Optional<String> obstacle(JoinFacts join) {
    return Optional.empty();
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    long bufferBytes = bufferBytes(join.memoryBytes());
    double blocks =
        Math.ceil(
            GROWTH_SLACK
                * JoinTable.memoryBytes(join.build())
                / (join.memoryBytes() - 2 * bufferBytes));
    int blockBytes = SpillSpace.blockBytesFor(bufferBytes, 4 * join.workers());
    // One block is no different from a hash join, but an input larger than expected costs far
    // more here. So the estimate allows for a second block that it does not foresee.
    JoinCost cost =
        JoinTable.cost(join).plus(Work.PROBE_ROW, join.probe().rows() * Math.max(1, blocks - 1));
    if (blocks <= 1) {
      return cost;
    }
    JoinCost spool = JoinCost.spilling(join.probe(), 1, blockBytes);
    JoinCost readBack =
        new JoinCost(0, spool.readBytes(), 0, spool.requests() / 2, spool.cycles() / 2);
    JoinCost passes =
        join.probe()
            .rescan()
            .filter(rescan -> !join.kind().tracksProbeRows())
            .map(rescan -> rescan.times(blocks - 1))
            .orElse(spool.plus(readBack.times(blocks - 1)));
    return cost.plus(JoinCost.spilling(join.build(), 1, blockBytes)).plus(passes);
  }

  private static long bufferBytes(long memoryBytes) {
    return Math.min(memoryBytes / BUFFER_SHARES, 16L * SpillSpace.MAX_BLOCK_BYTES);
  }

  @Override
  public boolean keepsTable() {
    return true;
  }

  @Override
  public void run(JoinRun join) {
    if (JoinTable.probeKept(join)) {
      return;
    }
    Worker worker = join.worker();
    long bufferBytes = bufferBytes(join.memory().limitBytes());
    Spool build = new Spool(join, join.build().types(), bufferBytes);
    Optional<JoinTable> whole = new BuildCollector(join, 2 * bufferBytes, build::add).collect();
    if (whole.isPresent()) {
      whole.get().keepAndScanProbe();
      whole.get().finish(worker, join.workers());
      return;
    }
    List<SpillRun> buildRuns = build.finish(worker);
    join.memory().grow(2 * bufferBytes);
    double tableBytes = new PartitionJoin.Pair(buildRuns, List.of()).tableBytes(join);
    double plannedBytes =
        Math.max(JoinTable.memoryBytes(join.facts().build()), (double) join.memory().limitBytes());
    if (join.keyColumns() > 0 && tableBytes > MAX_SURPRISE * plannedBytes) {
      partitionInstead(join, buildRuns);
      return;
    }
    BlockJoin blocks = new BlockJoin(join, join.memory(), join.workers());
    if (join.facts().probe().rescan().isPresent() && !join.kind().tracksProbeRows()) {
      blocks.forEachBlock(worker, buildRuns, (table, last) -> table.scanProbe());
    } else {
      // A row's progress is remembered by its position, which only a spill run keeps.
      Spool probe = new Spool(join, join.probe().types(), bufferBytes);
      join.probe().scan(worker, List.of(), probe::add);
      blocks.join(worker, buildRuns, probe.finish(worker));
    }
  }

  private static void partitionInstead(JoinRun join, List<SpillRun> buildRuns) {
    join.note("partitioned", "the build input was far larger than planned");
    long freeBytes = join.memory().limitBytes() - join.memory().usedBytes();
    FullPartitioning partitions =
        new FullPartitioning(
            join, FullPartitioning.plan(join.facts(), freeBytes, freeBytes / 2, 1));
    join.worker()
        .forEach(
            join.workers(),
            buildRuns.size(),
            (lane, i) -> buildRuns.get(i).forEach(lane, batch -> partitions.addBuild(lane, batch)));
    buildRuns.forEach(SpillRun::close);
    PartitionJoin.joinAll(join, partitions.partitionProbe());
  }
}
