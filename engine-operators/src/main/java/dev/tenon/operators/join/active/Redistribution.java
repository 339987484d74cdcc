package dev.tenon.operators.join.active;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;

/**
 * Brings both inputs through the host into their buckets. As in grace_hash, a probe row is written
 * only if a Bloom filter says that it may have a match.
 */
final class Redistribution {
  private final JoinRun join;
  private final Buckets plan;
  private final PerWorker<Lane> lanes = new PerWorker<>(Lane::new);

  Redistribution(JoinRun join, Buckets plan) {
    this.join = join;
    this.plan = plan;
  }

  /** Returns each bucket's rows. */
  List<PartitionJoin.Pair> run() {
    try (Reservation memory = join.memory().part(Long.MAX_VALUE)) {
      memory.grow(plan.bufferBytes());
      SpilledKeys keys = new SpilledKeys(join, memory, join.facts().build().rows());
      return PartitionJoin.Pair.zip(writeBuild(keys), writeProbe(keys), 0);
    }
  }

  private List<SpillRun> writeBuild(SpilledKeys keys) {
    List<SpillRun> runs = newRuns(join.build());
    join.build()
        .scan(
            join.worker(),
            List.of(),
            (worker, batch) -> {
              Lane lane = lanes.get(worker);
              lane.assign(worker, batch, hash -> true);
              keys.add(lane.partitioner, batch.size());
              lane.partitioner.spill(worker, batch, runs, lane.encoder);
            });
    SpillRun.finishAll(join.worker(), runs);
    return runs;
  }

  private List<SpillRun> writeProbe(SpilledKeys keys) {
    List<SpillRun> runs = newRuns(join.probe());
    join.probe()
        .scan(
            join.worker(),
            keys.filters(),
            (worker, batch) -> {
              Lane lane = lanes.get(worker);
              lane.assign(worker, batch, keys::mayHold);
              worker.charge(Work.HASH_VALUE, batch.size());
              lane.partitioner.spill(worker, batch, runs, lane.encoder);
              join.matcher(worker).finishUnmatched(lane.partitioner.kept(batch, lane.unmatched));
            });
    SpillRun.finishAll(join.worker(), runs);
    return runs;
  }

  private List<SpillRun> newRuns(JoinInput input) {
    List<SpillRun> runs = new ArrayList<>();
    for (int bucket = 0; bucket < plan.count(); bucket++) {
      boolean onDisk = bucket < plan.onDisks();
      runs.add(
          join.newSpillRun(
              input.types(), onDisk ? plan.blockBytes() : plan.hostBlockBytes(), true));
      if (onDisk) {
        runs.get(bucket).pinToDisk(bucket % plan.disks());
      } else {
        runs.get(bucket).writeBehind(plan.hostDepth());
      }
    }
    return runs;
  }

  private final class Lane {
    final Partitioner partitioner = new Partitioner(join.keyColumns(), plan.count(), 0);
    final SegmentEncoder encoder = new SegmentEncoder();
    final Selection unmatched = new Selection(join.probe().types());

    void assign(Worker worker, Batch batch, LongPredicate wanted) {
      partitioner.assign(worker, batch);
      long[] hashes = partitioner.hashes();
      int[] targets = partitioner.targets();
      for (int row = 0; row < batch.size(); row++) {
        targets[row] = wanted.test(hashes[row]) ? plan.bucketOf(hashes[row]) : Partitioner.KEPT;
      }
    }
  }
}
