package dev.tenon.operators.sort;

import com.google.common.primitives.Ints;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sorts any number of rows within a reservation. Rows that fit with room to spare are sorted
 * together, by ranges of keys. Otherwise each worker sorts what reaches it, and writes a run when
 * memory is refused. Runs are merged in parallel until few enough remain, and the last merge is
 * done as the rows are read, so it writes nothing.
 */
public final class ExternalSort implements AutoCloseable {
  /** Blocks are sized so that about this many runs can be merged at once. */
  private static final int TARGET_FAN_IN = 32;

  /** A run that is being merged holds two blocks, its decoded rows, and their copy in a round. */
  private static final int BLOCKS_PER_MERGED_RUN = 8;

  /** The smallest share of memory that is worth a lane of its own. */
  private static final int MIN_LANE_BYTES = 128 << 10;

  /** Growing arrays are a quarter larger than their rows, on average. */
  private static final double GROWTH_SLACK = 1.25;

  /** Keeps a lane's text within one array. */
  private static final long MAX_LANE_BYTES = 1L << 30;

  private final long laneBytes;
  private final List<DataType> types;
  private final List<SortKey> keys;
  private final Reservation memory;
  private final int workers;
  private final IntFunction<SpillRun> newRun;
  private final int blockBytes;
  private final Lane[] lanes;
  private final Deque<SpillRun> runs = new ArrayDeque<>(0);

  /** Takes the maker of spill runs, by block size. Closing the sort empties the reservation. */
  public ExternalSort(
      List<DataType> types,
      List<SortKey> keys,
      Reservation memory,
      int workers,
      IntFunction<SpillRun> newRun) {
    this.types = types;
    this.keys = keys;
    this.memory = memory;
    this.workers = lanes(memory.limitBytes(), workers);
    this.newRun = newRun;
    this.blockBytes = blockBytes(memory.limitBytes());
    // Workers that share a lane go on filling it while one of them spills what it held.
    long shareBytes = memory.limitBytes() / this.workers / (this.workers < workers ? 2 : 1);
    this.laneBytes = Math.min(MAX_LANE_BYTES, shareBytes - 2L * blockBytes);
    this.lanes = new Lane[this.workers];
    Arrays.setAll(lanes, lane -> new Lane());
  }

  /** The work of sorting rows within so much memory. */
  public static JoinCost cost(InputFacts rows, long memoryBytes, int workers) {
    double runs =
        (rows.memoryBytes() * GROWTH_SLACK + rows.rows() * RowSorter.BYTES_PER_ROW) / memoryBytes;
    JoinCost copy = JoinCost.of(Work.COPY_VALUE, rows.rows() * rows.columns());
    JoinCost cost =
        copy.plus(
            Work.COMPARE_KEYS,
            rows.rows() * RowSorter.passes(rows.rows() / Math.max(1, runs) / workers));
    // The last merge is one worker's, so it takes as long as if all did it.
    JoinCost merge = copy.plus(Work.COMPARE_KEYS, rows.rows() * RowSorter.passes(Batch.CAPACITY));
    if (runs <= 1) {
      return workers == 1 ? cost : cost.plus(merge.times(workers));
    }
    int blockBytes = blockBytes(memoryBytes);
    double fanIn = fanIn(memoryBytes);
    double count = runs * lanes(memoryBytes, workers);
    double extraPasses =
        count <= fanIn
            ? 0
            : count <= fanIn * fanIn
                ? Math.min(1, 1.1 * (count - fanIn) / count)
                : Math.log(count) / Math.log(fanIn) - 1;
    JoinCost spill = JoinCost.spilling(rows, 1, blockBytes);
    return cost.plus(spill.times(1 + extraPasses))
        .plus(merge.times(workers + extraPasses))
        .plus(new JoinCost(0, 0, 0, 0, spill.cycles() / 2 * (workers - 1)));
  }

  private static int lanes(long memoryBytes, int workers) {
    return (int) Math.max(1, Math.min(workers, memoryBytes / MIN_LANE_BYTES));
  }

  private static int blockBytes(long memoryBytes) {
    return SpillSpace.blockBytesFor(memoryBytes, TARGET_FAN_IN * BLOCKS_PER_MERGED_RUN);
  }

  private static int fanIn(long memoryBytes) {
    return Math.max(
        2, Ints.saturatedCast(memoryBytes / blockBytes(memoryBytes) / BLOCKS_PER_MERGED_RUN));
  }

  /** Workers may call it at once. */
  public void add(Worker worker, Batch batch) {
    worker.charge(Work.COPY_VALUE, (long) batch.size() * types.size());
    Lane lane = lanes[worker.index() % lanes.length];
    TextPieces.forEach(
        batch,
        piece -> {
          for (Full full; (full = lane.addOrEmpty(piece)) != null; ) {
            spill(worker, full);
          }
        });
  }

  /** Whether any rows went to the spill device. */
  public synchronized boolean spilled() {
    return !runs.isEmpty();
  }

