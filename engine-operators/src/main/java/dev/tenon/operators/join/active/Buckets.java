package dev.tenon.operators.join.active;

import dev.tenon.core.vector.Hashing;
import dev.tenon.operators.disklet.DiskStep;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.storage.spill.SpillSpace;
import java.util.Locale;

/**
 * How the hash range is cut. Its first {@code diskShare} makes {@code perDisk} buckets on each of
 * {@code disks} disks, in turn; the rest makes {@code onHost} buckets, striped over all, each with
 * {@code hostDepth} writes in flight.
 */
record Buckets(
    double diskShare,
    int disks,
    int perDisk,
    int onHost,
    int blockBytes,
    int hostBlockBytes,
    int hostDepth) {
  /** The paper's F, which allows for buckets of uneven size. */
  private static final double FUDGE = 1.2;

  /** Beyond so many a batch is cut into slivers, and it is better that disks split their own. */
  private static final int MAX_BUCKETS = 512;

  /** A disk reads through two blocks, and decodes a third into several times its size. */
  private static final int DISK_BLOCKS = 32;

  /**
   * The host's buckets are so many times smaller than would fit, to be read from all disks at once.
   */
  private static final double READING_ROOM = 2;

  private static final double HASH_RANGE = 1L << 32;

  /** Takes the host's memory, which must hold two blocks for every bucket. */
  static Buckets plan(JoinFacts join, double diskShare, long hostBytes) {
    long bufferBytes = hostBytes - SpilledKeys.filterBytes(join, hostBytes);
    int affordable = (int) Math.min(MAX_BUCKETS, bufferBytes / (2 * SpillSpace.MIN_BLOCK_BYTES));
    double tableBytes = FUDGE * JoinTable.memoryBytes(join.build());
    int lanes = PartitionJoin.lanes(join, hostBytes);
    double hostRounds =
        Math.ceil(
            (1 - diskShare) * tableBytes / lanes / PartitionJoin.laneTableBytes(join, hostBytes));
    int onHost =
        (int)
            Math.min(
                Math.ceil((affordable - 1) * (1 - diskShare)),
                lanes * Math.max(1, Math.ceil(READING_ROOM * hostRounds)));
    int disks = Math.min(join.spillDevice().disks(), affordable - onHost);
    int most = (affordable - onHost) / disks;
    int perDisk =
        diskShare == 0
            ? 0
            : (int)
                Math.max(
                    1, Math.min(most, Math.ceil(diskShare * tableBytes / disks / tableRoom(join))));
    int blockBytes =
        Math.min(
            SpillSpace.blockBytesFor(bufferBytes, 2 * (disks * perDisk + onHost)),
            SpillSpace.blockBytesFor(join.spillDevice().activeDisks().memoryBytes(), DISK_BLOCKS));
    long hostBufferBytes = bufferBytes - 2L * disks * perDisk * blockBytes;
    // Together the host's buckets keep as large a share of the disks busy as they have of the rows.
    double wanted = Math.ceil((1 - diskShare) * join.spillDevice().disks() / Math.max(1, onHost));
    int hostDepth =
        (int)
            Math.max(
                1,
                Math.min(
                    wanted,
                    (double) hostBufferBytes / Math.max(1, onHost) / SpillSpace.MIN_BLOCK_BYTES
                        - 1));
    return new Buckets(
        diskShare,
        disks,
        perDisk,
        onHost,
        blockBytes,
        PartitionJoin.stripedBlockBytes(
            join,
            hostBytes,
            SpillSpace.blockBytesFor(hostBufferBytes, (hostDepth + 1) * Math.max(1, onHost))),
        hostDepth);
  }

  /** What a disk may spend on a pair of buckets. An eighth is kept for what cannot be refused. */
  static long laneBytes(JoinFacts join) {
    return (join.spillDevice().activeDisks().memoryBytes() - DiskStep.OUTPUT_BUFFER_BYTES) / 8 * 7;
  }

  /** The size of table that a disk has room for. */
  static long tableRoom(JoinFacts join) {
    return PartitionJoin.tableBytes(laneBytes(join));
  }

  int onDisks() {
    return disks * perDisk;
  }

  /** The host's memory for the buckets of one input. */
  long bufferBytes() {
    return 2L * onDisks() * blockBytes + (hostDepth + 1L) * onHost * hostBlockBytes;
  }

  int count() {
    return onDisks() + onHost;
  }

  int bucketOf(long hash) {
    double point = (Hashing.mix(hash) >>> 32) / HASH_RANGE;
    return point < diskShare
        ? (int) (point / diskShare * onDisks())
        : onDisks() + (int) ((point - diskShare) / (1 - diskShare) * onHost);
  }

  String text() {
    return String.format(
        Locale.ROOT,
        "%d on each of %d disks, %d for the host, rho %.2f",
        perDisk,
        disks,
        onHost,
        diskShare);
  }
}
