package dev.tenon.operators.aggregate;

import com.google.common.math.IntMath;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.key.PartitionedRows;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Stream;

/**
 * Each worker groups the rows that reach it. Their partial groups are then split by hash, and each
 * partition is combined on its own, in parallel, in a table small enough for a core's cache.
 *
 * <p>A worker that outgrows its share of memory spills its partial groups by partition and starts
 * afresh. A spilled partition is combined by an aggregation of its own, which may spill again.
 */
final class HashAggregation {
  private static final int PARTITION_GROUPS = 1 << 14;
  private static final int MAX_PARTITIONS = 256;

  /** The spill buffers' share of memory. */
  private static final int BUFFER_SHARES = 4;

  /** A table's arrays may double with the next batch. */
  private static final int GROWTH = 2;

  /** Spilling fewer groups than a batch can bring would free nothing, and might never end. */
  private static final int MIN_SPILLED_GROUPS = Batch.CAPACITY / 8;

  private static final int MIN_LONG_GROUPS = 8;

  private static final long MAX_LANE_BYTES = 1L << 30;

  private final OperatorRun run;
  private final List<DataType> types;
  private final int keyColumns;
  private final List<Aggregation> aggregations;
  private final Reservation memory;
  private final int workers;
  private final int level;
  private final PerWorker<Lane> lanes;
  private List<SpillRun> runs = List.of();
  private boolean expectsFewRepeats;
  private volatile boolean mustCombine;

  /** Takes the types of its output: the keys, then the aggregates. */
  HashAggregation(
      OperatorRun run,
      List<DataType> types,
      List<Aggregation> aggregations,
      Reservation memory,
      int workers,
      int level) {
    this.run = run;
    this.types = types;
    this.keyColumns = types.size() - aggregations.size();
    this.aggregations = aggregations;
    this.memory = memory;
    this.workers = workers;
    this.level = level;
    this.lanes = new PerWorker<>(Lane::new);
  }

  /** Lets a worker that finds hardly any key twice leave all the grouping to the partitions. */
  void expectFewRepeats() {
    expectsFewRepeats = true;
  }

  private List<Aggregation> combining() {
    return Aggregation.combining(aggregations, keyColumns);
  }

  void add(Worker worker, Batch batch) {
    TextPieces.forEach(batch, piece -> lanes.get(worker).add(worker, piece));
  }

  boolean isEmpty() {
    return lanes.all().isEmpty();
  }

  void finish(Worker worker, Sink sink) {
    List<Lane> all = lanes.all();
    if (!runs.isEmpty()) {
      worker.forEach(workers, all.size(), (lane, i) -> all.get(i).spill(lane));
      combineSpilled(worker, sink);
    } else if (mustCombine || all.size() != 1) {
      combine(worker, all.stream().map(lane -> lane.table.rows()).toList(), sink);
    } else if (all.get(0).table.size() <= Batch.CAPACITY) {
      sink.accept(worker, all.get(0).table.rows());
    } else {
      Batch rows = all.get(0).table.rows();
      PerWorker<Slice> slices = new PerWorker<>(() -> new Slice(types));
      int batches = IntMath.divide(rows.size(), Batch.CAPACITY, RoundingMode.CEILING);
      worker.forEach(
          workers,
          batches,
          (lane, batch) -> sink.accept(lane, slices.get(lane).from(rows, batch * Batch.CAPACITY)));
    }
  }

  /** The room that tables keep for growing is what the partitions' lists and tables take. */
  private void combine(Worker worker, List<Batch> partials, Sink sink) {
    long groups = partials.stream().mapToLong(Batch::size).sum();
    int partitions =
        (int)
            Math.min(
                MAX_PARTITIONS,
                groups < Batch.CAPACITY ? 1 : Math.max(4L * workers, groups / PARTITION_GROUPS));
    PartitionedRows[] split = new PartitionedRows[partials.size()];
    worker.forEach(
        partitions == 1 ? 1 : workers,
        split.length,
        (lane, i) -> split[i] = new PartitionedRows(lane, partials.get(i), keyColumns, partitions));
    PerWorker<GroupTable> combiners = new PerWorker<>(() -> new GroupTable(types, combining()));
    worker.forEach(
        workers,
        partitions,
        (lane, partition) -> {
          GroupTable table = combiners.get(lane);
          for (PartitionedRows rows : split) {
            rows.forEach(partition, batch -> table.add(lane, batch));
          }
          new Slice(types).forEach(table.rows(), batch -> sink.accept(lane, batch));
          table.clear();
        });
  }

  private void combineSpilled(Worker worker, Sink sink) {
    SpillRun.finishAll(worker, runs);
    memory.close();
    int combiners =
        (int)
            Math.max(
                1, Math.min(workers, memory.limitBytes() / (StatementMemory.MIN_WORK_BYTES / 2)));
    worker.forEach(
        combiners,
        runs.size(),
        (lane, partition) -> {
          try (Reservation share = memory.part(memory.limitBytes() / combiners);
              SpillRun partials = runs.get(partition)) {
            HashAggregation groups =
                new HashAggregation(run, types, combining(), share, 1, level + 1);
            partials.forEach(lane, batch -> groups.add(lane, batch));
            groups.finish(lane, sink);
          }
        });
  }

  private synchronized List<SpillRun> spillRuns() {
    if (runs.isEmpty()) {
      long bufferBytes = memory.limitBytes() / BUFFER_SHARES;
      int partitions =
          (int)
              Math.max(
                  2, Math.min(MAX_PARTITIONS / 4, bufferBytes / (2 * SpillSpace.MIN_BLOCK_BYTES)));
      int blockBytes = SpillSpace.blockBytesFor(bufferBytes, 2 * partitions);
      memory.grow(2L * partitions * blockBytes);
      runs =
          Stream.generate(() -> run.newSpillRun(types, blockBytes, true))
              .limit(partitions)
              .toList();
    }
    return runs;
  }

  private final class Lane {
    private final Reservation share =
        memory.part(
            Math.min(
                MAX_LANE_BYTES,
                (memory.limitBytes() - memory.limitBytes() / BUFFER_SHARES) / workers));
    GroupTable table = new GroupTable(types, aggregations);

    void add(Worker worker, Batch batch) {
      table.add(worker, batch);
      if (expectsFewRepeats && table.hardlyReduces()) {
        table.stopFinding();
        mustCombine = true;
      }
      long more = GROWTH * table.memoryBytes() - share.usedBytes();
      if (more > 0 && !share.tryGrow(more) && isWorthSpilling()) {
        spill(worker);
      }
    }

    /** A few groups of long values are worth it too, while there are enough to be split. */
    private boolean isWorthSpilling() {
      return table.size() >= MIN_SPILLED_GROUPS
          || (table.size() > MIN_LONG_GROUPS
              && table.memoryBytes() > 2L * TextPieces.MAX_TEXT_BYTES);
    }

    void spill(Worker worker) {
      List<SpillRun> partitions = spillRuns();
      Partitioner partitioner = new Partitioner(keyColumns, partitions.size(), level);
      SegmentEncoder encoder = new SegmentEncoder();
      new Slice(types)
          .forEach(
              table.rows(),
              batch -> {
                partitioner.assign(worker, batch);
                partitioner.spill(worker, batch, partitions, encoder);
              });
      table = new GroupTable(types, aggregations);
      share.close();
    }
  }
}
