package dev.tenon.operators.join.bt;

import com.google.common.collect.Iterables;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.ordered.OrderedMerge;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.stream.IntStream;

/**
 * A tree that has outgrown memory. Its build rows are sorted and cut into key ranges, of which only
 * the root stays in memory. A probe row goes down the root into its range's buffer, so no page is
 * written for a row. Each range is then loaded as a tree and joined.
 */
final class SpilledTree {
  private static final int MAX_RANGES = 256;

  /** A range may end after every so many rows. */
  private static final int STEP_ROWS = 64;

  private final JoinRun join;
  private final Reservation memory;
  private final SpilledKeys keys;
  private final ExternalSort sort;
  private final DoubleAdder tableBytes = new DoubleAdder();
  private final List<SpillRun> ranges = new ArrayList<>();
  private final RowBuffer leastKeys;
  private final RowBuffer lastKey;
  private final Slice slice;
  private final SegmentEncoder encoder = new SegmentEncoder();
  private double rangeBytes;

  SpilledTree(JoinRun join) {
    this.join = join;
    this.memory = join.memory().part(Long.MAX_VALUE);
    this.keys = new SpilledKeys(join, memory);
    this.sort =
        OrderedMerge.newSort(
            join, join.build().types(), memory.part(sortBytes(memory.limitBytes())));
    this.leastKeys = new RowBuffer(join.build().types().subList(0, join.keyColumns()));
    this.lastKey = new RowBuffer(leastKeys.types());
    this.slice = new Slice(join.build().types());
  }

  private static long sortBytes(long memoryBytes) {
    return memoryBytes / 8 * 5;
  }

  private static int lanes(JoinFacts join, long memoryBytes) {
    return join.wantsKeyOrder() ? 1 : PartitionJoin.lanes(join, memoryBytes);
  }

  /** The largest range that a lane loads, which leaves it room to read, and to list probe rows. */
  private static long roomBytes(JoinFacts join, long memoryBytes) {
    return Math.min(
        RowChunk.MAX_TABLE_BYTES,
        memoryBytes / lanes(join, memoryBytes) / (BtJoin.listsProbeRows(join) ? 3 : 2));
  }

  private static int mostRanges(long memoryBytes) {
    return (int) Math.min(MAX_RANGES, sortBytes(memoryBytes) / (2 * SpillSpace.MIN_BLOCK_BYTES));
  }

  private static int rangeCount(JoinFacts join, double tableBytes, long memoryBytes) {
    return (int)
        Math.min(
            mostRanges(memoryBytes), Math.ceil(1.25 * tableBytes / roomBytes(join, memoryBytes)));
  }

  private static int blockBytes(long memoryBytes, int ranges) {
    return SpillSpace.blockBytesFor(sortBytes(memoryBytes), 2 * Math.max(4, ranges));
  }

  /** What it adds to the work of a tree in memory. */
  static JoinCost cost(JoinFacts join) {
    long memoryBytes = join.memoryBytes();
    double tableBytes = JoinTable.memoryBytes(join.build());
    int ranges = rangeCount(join, tableBytes, memoryBytes);
    int blockBytes = blockBytes(memoryBytes, ranges);
    JoinCost build = JoinCost.spilling(join.build(), 1, blockBytes);
    JoinCost probe = JoinCost.spilling(join.probe(), SpilledKeys.passShare(join), blockBytes);
    JoinCost cost =
        ExternalSort.cost(join.build(), sortBytes(memoryBytes), join.workers())
            .plus(build.serial(join))
            .plus(probe.times(tableBytes / ranges > roomBytes(join, memoryBytes) ? 2 : 1))
            .plus(SpilledKeys.cost(join))
            .plus(Work.COMPARE_KEYS, 2 * join.probe().rows() * SpilledKeys.passShare(join));
    if (!BtJoin.listsProbeRows(join)) {
      return cost;
    }
    JoinCost lists = ProbeLists.cost(join, ranges, memoryBytes / lanes(join, memoryBytes) / 2, 1);
    return cost.plus(
        join.wantsKeyOrder()
            ? lists
                .plus(JoinTable.cost(join))
                .plus(new JoinCost(0, 0, 0, 0, probe.cycles() / 2))
                .serial(join)
            : lists);
  }

  /** Workers may call it at once. */
  void addBuild(Worker worker, Batch batch) {
    tableBytes.add(bytes(batch));
    keys.add(worker, batch);
    sort.add(worker, batch);
  }

  private static double bytes(Batch rows) {
    return JoinTable.memoryBytes(
        rows.size(), rows.types().size(), (double) TextPieces.textBytes(rows));
  }

