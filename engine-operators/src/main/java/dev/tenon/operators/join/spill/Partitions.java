package dev.tenon.operators.join.spill;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;

/** One input's rows on the spill device, split by key. Workers may add to them at once. */
public final class Partitions {
  private final List<SpillRun> runs;
  private final PerWorker<Partitioner> partitioners;
  private final PerWorker<SegmentEncoder> encoders = new PerWorker<>(SegmentEncoder::new);

  public Partitions(JoinRun join, List<DataType> types, Partitioning plan) {
    runs = plan.newRuns(join, types);
    partitioners =
        new PerWorker<>(() -> new Partitioner(join.keyColumns(), plan.partitions(), plan.level()));
  }

  /** Gives each row its partition, in the worker's partitioner. */
  public Partitioner assign(Worker worker, Batch batch) {
    Partitioner partitioner = partitioners.get(worker);
    partitioner.assign(worker, batch);
    return partitioner;
  }

  /** Spills the rows that have been assigned a partition. */
  public void write(Worker worker, Batch batch, Partitioner assigned) {
    assigned.spill(worker, batch, runs, encoders.get(worker));
  }

  List<SpillRun> runs() {
    return runs;
  }

  /** Ends the writing, and returns each partition's run. */
  public List<SpillRun> finish(Worker worker) {
    SpillRun.finishAll(worker, runs);
    return runs;
  }
}
