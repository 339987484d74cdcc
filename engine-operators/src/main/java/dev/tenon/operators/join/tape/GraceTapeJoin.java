package dev.tenon.operators.join.tape;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.BlockJoin;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Hashes R into buckets that fit memory, hashes S likewise a piece at a time, and joins bucket with
 * bucket (sections 5.1.2, 5.1.4 and 5.2). A bucket that skew makes too large is joined in blocks.
 */
public abstract class GraceTapeJoin extends TapeJoin {
  /** Which of the hashed inputs are kept on tape. */
  private enum OnTape {
    NEITHER,
    BUILD,
    BOTH
  }

  private final OnTape onTape;
  private final boolean concurrent;

  private GraceTapeJoin(String name, OnTape onTape, boolean concurrent, String description) {
    super(name, description);
    this.onTape = onTape;
    this.concurrent = concurrent;
  }

  /** DT-GH. */
  public static final class DiskTape extends GraceTapeJoin {
    public DiskTape() {
      super(
          "dt_gh",
          OnTape.NEITHER,
          false,
          "For tape: hashes the smaller input to disk, then the other a disk-load at a time.");
    }
  }

  /** CDT-GH. */
  public static final class ConcurrentDiskTape extends GraceTapeJoin {
    public ConcurrentDiskTape() {
      super("cdt_gh", OnTape.NEITHER, true, "As dt_gh, hashing the next load while one is joined.");
    }
  }

  /** CTT-GH. */
  public static final class ConcurrentTapeTape extends GraceTapeJoin {
    public ConcurrentTapeTape() {
      super(
          "ctt_gh", OnTape.BUILD, true, "As cdt_gh, with the smaller input hashed onto its tape.");
    }
  }

  /** TT-GH. */
  public static final class TapeTape extends GraceTapeJoin {
    public TapeTape() {
      super(
          "tt_gh",
          OnTape.BOTH,
          false,
          "For tape: hashes each input onto the other's tape, then joins bucket by bucket.");
    }
  }

  private Partitioning buildShape(JoinFacts join, BucketPlan plan, long stagingBytes) {
    double bytes = join.build().spilledBytes();
    return onTape == OnTape.NEITHER
        ? plan.forBuild(bytes)
        : plan.forBuild(Math.min(bytes, (double) stagingBytes * plan.buckets() / 2));
  }

  /** The staging space that R keeps through step II. */
  private double stagedBytes(JoinFacts join, BucketPlan plan) {
    double bytes = join.build().spilledBytes();
    return onTape == OnTape.NEITHER
        ? bytes + (plan.buckets() + 1.0) * plan.forBuild(bytes).blockBytes()
        : 0;
  }

  @Override
  final Optional<String> shortage(TapeCosts costs) {
    JoinFacts join = costs.join();
    if (join.keyTypes().isEmpty()) {
      return Optional.of("it needs an equality between the two sides");
    }
    BucketPlan plan = BucketPlan.of(join, join.memoryBytes());
    if (!plan.fits()) {
      return TapeCosts.lack("memory", join.memoryBytes(), (double) BucketPlan.memoryNeeded(join));
    }
    double staging = stagedBytes(join, plan) + plan.minPieceBytes();
    double build = join.build().spilledBytes();
    return switch (onTape) {
      case NEITHER -> costs.lackOfStaging(staging);
      case BUILD -> costs.lackOfStaging(staging).or(() -> costs.lackOfTape(join.build(), build));
      case BOTH ->
          costs
              .lackOfTape(join.build(), ProbeFilter.passing(join).spilledBytes())
              .or(() -> costs.lackOfTape(join.probe(), build));
    };
  }

  @Override
  final double seconds(TapeCosts costs) {
    JoinFacts join = costs.join();
    InputFacts build = join.build();
    InputFacts probe = ProbeFilter.passing(join);
    BucketPlan plan = BucketPlan.of(join, join.memoryBytes());
    long stagingBytes = costs.library().stagingBytes();
    Partitioning buildShape = buildShape(join, plan, stagingBytes);
    double probing =
        costs.coding(probe)
            + costs.processing(
                JoinCost.of(Work.PROBE_ROW, probe.rows()).plus(Work.EVALUATE_VALUE, join.pairs()));
    double loading = costs.coding(build) + costs.indexing(build);
    if (onTape == OnTape.BOTH) {
      return costs.toTape(build, buildShape)
          + costs.toTape(probe, probeShapeOnTape(plan, stagingBytes))
          + Math.max(costs.fromTape(build.spilledBytes()), loading)
          + Math.max(costs.fromTape(probe.spilledBytes()), probing);
    }
    double room = Math.max((double) plan.minPieceBytes(), stagingBytes - stagedBytes(join, plan));
    Partitioning shape = plan.forProbe(room);
    double pieces =
        Math.ceil(
            Math.max(1, probe.spilledBytes()) / (room - plan.buckets() * shape.blockBytes() / 2.0));
    double writing = costs.staging(probe.spilledBytes(), shape);
    double reading = costs.scattered(probe.spilledBytes(), shape.blockBytes());
    boolean onDisk = onTape == OnTape.NEITHER;
    double pass =
        onDisk
            ? costs.scattered(build.spilledBytes(), buildShape.blockBytes())
            : costs.fromTape(build.spilledBytes());
    return (onDisk ? costs.toDisk(buildShape) : costs.toTape(build, buildShape))
        + costs.iterating(
            pieces,
            Math.max(writing, costs.coding(probe)),
            pieces * Math.max(pass, loading) + Math.max(reading, probing),
            writing + reading + (onDisk ? pieces * pass : 0),
            concurrent);
  }

