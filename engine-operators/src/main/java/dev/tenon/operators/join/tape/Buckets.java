package dev.tenon.operators.join.tape;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;
import java.util.stream.Stream;

/** Runs on the staging disks that one worker fills, with an account of the space that they take. */
final class Buckets {
  /** Rows are appended in steps of at most this many, which keeps {@link #sizeBound} close. */
  private static final int STEP_ROWS = 128;

  /** A number, its NULL flag and its share of a segment's header take no more than this. */
  private static final int MAX_VALUE_BYTES = 14;

  private final List<SpillRun> runs;
  private final int blockBytes;
  private final SegmentEncoder encoder = new SegmentEncoder();
  private long footprint;

  /** Takes the rows {@code rows[from]} to {@code rows[to - 1]}, which belong to one bucket. */
  interface Step {
    void accept(int bucket, int[] rows, int from, int to);
  }

  Buckets(TapeSpace space, List<DataType> types, Partitioning shape) {
    this.blockBytes = shape.blockBytes();
    this.runs =
        Stream.generate(() -> space.newStagingRun(types, blockBytes, shape.doubleBuffered()))
            .limit(shape.partitions())
            .toList();
  }

  /** Hashes a batch into so many buckets, and passes each one's rows on, a few at a time. */
  static void split(Worker worker, Batch batch, Partitioner hasher, int buckets, Step step) {
    if (buckets > 1) {
      hasher.assign(worker, batch);
      hasher.group(batch.size());
    }
    int[] rows = buckets > 1 ? hasher.rows() : Selection.ALL_ROWS;
    for (int bucket = 0; bucket < buckets; bucket++) {
      int end = buckets > 1 ? hasher.start(bucket + 1) : batch.size();
      for (int from = buckets > 1 ? hasher.start(bucket) : 0; from < end; from += STEP_ROWS) {
        step.accept(bucket, rows, from, Math.min(end, from + STEP_ROWS));
      }
    }
  }

  /** The most bytes that some rows can take in a run. */
  static long sizeBound(Batch batch, int[] rows, int from, int to) {
    long bytes = 0;
    for (int column = 0; column < batch.types().size(); column++) {
      Vector vector = batch.column(column);
      bytes += (long) (to - from) * MAX_VALUE_BYTES * (vector.excess() == null ? 1 : 2);
      for (int i = from; vector.type().isText() && i < to; i++) {
        bytes += vector.isNull(rows[i]) ? 0 : Text.length(vector.values()[rows[i]]);
      }
    }
    return bytes + MAX_VALUE_BYTES;
  }

  List<SpillRun> runs() {
    return runs;
  }

  /** The space that all would take if they were finished now. */
  long footprint() {
    return footprint;
  }

  /** The same for one bucket. */
  long footprint(int bucket) {
    return roundUp(runs.get(bucket).bytes());
  }

  /** The footprint of all, if one had so many more bytes. */
  long footprintAfter(int bucket, long bytes) {
    return footprint - footprint(bucket) + roundUp(runs.get(bucket).bytes() + bytes);
  }

  /**
   * The space of a bucket's full blocks, which are on disk already, if it had so many more bytes.
   */
  long written(int bucket, long bytes) {
    return (runs.get(bucket).bytes() + bytes) / blockBytes * blockBytes;
  }

  private long roundUp(long bytes) {
    return (bytes + blockBytes - 1) / blockBytes * blockBytes;
  }

  void append(Worker worker, int bucket, Batch batch, int[] rows, int from, int to) {
    footprint -= footprint(bucket);
    runs.get(bucket).append(worker, batch, rows, from, to, encoder);
    footprint += footprint(bucket);
  }

  /** Frees a bucket, which takes no more rows. */
  void drop(int bucket) {
    footprint -= footprint(bucket);
    runs.get(bucket).close();
  }
}
