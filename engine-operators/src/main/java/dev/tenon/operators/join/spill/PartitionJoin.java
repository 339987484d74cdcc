package dev.tenon.operators.join.spill;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Joins pairs of spilled partitions, several at once where memory allows. A pair that is still too
 * large is split again, unless reading its probe rows a few times is cheaper or one key fills it.
 */
public final class PartitionJoin {

  /** A partition that keeps more than this share of its parent's rows is mostly one key. */
  private static final double UNSPLIT_SHARE = 0.9;

  /** The share of a lane's memory that goes to reading and decoding runs. */
  private static final int READER_SHARES = 8;

  /** Rows take more in growing arrays than their sizes add up to. */
  private static final double TABLE_SLACK = 1.25;

  private PartitionJoin() {}

  /** Partitions of the two inputs that hold the same keys. Each side may be in several runs. */
  public record Pair(List<SpillRun> build, List<SpillRun> probe) {
    /** The pairs of runs at the same positions, from {@code first} on. */
    public static List<Pair> zip(List<SpillRun> build, List<SpillRun> probe, int first) {
      return IntStream.range(first, build.size())
          .mapToObj(i -> new Pair(List.of(build.get(i)), List.of(probe.get(i))))
          .toList();
    }

    /** This pair and another, to be joined as one. */
    public Pair plus(Pair other) {
      return new Pair(
          Stream.concat(build.stream(), other.build.stream()).toList(),
          Stream.concat(probe.stream(), other.probe.stream()).toList());
    }

    long buildRows() {
      return build.stream().mapToLong(SpillRun::rows).sum();
    }

    /** The memory that its build rows take as a table. */
    public double tableBytes(JoinRun join) {
      List<DataType> types = join.build().types();
      return JoinTable.memoryBytes(
          (double) buildRows(),
          types.size(),
          types.stream().anyMatch(DataType::isText) ? (double) bytes(build) : 0);
    }

    void close() {
      build.forEach(SpillRun::close);
      probe.forEach(SpillRun::close);
    }
  }

  /** How many pairs are joined at once. */
  public static int lanes(JoinFacts join, long memoryBytes) {
    return JoinSettings.lanes(join.settings(), memoryBytes, join.workers());
  }

  /** The size of table that each of those lanes has room for. */
  public static long laneTableBytes(JoinFacts join, long memoryBytes) {
    return tableBytes(memoryBytes / lanes(join, memoryBytes));
  }

  /** The size of table that one lane of so much memory has room for. */
  public static long tableBytes(long laneBytes) {
    return Math.min(RowChunk.MAX_TABLE_BYTES, laneBytes - laneBytes / READER_SHARES);
  }

  /**
   * Blocks small enough for a lane to have two in flight on every disk, unless their seeks would
   * then outlast their transfers.
   */
  public static int stripedBlockBytes(JoinFacts join, long memoryBytes, int blockBytes) {
    DeviceProfile device = join.spillDevice();
    if (device.disks() == 1) {
      return blockBytes;
    }
    double diskRate =
        device.hasActiveDisks()
            ? device.activeDisks().readBytesPerSecond()
            : device.readBytesPerSecond() / device.disks();
    double wanted =
        Math.max(4 * diskRate * device.readRequestSeconds(), memoryBytes / 8.0 / device.disks());
    return Math.min(blockBytes, SpillSpace.blockBytesFor((long) wanted, 1));
  }

  /**
   * How many disks the lanes are expected to read from at once, with a quarter of their memory for
   * blocks.
   */
  public static double readsInFlight(JoinFacts join, int blockBytes) {
    return Math.min(
        join.spillDevice().disks(),
        Math.max(2.0 * join.workers(), join.memoryBytes() / 4.0 / blockBytes));
  }

  /** The work of spilling a share of the partitions, and of splitting them again if need be. */
  public static JoinCost spillingCost(JoinFacts join, double buildShare, Partitioning plan) {
    double probeShare = buildShare * SpilledKeys.passShare(join);
    // Every run ends in a block that is written and read, however little it holds.
    double runs = 2 * buildShare * plan.partitions();
    return JoinCost.of(
            Work.HASH_VALUE,
            (join.build().rows() + 2 * join.probe().rows()) * join.keyTypes().size())
        .plus(
            striped(
                join,
                JoinCost.spilling(join.build(), buildShare, plan.blockBytes())
                    .plus(JoinCost.spilling(join.probe(), probeShare, plan.blockBytes())),
                plan))
        .plus(new JoinCost(0, 0, 0, 2 * runs, 0, 0, runs))
        .plus(repartitioningCost(join, buildShare, probeShare, plan.partitions()));
  }

  /** Spills are priced at two reads in flight a worker, so reads from more disks count for less. */
  private static JoinCost striped(JoinFacts join, JoinCost spills, Partitioning plan) {
    DeviceProfile device = join.spillDevice();
    double reads = spills.requests() - spills.writeRequests();
    int inFlight = (int) readsInFlight(join, plan.blockBytes());
    if (!plan.striped() || inFlight <= 2 * join.workers() || reads == 0) {
      return spills;
    }
    double share =
        device.readSeconds(spills.readBytes(), reads, inFlight)
            / device.readSeconds(spills.readBytes(), reads, 2 * join.workers());
    return new JoinCost(
        spills.writtenBytes(),
        spills.readBytes() * share,
        0,
        spills.writeRequests() + reads * share,
        spills.cycles(),
        0,
        spills.writeRequests());
  }