  private static Partitioning probeShapeOnTape(BucketPlan plan, long stagingBytes) {
    return plan.forBuild((double) stagingBytes * plan.buckets() / 2);
  }

  @Override
  public final void run(JoinRun join) {
    BucketPlan plan = BucketPlan.of(join.facts(), join.memory().limitBytes());
    long stagingBytes = TapeSpace.of(join).spareStagingBytes();
    join.note("buckets", Integer.toString(plan.buckets()));
    ProbeFilter filter = new ProbeFilter(join);
    join.memory().grow(plan.readerBytes());
    Partitioning shape = buildShape(join.facts(), plan, stagingBytes);
    StepOne hashing = new StepOne(join, join.build(), shape, List.of(), filter.collector());
    join.memory().grow(shape.bufferBytes());
    List<SpillRun> build =
        switch (onTape) {
          case NEITHER -> hashing.toDisk(plan.minPieceBytes());
          case BUILD -> hashing.toTape(join.build());
          case BOTH -> hashing.toTape(join.probe());
        };
    join.memory().shrink(shape.bufferBytes());
    if (onTape == OnTape.BOTH) {
      joinTapes(join, build, probeShapeOnTape(plan, stagingBytes), filter.filters());
    } else {
      iterate(join, build, plan, filter.filters());
    }
  }

  private static void joinTapes(
      JoinRun join, List<SpillRun> build, Partitioning shape, List<ColumnFilter> filters) {
    join.memory().grow(shape.bufferBytes());
    List<SpillRun> probe =
        new StepOne(join, join.probe(), shape, filters, (worker, batch) -> {}).toTape(join.build());
    join.memory().shrink(shape.bufferBytes());
    BlockJoin blocks = new BlockJoin(join, join.memory(), 1);
    for (int bucket = 0; bucket < build.size(); bucket++) {
      blocks.join(join.worker(), List.of(build.get(bucket)), List.of(probe.get(bucket)));
    }
  }

  private void iterate(
      JoinRun join, List<SpillRun> build, BucketPlan plan, List<ColumnFilter> filters) {
    long room =
        Math.max(
            TapeSpace.of(join).spareStagingBytes(),
            Math.min(TapeSpace.of(join).freeStagingBytes(), plan.minPieceBytes()));
    Partitioning shape = plan.forProbe((double) room);
    join.memory().grow(shape.bufferBytes());
    BuildMarks marks = new BuildMarks(join, build);
    BlockJoin blocks = new BlockJoin(join, join.memory(), 1);
    int[] iterations = {0};
    BufferUse use = new BufferUse();
    long free = TapeSpace.of(join).freeStagingBytes();
    Consumer<Worker> sample =
        worker ->
            use.sample(
                worker.clockNanos(),
                (double) (free - TapeSpace.of(join).freeStagingBytes()) / room);
    Relay.Joiner<Buckets> joiner =
        (worker, piece, last, relay) -> {
          join.note("iterations", Integer.toString(++iterations[0]));
          for (int bucket = 0; bucket < build.size(); bucket++) {
            SpillRun probe = piece.runs().get(bucket);
            if (probe.rows() > 0 || (last && join.kind().tracksBuildRows())) {
              Consumer<BuildBlock> ended = marks.pass(worker, bucket, last);
              blocks.join(
                  worker,
                  List.of(build.get(bucket)),
                  List.of(probe),
                  table -> ended.accept(table.block()));
            }
            sample.accept(worker);
            DiskBuffer.free(worker, piece, bucket, relay);
            sample.accept(worker);
          }
        };
    DiskBuffer.stream(join, filters, shape, room, new Relay<>(join, concurrent, room, joiner));
    if (iterations[0] > 1) {
      join.note("disk buffer in use", use.text());
    }
  }
}
