package dev.tenon.operators.join.active;

import dev.tenon.core.setting.Settings;
import dev.tenon.operators.disklet.DiskStep;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.run.JoinSite;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.PartitionJoin;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Redistributes both inputs through the host, and then has each disk join its own buckets while the
 * host joins any that are left to it. A bucket that is too large is split again where it lies.
 */
abstract class BucketJoin implements JoinAlgorithm {
  /** The share of the keys that the disks join: the paper's rho. */
  abstract double diskShare(JoinFacts join);

  @Override
  public Optional<String> obstacle(JoinFacts join) {
    if (!join.spillDevice().hasActiveDisks() && ActiveDiskRule.probeDevice(join).hasActiveDisks()) {
      return Optional.of("its buckets are spills, so temp_device must name the active disks");
    }
    return ActiveDiskRule.obstacle(join, join.spillDevice())
        .or(() -> JoinAlgorithm.super.obstacle(join));
  }

  @Override
  public boolean keepsProbeOrder() {
    return false;
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    return BucketCost.of(join, Buckets.plan(join, diskShare(join), join.memoryBytes()));
  }

  /**
   * Runs one task on every disk and another on every worker of the host, all at once. Each is given
   * the join as it sees it.
   */
  private static void runOnDisks(JoinRun join, Consumer<JoinRun> onDisk, Consumer<JoinRun> onHost) {
    JoinSite site = JoinSite.of(join);
    new DiskStep(site.run(), join.facts().setting(Settings.TEMP_DEVICE), site.operator().types(), 0)
        .run(
            disklets ->
                disklets.onEach(
                    disklet ->
                        onDisk.accept(
                            new DiskletRun(
                                join,
                                disklet,
                                site.newMatcher(disklet, (worker, batch) -> disklet.send(batch))))),
            (host, inbox) -> onHost.accept(new HostRun(join, host, inbox)),
            site.output());
  }

  @Override
  public void run(JoinRun join) {
    long hostBytes = join.memory().limitBytes();
    Buckets plan = Buckets.plan(join.facts(), diskShare(join.facts()), hostBytes);
    join.note("buckets", plan.text());
    List<PartitionJoin.Pair> pairs = new Redistribution(join, plan).run();
    FullPartitioning.noteEnd(join);
    Queue<PartitionJoin.Pair> hostPairs =
        new ArrayDeque<>(pairs.subList(plan.onDisks(), pairs.size()));
    int lanes = PartitionJoin.lanes(join.facts(), hostBytes);
    runOnDisks(
        join,
        disk -> {
          int number = disk.worker().index();
          for (int at = number; number < plan.disks() && at < plan.onDisks(); at += plan.disks()) {
            PartitionJoin.join(disk, disk.worker(), pairs.get(at), Buckets.laneBytes(join.facts()));
          }
        },
        host -> {
          while ((lanes == join.workers() || host.worker().index() < lanes)
              && !hostPairs.isEmpty()) {
            PartitionJoin.join(host, host.worker(), hostPairs.remove(), hostBytes / lanes);
          }
        });
  }
}
