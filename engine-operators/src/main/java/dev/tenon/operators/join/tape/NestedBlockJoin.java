package dev.tenon.operators.join.tape;

import com.google.common.collect.Iterables;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.ReverseProber;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Copies R to disk, and scans it once for each memory-load of S (sections 5.1.1 and 5.1.3). Where
 * the condition has an equality, the piece of S is indexed and R's rows are looked up in it.
 */
public abstract class NestedBlockJoin extends TapeJoin {
  /** A tenth of memory is for scanning R, as in the paper. */
  private static final int SCAN_SHARES = 10;

  /** The disk buffer is written and freed in this many parts. */
  private static final int BUFFER_PARTS = 8;

  private static final int MIN_BUFFER_BYTES = BUFFER_PARTS * SpillSpace.MIN_BLOCK_BYTES;

  /** Vectors grow in steps, so a piece holds fewer rows than its memory would. */
  private static final double GROWTH_SLACK = 1.2;

  /** Where the next piece of S goes while one is being joined. */
  private enum Ahead {
    NOWHERE,
    MEMORY,
    DISK
  }

  private final Ahead ahead;

  private NestedBlockJoin(String name, Ahead ahead, String description) {
    super(name, description);
    this.ahead = ahead;
  }

  /** DT-NB. */
  public static final class Sequential extends NestedBlockJoin {
    public Sequential() {
      super(
          "dt_nb",
          Ahead.NOWHERE,
          "For tape: copies the smaller input to disk, and scans it for each memory-load of the other.");
    }
  }

  /** CDT-NB/MB. */
  public static final class MemoryBuffered extends NestedBlockJoin {
    public MemoryBuffered() {
      super("cdt_nb_mb", Ahead.MEMORY, "As dt_nb, reading ahead into one half of its memory.");
    }
  }

  /** CDT-NB/DB. */
  public static final class DiskBuffered extends NestedBlockJoin {
    public DiskBuffered() {
      super("cdt_nb_db", Ahead.DISK, "As dt_nb, reading ahead into an interleaved disk buffer.");
    }
  }

  /** R is one run. Its reader holds two blocks, and their rows decoded. */
  private static Partitioning shape(long memoryBytes, long stagingBytes) {
    long blockBytes = Math.min(memoryBytes / SCAN_SHARES / 3, stagingBytes / (4 * BUFFER_PARTS));
    return new Partitioning(1, BucketPlan.wholeSectors(blockBytes), true, true, 0);
  }

  private long pieceBytes(JoinFacts join, long memoryBytes, Partitioning shape) {
    long bytes = memoryBytes - memoryBytes / SCAN_SHARES - ProbeFilter.bytes(join, memoryBytes);
    return switch (ahead) {
      case NOWHERE -> bytes;
      case MEMORY -> bytes / 2;
      case DISK -> bytes - shape.bufferBytes();
    };
  }

  private long minBufferBytes() {
    return ahead == Ahead.DISK ? MIN_BUFFER_BYTES : 0;
  }

  @Override
  final Optional<String> shortage(TapeCosts costs) {
    Partitioning largest =
        shape(costs.join().memoryBytes(), (long) costs.join().build().spilledBytes());
    return costs.lackOfStaging(
        costs.join().build().spilledBytes() + 2.0 * largest.blockBytes() + minBufferBytes());
  }

  @Override
  final double seconds(TapeCosts costs) {
    JoinFacts join = costs.join();
    InputFacts build = join.build();
    InputFacts probe = ProbeFilter.passing(join);
    Partitioning shape = shape(join.memoryBytes(), costs.library().stagingBytes());
    double loads =
        GROWTH_SLACK * JoinTable.memoryBytes(probe) / pieceBytes(join, join.memoryBytes(), shape);
    double pieces = Math.max(1, Math.ceil(loads));
    double scans = pieces * costs.sequential(build.spilledBytes());
    double lookUps =
        costs.coding(build) + costs.processing(JoinCost.of(Work.PROBE_ROW, build.rows()));
    double joining =
        Math.max(scans, pieces * lookUps)
            + costs.indexing(probe)
            + costs.processing(JoinCost.of(Work.EVALUATE_VALUE, join.pairs()));
    if (ahead != Ahead.DISK) {
      return costs.toDisk(shape) + costs.iterating(pieces, 0, joining, 0, ahead == Ahead.MEMORY);
    }
    double writing = costs.staging(probe.spilledBytes(), shape);
    double reading = costs.scattered(probe.spilledBytes(), shape.blockBytes());
    // A buffer smaller than a piece lets the tape run on for only a part of each iteration.
    double covered =
        Math.min(
            1,
            (costs.library().stagingBytes() - build.spilledBytes())
                / Math.max(1, probe.spilledBytes() / pieces));
    double disks = scans + writing + reading;
    return costs.toDisk(shape)
        + covered * costs.iterating(pieces, writing, joining + reading, disks, true)
        + (1 - covered) * costs.iterating(pieces, writing + reading, joining, disks, false);
  }

