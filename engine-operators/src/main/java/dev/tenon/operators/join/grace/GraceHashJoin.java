package dev.tenon.operators.join.grace;

import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;

/**
 * Partitions both inputs fully, even if they would fit, and then joins bucket pairs in parallel.
 *
 * <p>Bucket tuning makes more buckets than should be needed and packs the small ones together, so
 * uneven buckets neither overflow nor waste memory. Striping spreads every bucket over all disks.
 * Double buffering fills one block while another is in flight. Each has a setting.
 */
public final class GraceHashJoin implements JoinAlgorithm {
  /** Tuning makes this many buckets for each that would just fill a worker's memory. */
  private static final int TUNING_FINENESS = 3;

  private static final Setting<Boolean> BUCKET_TUNING =
      Setting.toggle(
          "grace_bucket_tuning", true, "Whether grace_hash packs small buckets together.");
  private static final Setting<Boolean> STRIPING =
      Setting.toggle(
          "grace_striping", true, "Whether grace_hash spreads each bucket over all disks.");
  private static final Setting<Boolean> DOUBLE_BUFFERING =
      Setting.toggle(
          "grace_double_buffering",
          true,
          "Whether grace_hash works on while a block is in flight.");
  private static final Setting<Long> BUFFER_SIZE =
      Setting.size(
          "grace_buffer_size",
          SpillSpace.MIN_BLOCK_BYTES,
          "A cap on the blocks in which grace_hash reads and writes buckets.");

  @Override
  public List<Setting<?>> settings() {
    return List.of(BUCKET_TUNING, STRIPING, DOUBLE_BUFFERING, BUFFER_SIZE);
  }

  @Override
  public String name() {
    return "grace_hash";
  }

  @Override
  public String description() {
    return "Partitions both inputs fully on the spill device, then joins the buckets in parallel.";
  }

  @Override
  public boolean keepsProbeOrder() {
    return false;
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    return FullPartitioning.cost(join, plan(join, join.memoryBytes()));
  }

  private static Partitioning plan(JoinFacts join, long memoryBytes) {
    Settings settings = join.settings();
    long bufferBytes = memoryBytes - SpilledKeys.filterBytes(join, memoryBytes);
    Partitioning plan = FullPartitioning.plan(join, memoryBytes, bufferBytes, 1);
    if (settings.get(BUCKET_TUNING)) {
      Partitioning finer = FullPartitioning.plan(join, memoryBytes, bufferBytes, TUNING_FINENESS);
      // Where every request costs a seek, smaller blocks would cost more than tuning saves.
      plan =
          finer.blockBytes()
                  >= Math.min(
                      (double) plan.blockBytes(),
                      join.spillDevice().writeBytesPerSecond()
                          * join.spillDevice().writeRequestSeconds())
              ? finer
              : plan;
    }
    long capBytes = settings.get(BUFFER_SIZE);
    int blockBytes =
        capBytes == 0 ? plan.blockBytes() : (int) Math.min(plan.blockBytes(), capBytes);
    return new Partitioning(
        plan.partitions(),
        settings.get(STRIPING)
            ? PartitionJoin.stripedBlockBytes(join, memoryBytes, blockBytes)
            : blockBytes,
        settings.get(DOUBLE_BUFFERING),
        settings.get(STRIPING),
        0);
  }

  @Override
  public void run(JoinRun join) {
    FullPartitioning buckets =
        new FullPartitioning(join, plan(join.facts(), join.memory().limitBytes()));
    join.build().scan(join.worker(), List.of(), buckets::addBuild);
    List<PartitionJoin.Pair> pairs = buckets.partitionProbe();
    if (join.facts().settings().get(BUCKET_TUNING)) {
      pairs = BucketTuning.pack(join, pairs);
      join.note("buckets after tuning", Integer.toString(pairs.size()));
    }
    PartitionJoin.joinAll(join, pairs);
  }
}
