package dev.tenon.operators.join.bt;

import com.google.common.math.IntMath;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.Prober;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.RoundingMode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * Adds probe rows to their keys' lists in the leaves, and then walks the leaves in order. Should
 * the rows outgrow memory, they are sorted by their entries instead.
 */
final class ProbeLists implements Sink {
  private static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);

  /** A row's place in a list, and room for the copy of one column while the rows are gathered. */
  private static final int ROW_OVERHEAD_BYTES = 12;

  private final JoinRun join;
  private final KeyTree tree;
  private final JoinTable table;
  private final int workers;
  private final Reservation memory;

  /**
   * The probe columns, then a row's entry in the high half and its place in the list in the low.
   */
  private final List<DataType> types;

  private final int entryColumn;
  private final ExternalSort sort;
  private final PerWorker<Lane> lanes = new PerWorker<>(Lane::new);
  private volatile boolean overflowed;

  ProbeLists(JoinRun join, KeyTree tree, JoinTable table, int workers, Reservation free) {
    this.join = join;
    this.tree = tree;
    this.table = table;
    this.workers = workers;
    this.memory = free.part(RowChunk.MAX_TABLE_BYTES);
    this.entryColumn = join.probe().types().size();
    List<DataType> listed =
        Stream.concat(join.probe().types().stream(), Stream.of(DataType.BIGINT)).toList();
    this.types = listed;
    this.sort =
        new ExternalSort(
            listed,
            List.of(new SortKey(entryColumn, false, false)),
            free.part(Long.MAX_VALUE),
            workers,
            blockBytes -> join.newSpillRun(listed, blockBytes, true));
    for (int range = 0; range < tree.ranges(); range++) {
      tree.leavesOf(range).forEach(leaf -> leaf.probeStarts = new int[leaf.size]);
    }
  }

  /**
   * The work of listing and walking the probe rows that match, beside a tree, in so much memory.
   */
  static JoinCost cost(JoinFacts join, double pieces, long memoryBytes, int workers) {
    InputFacts listed =
        join.probe()
            .withRows(join.probe().rows() * join.probe().matchShare() / pieces)
            .withNumber();
    JoinCost walk =
        JoinCost.of(Work.READ_VALUE, listed.rows() * listed.columns())
            .plus(Work.PROBE_ROW, listed.rows())
            .plus(Work.EVALUATE_VALUE, join.pairs() / pieces);
    JoinCost lists =
        1.25 * listed.memoryBytes() + listed.rows() * ROW_OVERHEAD_BYTES <= memoryBytes
            ? // Rows are copied as they come and again into one buffer, and each misses the cache
            // in its leaf.
            JoinCost.of(Work.COPY_VALUE, 2 * listed.rows() * listed.columns())
                .plus(Work.COPY_BYTE, 2 * listed.rows() * listed.textBytes())
                .plus(Work.PROBE_ROW, listed.rows())
            : ExternalSort.cost(listed, memoryBytes, workers);
    return lists.plus(join.wantsKeyOrder() && workers > 1 ? walk.serial(join) : walk).times(pieces);
  }

  @Override
  public void accept(Worker worker, Batch batch) {
    Lane lane = lanes.get(worker);
    worker.charge(Work.PROBE_ROW, batch.size());
    int hits = tree.find(batch, lane.found, lane.heads, lane.entries.reset(Batch.CAPACITY));
    if (join.kind().keepsUnmatchedProbeRows()) {
      int misses = 0;
      for (int row = 0, hit = 0; row < batch.size(); row++) {
        boolean isHit = hit < hits && lane.found[hit] == row;
        hit += isHit ? 1 : 0;
        lane.heads[misses] = row;
        misses += isHit ? 0 : 1;
      }
      join.matcher(worker).finishUnmatched(lane.view.subset(batch, lane.heads, misses));
    }
    long[] entries = lane.entries.values();
    for (int i = 0; i < hits; i++) {
      int entry = (int) entries[i];
      int place =
          overflowed
              ? 0
              : (int) INTS.getAndAdd(tree.leafOf(entry).probeStarts, entry % Node.LEAF_KEYS, 1);
      entries[i] = (long) entry << Integer.SIZE | place;
    }
    if (hits > 0) {
      lane.listed.setSize(hits);
      lane.listed.setAll(0, lane.view.subset(batch, lane.found, hits));
      lane.listed.set(entryColumn, lane.entries);
      TextPieces.forEach(lane.listed, piece -> lane.keep(worker, piece));
    }
  }

  /** Ends the probe rows, and joins them in the order of their keys. */
  void walk(Worker worker) {
    if (overflowed) {
      join.note("probe rows", "sorted, since their lists outgrew memory");
      lanes.all().forEach(lane -> lane.spill(worker));
      sort.finish(worker).drainTo(worker, (same, batch) -> lanes.get(same).pair(same, batch));
    } else {
      List<RowBuffer> parts = lanes.all().stream().flatMap(lane -> lane.parts.stream()).toList();
      RowBuffer rows = RowChunk.concatenate(worker, workers, types, parts);
      fillLists(worker, rows);
      worker.forEach(
          join.facts().wantsKeyOrder() ? 1 : workers,
          tree.ranges(),
          (walker, range) -> walk(walker, rows, range));
    }
    sort.close();
    memory.close();
  }

  private void fillLists(Worker worker, Batch rows) {
    worker.forEach(
        workers,
        tree.ranges(),
        (lane, range) -> tree.leavesOf(range).forEach(ProbeLists::makeRoom));
    long[] entries = rows.column(entryColumn).values();
    worker.forEach(
        workers,
        IntMath.divide(rows.size(), Batch.CAPACITY, RoundingMode.CEILING),
        (lane, part) -> {
          int first = part * Batch.CAPACITY;
          int end = Math.min(rows.size(), first + Batch.CAPACITY);
          for (int row = first; row < end; row++) {
            int entry = (int) (entries[row] >>> Integer.SIZE);
            Node leaf = tree.leafOf(entry);
            leaf.probeLists[leaf.probeStarts[entry % Node.LEAF_KEYS] + (int) entries[row]] = row;
          }
          lane.charge(Work.PROBE_ROW, end - first);
        });
  }

  /** Turns a leaf's counts into the starts of its lists. */
  private static void makeRoom(Node leaf) {
    int total = 0;
    for (int at = 0; at < leaf.size; at++) {
      int count = leaf.probeStarts[at];
      leaf.probeStarts[at] = total;
      total += count;
    }
    leaf.probeLists = new int[total];
  }

  private void walk(Worker worker, Batch rows, int range) {
    Lane lane = lanes.get(worker);
    int count = 0;
    for (Node leaf : tree.leavesOf(range)) {
      for (int row : leaf.probeLists) {
        lane.found[count++] = row;
        if (count == Batch.CAPACITY) {
          lane.pair(worker, lane.walked.of(rows, lane.found, count));
          count = 0;
          worker.awaitTurn();
        }
      }
    }
    if (count > 0) {
      lane.pair(worker, lane.walked.of(rows, lane.found, count));
    }
  }

  private final class Lane {
    final int[] found = new int[Batch.CAPACITY];
    final int[] heads = new int[Batch.CAPACITY];
    final Vector entries = new Vector(DataType.BIGINT);
    final Selection view = new Selection(join.probe().types());
    final Selection walked = new Selection(types);
    final ComposedBatch listed = new ComposedBatch(types);
    final Prober prober = new Prober(join);
    final Deque<RowBuffer> parts = new ArrayDeque<>();

    void keep(Worker worker, Batch batch) {
      if (!overflowed) {
        if (parts.isEmpty()
            || parts.getLast().memoryBytes()
                >= RowChunk.targetBytes(memory.limitBytes(), workers)) {
          parts.addLast(new RowBuffer(types));
        }
        RowBuffer last = parts.getLast();
        if (memory.tryGrow(
            last.memoryBytesAfter(batch)
                - last.memoryBytes()
                + (long) batch.size() * ROW_OVERHEAD_BYTES)) {
          worker.charge(Work.COPY_VALUE, 2L * batch.size() * types.size());
          worker.charge(Work.COPY_BYTE, 2 * TextPieces.textBytes(batch));
          last.append(batch);
          return;
        }
        overflowed = true;
      }
      spill(worker);
      sort.add(worker, batch);
    }

    void spill(Worker worker) {
      for (RowBuffer part; (part = parts.poll()) != null; ) {
        memory.shrink(
            part.size() == 0 ? 0 : part.memoryBytes() + (long) part.size() * ROW_OVERHEAD_BYTES);
        new Slice(types).forEach(part, some -> sort.add(worker, some));
      }
    }

    void pair(Worker worker, Batch batch) {
      long[] values = batch.column(entryColumn).values();
      worker.charge(Work.READ_VALUE, (long) batch.size() * types.size());
      worker.charge(Work.PROBE_ROW, batch.size());
      prober.join(
          worker,
          table,
          ComposedBatch.firstColumns(batch, join.probe().types()),
          row -> {
            int entry = (int) (values[row] >>> Integer.SIZE);
            return tree.leafOf(entry).rows[entry % Node.LEAF_KEYS];
          });
    }
  }
}