  @Override
  public final void run(JoinRun join) {
    long memoryBytes = join.memory().limitBytes();
    Partitioning shape = shape(memoryBytes, TapeSpace.of(join).spareStagingBytes());
    ProbeFilter filter = new ProbeFilter(join);
    join.memory().grow(Math.min(memoryBytes / SCAN_SHARES, 8L * shape.blockBytes()));
    List<SpillRun> build =
        new StepOne(join, join.build(), shape, List.of(), filter.collector())
            .toDisk(minBufferBytes());
    Iterations iterations =
        new Iterations(join, build, pieceBytes(join.facts(), memoryBytes, shape));
    if (ahead == Ahead.DISK) {
      iterations.throughDisk(filter.filters(), shape.blockBytes());
    } else {
      iterations.throughMemory(filter.filters(), ahead == Ahead.MEMORY ? 2 : 1);
    }
    join.note("iterations", Integer.toString(iterations.count));
  }

  /** Step II. */
  private static final class Iterations {
    private final JoinRun join;
    private final SpillRun build;
    private final BuildMarks marks;
    private final long pieceBytes;
    private MemoryPiece filling;
    private int count;

    Iterations(JoinRun join, List<SpillRun> build, long pieceBytes) {
      this.join = join;
      this.build = Iterables.getOnlyElement(build);
      this.marks = new BuildMarks(join, build);
      this.pieceBytes = pieceBytes;
      this.filling = new MemoryPiece(join, pieceBytes);
    }

    void throughMemory(List<ColumnFilter> filters, int buffers) {
      Relay<MemoryPiece> relay =
          new Relay<>(
              join,
              buffers > 1,
              buffers,
              (worker, piece, last, back) -> {
                join(worker, piece, last);
                back.giveBack(worker, 1);
              });
      BiConsumer<Worker, MemoryPiece> swap =
          (worker, full) -> {
            relay.send(worker, full, false);
            relay.awaitRoom(worker, 1);
            relay.use(1);
          };
      relay.use(1);
      relay.run(
          reader -> {
            join.probe().scanInOrder(reader, filters, (worker, batch) -> add(worker, batch, swap));
            relay.send(reader, filling, true);
          });
    }

    /** The joiner empties the disk buffer into memory, so it fills again during the scan of R. */
    void throughDisk(List<ColumnFilter> filters, int largestBlockBytes) {
      long room = Math.min(pieceBytes, TapeSpace.of(join).spareStagingBytes());
      int blockBytes = BucketPlan.wholeSectors(Math.min(largestBlockBytes, room / BUFFER_PARTS));
      Partitioning shape = new Partitioning(1, blockBytes, true, true, 0);
      join.memory().grow(shape.bufferBytes());
      Relay<Buckets> relay = new Relay<>(join, true, room, this::load);
      DiskBuffer.stream(join, filters, shape, Math.max(blockBytes, room / BUFFER_PARTS), relay);
    }

    private void load(Worker worker, Buckets part, boolean last, Relay<Buckets> relay) {
      BiConsumer<Worker, MemoryPiece> whenFull = (same, full) -> join(same, full, false);
      part.runs().get(0).forEach(worker, batch -> add(worker, batch, whenFull));
      DiskBuffer.free(worker, part, 0, relay);
      if (last) {
        join(worker, filling, true);
      }
    }

    private void add(Worker worker, Batch batch, BiConsumer<Worker, MemoryPiece> whenFull) {
      while (!filling.tryAdd(worker, batch)) {
        whenFull.accept(worker, filling);
        filling = new MemoryPiece(join, pieceBytes);
      }
    }

    private void join(Worker worker, MemoryPiece piece, boolean last) {
      count++;
      piece.consume(
          worker,
          rows -> {
            ReverseProber prober = new ReverseProber(join, worker, rows);
            Consumer<BuildBlock> ended = marks.pass(worker, 0, last);
            build.forEach(
                worker,
                batch -> {
                  BuildBlock block = new BuildBlock(join.kind(), batch);
                  prober.offer(block);
                  ended.accept(block);
                });
            prober.finish();
          });
    }
  }
}
