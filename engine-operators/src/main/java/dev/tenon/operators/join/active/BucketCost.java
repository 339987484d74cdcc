package dev.tenon.operators.join.active;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.disklet.StepLoad;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.spill.SpillSpace;

/** What disk_hash and active_hash cost: redistribution, and then the joining, by equation 1. */
final class BucketCost {
  /** What a scan asks a disk for at once: half of its window. */
  private static final int SCAN_REQUEST_BYTES = 256 << 10;

  private BucketCost() {}

  static JoinCost of(JoinFacts join, Buckets plan) {
    JoinCost spills = spills(join, plan.blockBytes());
    double blocks = spills.requests() / 2 + plan.count();
    return JoinCost.ofSeconds(
        redistributing(join, plan, spills, blocks) + joining(join, plan, spills, blocks));
  }

  /** A disk lays blocks down as they come, so its arm moves only between them and the scan. */
  private static double redistributing(
      JoinFacts join, Buckets plan, JoinCost spills, double blocks) {
    DeviceProfile device = join.spillDevice();
    double scanRequests =
        (storedBytes(join.build()) + storedBytes(join.probe())) / SCAN_REQUEST_BYTES;
    double seeks = 2 * (plan.disks() + Math.min(blocks, scanRequests));
    double hashes = (join.build().rows() + 2 * join.probe().rows()) * join.keyTypes().size();
    // The scan stalls for the host's buckets, which have only so many blocks in flight.
    double hostWriting =
        (1 - plan.diskShare())
            * spills.writtenBytes()
            * (1 / device.activeDisks().writeBytesPerSecond()
                + device.writeRequestSeconds() / plan.hostBlockBytes())
            / Math.min(device.disks(), (plan.hostDepth() + 1) * Math.max(1, plan.onHost()));
    double pipeline =
        new StepLoad(
                spills.writtenBytes() / device.activeDisks().writeBytesPerSecond()
                    + seeks * device.writeRequestSeconds(),
                spills.writtenBytes(),
                0,
                spills.cycles() / 2 + hashes * Work.HASH_VALUE.cycles())
            .seconds(device, plan.disks(), join.workers());
    return pipeline + hostWriting;
  }

  private static double storedBytes(InputFacts input) {
    return input.stored().map(StoredInput::bytes).orElse(input.spilledBytes());
  }

  private static double joining(JoinFacts join, Buckets plan, JoinCost spills, double blocks) {
    DeviceProfile device = join.spillDevice();
    double share = plan.diskShare();
    double tableBytes = JoinTable.memoryBytes(join.build());
    double onDisks = passes(share * tableBytes, plan.onDisks(), Buckets.tableRoom(join));
    double onHost =
        passes(
            (1 - share) * tableBytes,
            plan.onHost(),
            PartitionJoin.laneTableBytes(join, join.memoryBytes()));
    double blockSeconds = plan.blockBytes() / device.activeDisks().readBytesPerSecond();
    // Between two blocks of a bucket lie those of the disk's other buckets.
    double others = (double) plan.count() / plan.disks() - 1;
    double gapSeconds = Math.min(device.readRequestSeconds(), others * blockSeconds);
    double armSeconds =
        spills.readBytes() / device.activeDisks().readBytesPerSecond()
            + blocks * gapSeconds
            + 2 * plan.count() * device.readRequestSeconds();

    double hostReading =
        (1 - share)
            * onHost
            * spills.readBytes()
            * (1 / device.activeDisks().readBytesPerSecond()
                + device.readRequestSeconds() / plan.hostBlockBytes())
            / PartitionJoin.readsInFlight(join, plan.hostBlockBytes());
    double decoding = spills.cycles() / 2;
    double matching = JoinTable.cost(join).cycles();
    double rows = share * outputRows(join);
    boolean probeSide = join.kind().yieldsPairs() || !join.kind().tracksBuildRows();
    boolean buildSide = join.kind().yieldsPairs() || join.kind().tracksBuildRows();
    double pipeline =
        new StepLoad(
                armSeconds * (share * onDisks + (1 - share) * onHost),
                (1 - share) * onHost * spills.readBytes(),
                share * (onDisks * decoding + matching),
                (1 - share) * (onHost * decoding + matching))
            .sending(
                rows
                    * ((probeSide ? join.probe().columns() : 0)
                        + (buildSide ? join.build().columns() : 0)),
                rows
                    * ((probeSide ? join.probe().spilledRowBytes() : 0)
                        + (buildSide ? join.build().spilledRowBytes() : 0)))
            .seconds(device, plan.disks(), join.workers());
    return Math.max(pipeline, hostReading);
  }

  /** How often rows are read or written: a bucket that is too large is read again, or split. */
  private static double passes(double tableBytes, int buckets, long roomBytes) {
    return Math.max(1, Math.min(3, Math.ceil(tableBytes / Math.max(1, buckets) / roomBytes)));
  }

  private static double outputRows(JoinFacts join) {
    JoinKind kind = join.kind();
    double probeMatched = join.probe().rows() * join.probe().matchShare();
    double buildMatched = join.build().rows() * join.build().matchShare();
    double matched =
        switch (kind) {
          case PROBE_SEMI, MARK -> probeMatched;
          case BUILD_SEMI -> buildMatched;
          default -> kind.yieldsPairs() ? join.pairs() : 0;
        };
    return matched + (kind.keepsUnmatchedBuildRows() ? join.build().rows() - buildMatched : 0);
  }

  /** The processor work of joining one byte of buckets: the paper's w. */
  static double cyclesPerByte(JoinFacts join) {
    JoinCost spills = spills(join, SpillSpace.MAX_BLOCK_BYTES);
    return (spills.cycles() / 2 + JoinTable.cost(join).cycles()) / Math.max(1, spills.readBytes());
  }

  private static JoinCost spills(JoinFacts join, int blockBytes) {
    return JoinCost.spilling(join.build(), 1, blockBytes)
        .plus(JoinCost.spilling(join.probe(), SpilledKeys.passShare(join), blockBytes));
  }
}
