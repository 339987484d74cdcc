package dev.tenon.operators.join.active;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Setting;
import dev.tenon.operators.disklet.StepLoad;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.hybrid.HybridHashJoin;
import dev.tenon.operators.offload.OffloadSettings;
import dev.tenon.storage.device.DeviceProfile;
import java.util.List;
import java.util.Optional;

/**
 * Sends the build keys, or a Bloom filter of them, to the disks that hold the probe rows. They
 * return only the rows that may match, and the host finishes the join as hybrid_hash does.
 */
public final class BloomSemijoin implements JoinAlgorithm {
  static final Setting<Long> FILTER_SIZE =
      Setting.size(
          "bloom_filter_size",
          Long.BYTES,
          "The size of bloom_semijoin's filter; auto follows the keys and the disks' memory.");

  private final JoinAlgorithm finisher = new HybridHashJoin();

  @Override
  public List<Setting<?>> settings() {
    return List.of(OffloadSettings.OFFLOAD, FILTER_SIZE);
  }

  @Override
  public String name() {
    return "bloom_semijoin";
  }

  @Override
  public String description() {
    return "Sends a filter of the build keys to active disks, which return only rows that may match.";
  }

  @Override
  public Optional<String> obstacle(JoinFacts join) {
    return ActiveDiskRule.obstacle(join, ActiveDiskRule.probeDevice(join))
        .or(() -> JoinAlgorithm.super.obstacle(join))
        .or(() -> whyUnfiltered(join));
  }

  private static Optional<String> whyUnfiltered(JoinFacts join) {
    if (join.kind().keepsUnmatchedProbeRows()) {
      return Optional.of("it would drop probe rows without a match, which this join keeps");
    } else if (!join.hasPlainKey()) {
      return Optional.of("it would drop probe rows with a NULL key, which this join matches");
    }
    return join.settings().get(JoinSettings.JOIN_FILTERS)
        ? Optional.empty()
        : Optional.of("join_filters is off");
  }

  /**
   * Any join's scan goes to the disks when that is cheaper, so what is gained there is in no join's
   * cost. This one spares the host the filtering, and pays for any scan that should have stayed.
   */
  @Override
  public JoinCost cost(JoinFacts join) {
    FilterRoom room = FilterRoom.of(join, join.memoryBytes());
    InputFacts build = join.build();
    InputFacts probe = join.probe();
    JoinCost keys =
        JoinCost.of(Work.ENCODE_VALUE, 2 * build.rows() * join.keyTypes().size())
            .plus(Work.HASH_VALUE, build.rows() * join.keyTypes().size());
    JoinCost finish =
        finisher.cost(join.withMemory(join.memoryBytes() - room.hostBytes())).plus(keys);
    if (probe.stored().isEmpty()) {
      return finish;
    }
    StoredInput table = probe.stored().get();
    DeviceProfile device = table.device();
    double disks = StepLoad.disksHolding(device, table.bytes());
    double filterBytes = room.bloomBytes(build.rows());
    double falsePasses = Math.pow(-Math.expm1(-3 * build.rows() / (filterBytes * Byte.SIZE)), 3);
    double passing = probe.rows() * (probe.matchShare() + (1 - probe.matchShare()) * falsePasses);
    JoinCost filtering = JoinCost.of(Work.HASH_VALUE, probe.rows());
    double cycles = probe.rescan().orElse(JoinCost.NONE).plus(filtering).cycles();
    double onHost =
        StepLoad.onHost(device, table.cached() ? 0 : table.bytes(), cycles)
            .seconds(device, disks, join.workers());
    double onDisks =
        StepLoad.broadcastSeconds(device, filterBytes)
            + StepLoad.onDisks(device, table.bytes(), cycles)
                .sending(passing * probe.columns(), passing * probe.spilledRowBytes())
                .seconds(device, disks, join.workers());
    return StepLoad.isWorthwhile(onDisks, onHost)
        ? finish.plus(filtering.times(passing / probe.rows() - 1))
        : finish.plus(JoinCost.ofSeconds(Math.max(0, onDisks - onHost)));
  }

  @Override
  public void run(JoinRun join) {
    try (SemijoinRun filtered = new SemijoinRun(join)) {
      finisher.run(filtered);
    }
  }
}