  /** The memory that joining some pairs would leave unused, up to half. */
  public static long spareBytes(JoinRun join, List<Pair> pairs) {
    long limit = join.memory().limitBytes();
    double largest = pairs.stream().mapToDouble(pair -> pair.tableBytes(join)).max().orElse(0);
    return (long)
        Math.max(0, Math.min(limit / 2.0, limit - 1.5 * largest * lanes(join.facts(), limit)));
  }

  private static JoinCost repartitioningCost(
      JoinFacts join, double buildShare, double probeShare, int partitions) {
    long room = laneTableBytes(join, join.memoryBytes());
    JoinCost cost = JoinCost.NONE;
    double tableBytes = JoinTable.memoryBytes(join.build()) / partitions;
    for (int level = 1; tableBytes > room; level++) {
      Partitioning again = Partitioning.plan(tableBytes, room, room / 2, level);
      JoinCost probe = JoinCost.spilling(join.probe(), probeShare, again.blockBytes());
      if (tableBytes <= 2.0 * room) {
        return cost.plus(
                new JoinCost(0, probe.readBytes(), 0, probe.requests() / 2, probe.cycles() / 2))
            .plus(Work.PROBE_ROW, join.probe().rows() * probeShare);
      }
      cost = cost.plus(probe).plus(JoinCost.spilling(join.build(), buildShare, again.blockBytes()));
      tableBytes /= again.partitions();
    }
    return cost;
  }

  /** Joins and then frees the pairs, with all of the join's free memory. */
  public static void joinAll(JoinRun join, List<Pair> pairs) {
    List<Pair> largestFirst =
        pairs.stream().sorted(Comparator.comparingLong(Pair::buildRows).reversed()).toList();
    if (pairs.isEmpty()) {
      return;
    }
    long limit = join.memory().limitBytes() - join.memory().usedBytes();
    int lanes = Math.min(join.workers(), lanes(join.facts(), limit));

    // Fewer, larger lanes are better than splitting the typical pair again.
    double typical = largestFirst.get(pairs.size() / 2).tableBytes(join);
    int fitting = (int) Math.min(lanes, (limit - limit / READER_SHARES) / Math.max(1, typical));
    lanes = Math.min(pairs.size(), fitting >= (lanes + 1) / 2 ? fitting : lanes);
    long laneBytes = limit / lanes;
    join.worker()
        .forEach(
            lanes, pairs.size(), (lane, i) -> join(join, lane, largestFirst.get(i), laneBytes));
  }

  /** Joins and then frees one pair on one worker, within its share of memory. */
  public static void join(JoinRun join, Worker worker, Pair pair, long laneBytes) {
    try (Reservation memory = join.memory().part(laneBytes)) {
      memory.grow(Math.min(laneBytes / READER_SHARES, 4L * SpillSpace.MAX_BLOCK_BYTES));
      join(join, worker, pair, memory, 1, true);
    }
  }

  private static void join(
      JoinRun join, Worker worker, Pair pair, Reservation memory, int level, boolean splittable) {
    boolean noBuild = pair.buildRows() == 0 && !join.kind().keepsUnmatchedProbeRows();
    boolean noProbe = bytes(pair.probe) == 0 && !join.kind().keepsUnmatchedBuildRows();
    long room = Math.min(RowChunk.MAX_TABLE_BYTES, memory.limitBytes() - memory.usedBytes());
    double blocks = Math.ceil(pair.tableBytes(join) / room);
    boolean rereadingIsCheaper =
        blocks <= 2 || (blocks - 1) * bytes(pair.probe) <= bytes(pair.build);
    if (noBuild || noProbe) {
      pair.close();
    } else if (rereadingIsCheaper || !splittable) {
      long readerBytes = memory.limitBytes() / READER_SHARES;
      // A bucket that is striped is read from as many of its disks at once as memory allows.
      long spareBytes = (long) Math.max(0, room - TABLE_SLACK * pair.tableBytes(join));
      try (Reservation buffers = memory.part(spareBytes)) {
        SpillRun run = pair.build.get(0);
        long affordable =
            (Math.min(readerBytes, memory.usedBytes()) / 2 + spareBytes) / run.blockBytes();
        int blocksAhead = (int) Math.max(1, Math.min(2L * run.disks() - 1, affordable));
        buffers.grow(Math.min(spareBytes, (blocksAhead - 1L) * run.blockBytes()));
        new BlockJoin(join, memory, 1, blocksAhead).join(worker, pair.build, pair.probe);
      }
      pair.close();
    } else {
      join.note("repartitioned", "yes");
      Partitioning plan = Partitioning.plan(pair.tableBytes(join), room, room / 2, level);
      memory.grow(plan.bufferBytes());
      List<SpillRun> build =
          split(worker, pair.build, new Partitions(join, join.build().types(), plan));
      List<SpillRun> probe =
          split(worker, pair.probe, new Partitions(join, join.probe().types(), plan));
      memory.shrink(plan.bufferBytes());
      for (Pair part : Pair.zip(build, probe, 0)) {
        join(
            join,
            worker,
            part,
            memory,
            level + 1,
            part.buildRows() < pair.buildRows() * UNSPLIT_SHARE);
      }
    }
  }

  private static List<SpillRun> split(Worker worker, List<SpillRun> runs, Partitions partitions) {
    for (SpillRun run : runs) {
      run.forEach(
          worker, batch -> partitions.write(worker, batch, partitions.assign(worker, batch)));
      run.close();
    }
    return partitions.finish(worker);
  }

  private static long bytes(List<SpillRun> runs) {
    return runs.stream().mapToLong(SpillRun::bytes).sum();
  }
}