  /** Ends the input, and returns the rows in order. */
  public BatchCursor finish(Worker worker) {
    List<Full> rest = new ArrayList<>(lanes.length);
    for (Lane lane : lanes) {
      if (lane.rows.size() > 0) {
        rest.add(lane.take());
      }
    }

    if (!spilled() && rest.size() == 1) {
      return sort(worker, rest.get(0).rows);
    } else if (!spilled() && rest.size() > 1 && canJoin(rest)) {
      RowBuffer all = rest.get(0).rows;
      rest.subList(1, rest.size()).forEach(full -> all.append(full.rows));
      rest.clear();
      return BatchCursor.of(
          all, new RowSorter(keys).sort(worker, workers, all), all.size(), Batch.CAPACITY);
    } else if (!spilled()) {
      BatchCursor[] sorted = new BatchCursor[rest.size()];
      worker.forEach(
          workers, sorted.length, (sorter, i) -> sorted[i] = sort(sorter, rest.get(i).rows));
      return merge(List.of(sorted));
    }
    worker.forEach(workers, rest.size(), (sorter, i) -> spill(sorter, rest.get(i)));
    int fanIn = fanIn(memory.limitBytes());
    memory.grow((long) Math.min(fanIn, runs.size()) * blockBytes * BLOCKS_PER_MERGED_RUN);
    while (runs.size() > fanIn) {
      mergeSome(worker, fanIn);
    }
    return mergeRuns(runs);
  }

  /** Whether there is room to copy the lanes' rows into one, so that they need no merge. */
  private boolean canJoin(List<Full> lanesRows) {
    long bytes = lanesRows.stream().mapToLong(full -> full.rows.memoryBytes()).sum();
    return bytes < MAX_LANE_BYTES && memory.tryGrow(bytes);
  }

  /** Merges only as many runs as it takes to bring their number down to {@code fanIn}. */
  private void mergeSome(Worker worker, int fanIn) {
    int mergers = Math.max(1, Math.min(workers, fanIn / 8));
    int width = fanIn / mergers;
    List<List<SpillRun>> groups = new ArrayList<>();
    while (runs.size() + groups.size() > fanIn && runs.size() > 1) {
      List<SpillRun> group = new ArrayList<>();
      int size = Math.min(width, runs.size() + groups.size() - fanIn + 1);
      while (group.size() < size && !runs.isEmpty()) {
        group.add(runs.removeFirst());
      }
      groups.add(group);
    }
    worker.forEach(
        mergers,
        groups.size(),
        (merger, i) -> {
          write(merger, mergeRuns(groups.get(i)));
          groups.get(i).forEach(SpillRun::close);
        });
  }

  private BatchCursor mergeRuns(Collection<SpillRun> sorted) {
    return merge(sorted.stream().<BatchCursor>map(run -> run.reader()::next).toList());
  }

  private BatchCursor merge(List<BatchCursor> sorted) {
    return sorted.size() == 1 ? sorted.get(0) : new MergeCursor(types, keys, sorted);
  }

  private BatchCursor sort(Worker worker, RowBuffer rows) {
    return BatchCursor.of(
        rows, new RowSorter(keys).sort(worker, rows), rows.size(), Batch.CAPACITY);
  }

  private void spill(Worker worker, Full full) {
    write(worker, sort(worker, full.rows));
    memory.shrink(full.reservedBytes);
  }

  private void write(Worker worker, BatchCursor rows) {
    SpillRun run = newRun.apply(blockBytes);
    SegmentEncoder encoder = new SegmentEncoder();
    rows.drainTo(
        worker,
        (writer, batch) -> run.append(writer, batch, Selection.ALL_ROWS, 0, batch.size(), encoder));
    run.finish(worker);
    synchronized (this) {
      runs.addLast(run);
    }
  }

  @Override
  public void close() {
    runs.forEach(SpillRun::close);
    memory.close();
  }

  private record Full(RowBuffer rows, long reservedBytes) {}

  /** Rows that wait to be sorted. Workers share one only when memory is short. */
  private final class Lane {

    private RowBuffer rows = new RowBuffer(types);
    private long reservedBytes;

    /** Adds a batch or, if there is no room for it, returns the rows to spill first. */
    synchronized @Nullable Full addOrEmpty(Batch batch) {
      long needed =
          rows.memoryBytesAfter(batch)
              + ((long) rows.size() + batch.size()) * RowSorter.BYTES_PER_ROW;
      if (rows.size() == 0) {
        memory.grow(needed);
      } else if (needed > laneBytes || !memory.tryGrow(needed - reservedBytes)) {
        return take();
      }
      reservedBytes = needed;
      rows.append(batch);
      return null;
    }

    synchronized Full take() {
      Full full = new Full(rows, reservedBytes);
      rows = new RowBuffer(types);
      reservedBytes = 0;
      return full;
    }
  }
}
