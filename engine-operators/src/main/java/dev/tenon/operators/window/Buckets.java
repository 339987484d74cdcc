package dev.tenon.operators.window;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows split by the hash of their first columns, in memory while it lasts and then in spill runs.
 */
final class Buckets {
  /** More would leave a batch too few rows for each. */
  private static final int MAX_BUCKETS = 64;

  private static final int BUFFER_SHARES = 4;
  private static final int PIECE_OVERHEAD_BYTES = 512;

  private static final long MAX_GATHERED_BYTES = 1L << 29;

  /** An array of text grows by half at a time. */
  private static final double TEXT_GROWTH = 1.5;

  private final OperatorRun run;
  private final List<DataType> types;
  private final Reservation memory;
  private final int count;
  private final PerWorker<Lane> lanes;
  private List<SpillRun> runs = List.of();

  /** A batch in the order of its buckets, and where each starts. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Piece(RowBuffer rows, long bytes, int[] starts) {}

  Buckets(OperatorRun run, List<DataType> types, int keyColumns, Reservation memory) {
    this.run = run;
    this.types = types;
    this.memory = memory;
    this.count =
        (int)
            Math.max(
                2,
                Math.min(
                    MAX_BUCKETS, memory.limitBytes() / BUFFER_SHARES / SpillSpace.MIN_BLOCK_BYTES));
    this.lanes = new PerWorker<>(() -> new Lane(keyColumns));
  }

  void add(Worker worker, Batch batch) {
    TextPieces.forEach(batch, piece -> lanes.get(worker).add(worker, piece));
  }

  /** Ends the input, and returns the buckets that have rows, the largest first. */
  List<Integer> finish(Worker worker) {
    SpillRun.finishAll(worker, runs);
    long[] rows = new long[count];
    for (Lane lane : lanes.all()) {
      Arrays.setAll(rows, bucket -> rows[bucket] + lane.sizes[bucket]);
    }
    return IntStream.range(0, count)
        .filter(bucket -> rows[bucket] > 0)
        .boxed()
        .sorted(Comparator.comparingLong(bucket -> -rows[bucket]))
        .toList();
  }

  /** All rows of a bucket, if none is spilled and there is room to sort them. */
  @Nullable RowBuffer gather(Worker worker, int bucket, Reservation room) {
    long rows = lanes.all().stream().mapToLong(lane -> lane.sizes[bucket]).sum();
    double bytes = 0;
    for (Lane lane : lanes.all()) {
      for (Piece piece : lane.pieces) {
        bytes +=
            (double) piece.bytes
                * (piece.starts[bucket + 1] - piece.starts[bucket])
                / piece.rows.size();
      }
    }
    if (!runs.isEmpty()
        || bytes > MAX_GATHERED_BYTES
        || !room.tryGrow((long) (bytes * TEXT_GROWTH) + rows * RowSorter.BYTES_PER_ROW)) {
      return null;
    }
    RowBuffer all = new RowBuffer(types);
    for (int column = 0; column < types.size(); column++) {
      all.column(column).ensureCapacity((int) rows);
    }
    worker.charge(Work.COPY_VALUE, rows * types.size());
    forEachSlice(bucket, all::append);
    return all;
  }

  private void forEachSlice(int bucket, Consumer<Batch> consumer) {
    Slice slice = new Slice(types);
    for (Lane lane : lanes.all()) {
      for (Piece piece : lane.pieces) {
        int rows = piece.starts[bucket + 1] - piece.starts[bucket];
        if (rows > 0) {
          consumer.accept(slice.of(piece.rows, piece.starts[bucket], rows));
        }
      }
    }
  }

  /** Passes on a bucket's rows, once. Workers may drain different buckets at the same time. */
  void drain(Worker worker, int bucket, Sink sink) {
    if (!runs.isEmpty()) {
      try (SpillRun spilled = runs.get(bucket)) {
        spilled.forEach(worker, batch -> sink.accept(worker, batch));
      }
    }
    RowBuffer gathered = new RowBuffer(types);
    forEachSlice(
        bucket,
        rows -> {
          if (gathered.size() + rows.size() > Batch.CAPACITY) {
            sink.accept(worker, gathered);
            gathered.clear();
          }
          gathered.append(rows);
        });
    if (gathered.size() > 0) {
      sink.accept(worker, gathered);
    }
  }

  private synchronized List<SpillRun> spillRuns() {
    if (runs.isEmpty()) {
      int blockBytes = SpillSpace.blockBytesFor(memory.limitBytes() / BUFFER_SHARES, count);
      memory.grow((long) count * blockBytes);
      runs = Stream.generate(() -> run.newSpillRun(types, blockBytes, false)).limit(count).toList();
    }
    return runs;
  }

  private final class Lane {
    final List<Piece> pieces = new ArrayList<>();
    final long[] sizes = new long[count];
    private final Partitioner partitioner;
    private final Selection selection = new Selection(types);
    private final SegmentEncoder encoder = new SegmentEncoder();
    private final Reservation share =
        memory.part((memory.limitBytes() - memory.limitBytes() / BUFFER_SHARES) / run.workers());
    private boolean full;

    Lane(int keyColumns) {
      partitioner = new Partitioner(keyColumns, count, 0);
    }

    void add(Worker worker, Batch batch) {
      partitioner.assign(worker, batch);
      if (!full) {
        partitioner.group(batch.size());
        RowBuffer rows = RowBuffer.copyOf(selection.of(batch, partitioner.rows(), batch.size()));
        worker.charge(Work.COPY_VALUE, (long) batch.size() * types.size());
        full = !share.tryGrow(rows.memoryBytes() + PIECE_OVERHEAD_BYTES);
        if (!full) {
          pieces.add(
              new Piece(
                  rows,
                  rows.memoryBytes(),
                  IntStream.rangeClosed(0, count).map(partitioner::start).toArray()));
        }
      }
      if (full) {
        partitioner.spill(worker, batch, spillRuns(), encoder);
      }
      Arrays.setAll(
          sizes,
          bucket -> sizes[bucket] + partitioner.start(bucket + 1) - partitioner.start(bucket));
    }
  }
}
