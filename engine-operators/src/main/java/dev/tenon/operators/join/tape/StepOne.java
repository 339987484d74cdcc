package dev.tenon.operators.join.tape;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The two ways to store an input's buckets: on the staging disks, or through them onto tape. */
final class StepOne {
  private final JoinRun join;
  private final JoinInput input;
  private final Partitioning shape;
  private final Partitioner hasher;
  private final long[] bucketRows;
  private final List<ColumnFilter> filters;
  private Sink observer;
  private boolean scanned;
  private boolean overflowed;

  /** Takes a sink that is shown each of the input's rows once. */
  StepOne(
      JoinRun join,
      JoinInput input,
      Partitioning shape,
      List<ColumnFilter> filters,
      Sink observer) {
    this.join = join;
    this.input = input;
    this.shape = shape;
    this.filters = filters;
    this.observer = observer;
    this.hasher = new Partitioner(join.keyColumns(), shape.partitions(), shape.level());
    this.bucketRows = new long[shape.partitions()];
  }

  private interface Target {
    void accept(Worker worker, int bucket, Batch batch, int[] rows, int from, int to);
  }

  private Sink hashingTo(Target target) {
    return (worker, batch) ->
        Buckets.split(
            worker,
            batch,
            hasher,
            shape.partitions(),
            (bucket, rows, from, to) -> target.accept(worker, bucket, batch, rows, from, to));
  }

  private void scan(Sink sink) {
    input.scanInOrder(
        join.worker(),
        filters,
        (worker, batch) -> {
          observer.accept(worker, batch);
          sink.accept(worker, batch);
        });
    observer = (worker, batch) -> {};
  }

  /**
   * Stores the buckets on disk, leaving some space free. An input that proves too large for that
   * goes to its own tape instead.
   */
  List<SpillRun> toDisk(long keepFreeBytes) {
    TapeSpace space = TapeSpace.of(join);
    Buckets buckets = new Buckets(space, input.types(), shape);
    long room = space.freeStagingBytes() - keepFreeBytes;
    scan(
        hashingTo(
            (worker, bucket, batch, rows, from, to) -> {
              bucketRows[bucket] += to - from;
              long bound = Buckets.sizeBound(batch, rows, from, to);
              if (!overflowed && buckets.footprintAfter(bucket, bound) > room) {
                // The scan goes on, since it settles the rows with a NULL key only once.
                overflowed = true;
                buckets.runs().forEach(SpillRun::close);
              }
              if (!overflowed) {
                buckets.append(worker, bucket, batch, rows, from, to);
              }
            }));
    scanned = true;
    if (overflowed) {
      join.note("outgrew the staging space", "kept on scratch tape instead");
      return toTape(input);
    }
    SpillRun.finishAll(join.worker(), buckets.runs());
    return buckets.runs();
  }

  /**
   * Appends the buckets, each in one stretch, to an input's tape. Each scan assembles as many on
   * disk as fit there.
   */
  List<SpillRun> toTape(JoinInput owner) {
    InputFacts facts = input.equals(join.build()) ? join.facts().build() : join.facts().probe();
    List<SpillRun> stored =
        Stream.generate(
                () -> TapeSpace.of(join).newTapeRun(owner, input.types(), shape.blockBytes()))
            .limit(shape.partitions())
            .toList();
    Consumer<Sink> source = facts.stored().isPresent() || stored.size() == 1 ? this::scan : spool();
    int scans = 0;
    double rowBytes = facts.spilledRowBytes();
    for (int first = 0; first < stored.size(); scans++) {
      Assembly assembly = new Assembly(stored, first, rowBytes);
      source.accept(hashingTo(assembly));
      scanned = true;
      first = assembly.finish();
      SpillRun last = stored.get(first - 1);
      rowBytes = last.rows() == 0 ? rowBytes : (double) last.bytes() / last.rows();
    }
    join.note(input.equals(join.build()) ? "scans to hash R" : "scans to hash S", "" + scans);
    return stored;
  }

  /** What is not a table may be dear to compute, or differ each time, so it is copied to tape. */
  private Consumer<Sink> spool() {
    Worker worker = join.worker();
    SpillRun copy = TapeSpace.of(join).newTapeRun(input, input.types(), shape.blockBytes());
    scan(copy::append);
    copy.finish(worker);
    Arrays.fill(bucketRows, 0);
    scanned = false;
    return sink -> copy.forEach(worker, batch -> sink.accept(worker, batch));
  }

  /** One scan's buckets. When they outgrow the disk the last is left for a later scan. */
  private final class Assembly implements Target {
    private final List<SpillRun> stored;
    private final int first;
    private final long room = TapeSpace.of(join).spareStagingBytes();
    private final Buckets buckets = new Buckets(TapeSpace.of(join), input.types(), shape);
    private final SegmentEncoder encoder = new SegmentEncoder();
    private int end;

    /** A bucket that is alone needs no assembling, and goes straight to tape. */
    private boolean direct;

    Assembly(List<SpillRun> stored, int first, double rowBytes) {
      this.stored = stored;
      this.first = first;
      double expected = 0;
      for (end = first; end < stored.size() && (end == first || expected < room); end++) {
        expected += scanned ? bucketRows[end] * rowBytes : 0;
      }
    }

    @Override
    public void accept(Worker worker, int bucket, Batch batch, int[] rows, int from, int to) {
      bucketRows[bucket] += scanned ? 0 : to - from;
      if (bucket < first || bucket >= end) {
        return;
      }
      long bound = Buckets.sizeBound(batch, rows, from, to);
      while (!direct && bucket < end && buckets.footprintAfter(bucket, bound) > room) {
        if (end - first > 1) {
          buckets.drop(--end);
        } else {
          copy(worker, first);
          direct = true;
        }
      }
      if (direct) {
        stored.get(bucket).append(worker, batch, rows, from, to, encoder);
      } else if (bucket < end) {
        buckets.append(worker, bucket, batch, rows, from, to);
      }
    }

    private void copy(Worker worker, int bucket) {
      SpillRun staged = buckets.runs().get(bucket);
      staged.finish(worker);
      staged.forEach(worker, batch -> stored.get(bucket).append(worker, batch));
      buckets.drop(bucket);
    }

    /** Moves the buckets to tape, and returns the first that is still to do. */
    int finish() {
      for (int bucket = first; bucket < end; bucket++) {
        if (!direct) {
          copy(join.worker(), bucket);
        }
        stored.get(bucket).finish(join.worker());
      }
      return end;
    }
  }
}
