package dev.tenon.operators.join.spill;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Grace's way with two inputs: all of both go to partitions, and none is joined on the way. */
public final class FullPartitioning {
  /** With fewer, each would be a large share of memory, and an underestimate would cost a pass. */
  private static final int MIN_PARTITIONS = 16;

  private final JoinRun join;
  private final Partitioning plan;
  private final Reservation memory;
  private final Partitions build;
  private @Nullable SpilledKeys keys;
  private @Nullable HeldRuns held;

  public FullPartitioning(JoinRun join, Partitioning plan) {
    this.join = join;
    this.plan = plan;
    this.memory = join.memory().part(Long.MAX_VALUE);
    this.build = new Partitions(join, join.build().types(), plan);
  }

  /** Partitions that each fit a worker's memory {@code fineness} times. */
  public static Partitioning plan(
      JoinFacts join, long memoryBytes, long bufferBytes, int fineness) {
    long target = PartitionJoin.laneTableBytes(join, memoryBytes);
    double tableBytes =
        Math.max(
            JoinTable.memoryBytes(join.build()) * fineness,
            (double) Math.max(MIN_PARTITIONS, join.workers()) * target);
    return Partitioning.plan(tableBytes, target, bufferBytes, 0);
  }

  /** The work of partitioning both inputs and joining the pairs. */
  public static JoinCost cost(JoinFacts join, Partitioning plan) {
    return JoinTable.cost(join).plus(PartitionJoin.spillingCost(join, 1, plan));
  }

  /**
   * Runs the join with its partitions kept in memory for as long as they fit, and probes only once
   * both inputs are stored (Alencar 2019, algorithm 5).
   */
  public void storeAndJoin() {
    HeldRuns kept = new HeldRuns(memory);
    held = kept;
    build.runs().forEach(kept::add);
    join.build().scan(join.worker(), List.of(), this::addBuild);
    kept.joinAll(join, partitionProbe());
  }

  private void makeRoom(Worker worker) {
    if (held != null) {
      held.writeUntilFitting(worker);
    }
  }

  /** Workers may call it at once. */
  public void addBuild(Worker worker, Batch batch) {
    Partitioner assigned = build.assign(worker, batch);
    keys().add(assigned, batch.size());
    build.write(worker, batch, assigned);
    makeRoom(worker);
  }

  private synchronized SpilledKeys keys() {
    if (keys == null) {
      memory.grow(plan.bufferBytes());
      keys = new SpilledKeys(join, memory);
    }
    return keys;
  }

  /** Ends the build input, scans and partitions the probe input, and gives the memory back. */
  public List<PartitionJoin.Pair> partitionProbe() {
    Worker worker = join.worker();
    List<SpillRun> buildRuns = build.finish(worker);
    SpilledKeys buildKeys = keys();
    Partitions probe = new Partitions(join, join.probe().types(), plan);
    if (held != null) {
      probe.runs().forEach(held::add);
    }
    join.probe()
        .scan(
            worker,
            buildKeys.filters(),
            (lane, batch) -> {
              join.matcher(lane)
                  .finishUnmatched(buildKeys.spillPossibleMatches(lane, batch, probe, 0));
              makeRoom(lane);
            });
    List<PartitionJoin.Pair> pairs = PartitionJoin.Pair.zip(buildRuns, probe.finish(worker), 0);
    join.note(
        held == null ? "partitions spilled" : "partitions stored before probing",
        pairs.size() + " of " + pairs.size());
    noteEnd(join);
    keys = null;
    memory.close();
    return pairs;
  }

  /** Tells {@code EXPLAIN ANALYZE} at what modelled time both inputs had been partitioned. */
  public static void noteEnd(JoinRun join) {
    long nanos = join.worker().clockNanos();
    if (nanos > 0) {
      join.note("partitioned at", String.format(Locale.ROOT, "%.1f modelled ms", nanos / 1e6));
    }
  }
}