  /** Ends the build rows, and runs the rest of the join. */
  void join() {
    Worker worker = join.worker();
    long limit = memory.limitBytes();
    int count = rangeCount(join.facts(), tableBytes.sum(), limit);
    int blockBytes = blockBytes(limit, count);
    sort.finish(worker)
        .drainTo(
            worker,
            (same, batch) -> {
              for (int first = 0; first < batch.size(); first += STEP_ROWS) {
                cut(
                    slice.of(batch, first, Math.min(STEP_ROWS, batch.size() - first)),
                    count,
                    blockBytes);
              }
            });
    sort.close();
    SpillRun.finishAll(worker, ranges);
    join.note("tree", "spilled, in " + ranges.size() + " key ranges");
    List<SpillRun> probes =
        bufferProbeRows(new Partitioning(ranges.size(), blockBytes, true, true, 0));
    memory.close();
    int lanes = Math.min(join.workers(), lanes(join.facts(), limit));
    worker.forEach(
        lanes,
        ranges.size(),
        (lane, i) -> joinRange(lane, ranges.get(i), probes.get(i), limit / lanes));
  }

  /** Adds sorted rows to the last range or, if that is full and they begin a key, to a new one. */
  private void cut(Batch rows, int count, int blockBytes) {
    Worker worker = join.worker();
    int first = rows.size();
    if (ranges.isEmpty()) {
      first = 0;
    } else if (ranges.size() < count && rangeBytes >= tableBytes.sum() / count) {
      first = SortKey.firstAfter(SortKey.leading(join.keyColumns()), rows, 0, lastKey, 0);
    }
    if (first > 0) {
      Iterables.getLast(ranges).append(worker, rows, Selection.ALL_ROWS, 0, first, encoder);
    }
    if (first < rows.size()) {
      SpillRun.finishAll(worker, ranges.subList(Math.max(0, ranges.size() - 1), ranges.size()));
      ranges.add(join.newSpillRun(rows.types(), blockBytes, true));
      Iterables.getLast(ranges)
          .append(worker, rows, Selection.ALL_ROWS, first, rows.size(), encoder);
      copyKey(rows, first, leastKeys);
      rangeBytes = 0;
    }
    rangeBytes += bytes(rows);
    lastKey.clear();
    copyKey(rows, rows.size() - 1, lastKey);
  }

  private static void copyKey(Batch rows, int row, RowBuffer target) {
    int at = target.extend(1);
    for (int column = 0; column < target.types().size(); column++) {
      target.column(column).set(at, rows.column(column), row);
    }
  }

  private List<SpillRun> bufferProbeRows(Partitioning plan) {
    KeySearch search = new KeySearch(join, leastKeys);
    long[] least = search.words(leastKeys, new long[leastKeys.size()]);
    Node root = new Node(leastKeys.size());
    IntStream.range(0, leastKeys.size()).forEach(range -> root.insert(range, least[range], range));
    memory.grow(plan.bufferBytes());
    List<SpillRun> runs = plan.newRuns(join, join.probe().types());
    PerWorker<Partitioner> partitioners = new PerWorker<>(() -> new Partitioner(0, runs.size(), 0));
    PerWorker<SegmentEncoder> encoders = new PerWorker<>(SegmentEncoder::new);
    Sink descend =
        (worker, batch) -> {
          Partitioner byRange = partitioners.get(worker);
          long[] words = search.words(batch, byRange.hashes());
          for (int row = 0; row < batch.size(); row++) {
            byRange.targets()[row] = search.child(root, words[row], batch, row);
          }
          worker.charge(Work.COMPARE_KEYS, 2L * batch.size());
          byRange.spill(worker, batch, runs, encoders.get(worker));
        };
    join.probe().scan(join.worker(), keys.filters(), keys.passingTo(descend));
    SpillRun.finishAll(join.worker(), runs);
    return runs;
  }

  private void joinRange(Worker worker, SpillRun build, SpillRun probe, long laneBytes) {
    PartitionJoin.Pair pair = new PartitionJoin.Pair(List.of(build), List.of(probe));
    boolean fits = pair.tableBytes(join) <= roomBytes(join.facts(), join.memory().limitBytes());
    if (!fits && !join.facts().wantsKeyOrder()) {
      PartitionJoin.join(join, worker, pair, laneBytes);
      return;
    }
    try (Reservation lane = join.memory().part(laneBytes)) {
      if (fits) {
        RowBuffer rows = new RowBuffer(join.build().types());
        build.forEach(worker, rows::append);
        worker.charge(Work.COPY_VALUE, (long) rows.size() * rows.types().size());
        lane.grow(rows.memoryBytes() + (long) rows.size() * JoinTable.ROW_OVERHEAD_BYTES);
        BtJoin.join(
            join,
            worker,
            1,
            rows,
            lane,
            (table, sink) -> probe.forEach(worker, batch -> sink.accept(worker, batch)));
      } else {
        merge(worker, build, probe, lane);
      }
    }
    build.close();
    probe.close();
  }

  /**
   * A range that no memory holds, as when one key fills it, is still in order, and so can be
   * merged.
   */
  private void merge(Worker worker, SpillRun build, SpillRun probe, Reservation lane) {
    try (ExternalSort sorted =
        OrderedMerge.newSort(join, join.probe().types(), lane.part(lane.limitBytes() / 2))) {
      probe.forEach(worker, batch -> sorted.add(worker, batch));
      BatchCursor rows = sorted.finish(worker);
      OrderedMerge merge =
          new OrderedMerge(join, build.reader()::next, lane.part(lane.limitBytes() / 4));
      rows.drainTo(worker, merge);
      merge.finish(worker);
    }
  }
}
