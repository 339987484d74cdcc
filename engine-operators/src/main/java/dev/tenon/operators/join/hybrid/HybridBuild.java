package dev.tenon.operators.join.hybrid;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.join.spill.Partitions;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.key.Partitioner;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes in the build rows of a hybrid hash join, from all workers at once.
 *
 * <p>Rows are kept unpartitioned, in chunks. When memory is refused, the highest partitions that
 * are still resident stop being so; each chunk filled before then is stale, and whoever needs room
 * sifts one, spilling the rows that may no longer stay.
 */
final class HybridBuild {
  /** The spill buffers' share of memory. */
  private static final int BUFFER_SHARES = 4;

  /** Each step gives up this share of the resident partitions. Smaller steps mean more sifting. */
  private static final int STEP_SHARES = 5;

  private static final int ALL = Integer.MAX_VALUE;

  private final JoinRun join;
  private final List<DataType> types;
  private final Reservation memory;
  private final Reservation rowMemory;
  private final long chunkBytes;
  private final PerWorker<Lane> lanes = new PerWorker<>(Lane::new);
  private final Deque<Sealed> sealed = new ArrayDeque<>();

  /** Chunks with spare room, which is taken back before the first partition is given up. */
  private final Deque<RowChunk> untrimmed = new ArrayDeque<>();

  private volatile @Nullable Overflow overflow;
  private volatile int resident = ALL;

  /** What exists only once memory has run out. */
  record Overflow(Partitioning plan, Partitions partitions, SpilledKeys keys) {}

  /** A full chunk, all of whose rows are in the first {@code resident} partitions. */
  private record Sealed(RowChunk chunk, int resident) {}

  HybridBuild(JoinRun join, Reservation memory) {
    this.join = join;
    this.types = join.build().types();
    this.memory = memory;
    this.rowMemory = memory.part(residentBytes(join.facts(), memory.limitBytes()));
    this.chunkBytes = RowChunk.targetBytes(rowMemory.limitBytes(), join.workers());
  }

  /** The memory for rows: what spill buffers and the filter would leave. */
  static long residentBytes(JoinFacts facts, long memoryBytes) {
    long reserve =
        partitioning(facts, memoryBytes).bufferBytes()
            + SpilledKeys.filterBytes(facts, memoryBytes);
    return Math.min(RowChunk.MAX_TABLE_BYTES, memoryBytes - reserve);
  }

  /** The share of the rows that is expected to be spilled. Partitions go in whole steps. */
  static double spilledShare(JoinFacts facts) {
    double fitting =
        Math.max(1, residentBytes(facts, facts.memoryBytes()))
            / Math.max(1, JoinTable.memoryBytes(facts.build()));
    double kept = 1 - 1.0 / STEP_SHARES;
    return fitting >= 1 ? 0 : 1 - Math.pow(kept, Math.ceil(Math.log(fitting) / Math.log(kept)));
  }

  static Partitioning partitioning(JoinFacts facts, long memoryBytes) {
    return FullPartitioning.plan(facts, memoryBytes, memoryBytes / BUFFER_SHARES, 1);
  }

  void add(Worker worker, Batch batch) {
    TextPieces.forEach(batch, piece -> addPiece(worker, piece));
  }

  private void addPiece(Worker worker, Batch batch) {
    Lane lane = lanes.get(worker);
    lane.keep(worker, batch);

    while (lane.overdrawn && makeRoom(worker, lane)) {
      long spareBytes = wantedSpareBytes();
      lane.overdrawn = !rowMemory.tryGrow(spareBytes);
      rowMemory.shrink(lane.overdrawn ? 0 : spareBytes);
    }
  }

  /** Room for another chunk saves work, but is not worth the first spill. */
  private synchronized long wantedSpareBytes() {
    return overflow == null && untrimmed.isEmpty() ? 1 : chunkBytes;
  }

  private boolean makeRoom(Worker worker, Lane lane) {
    Sealed stale;
    synchronized (this) {
      lane.seal();
      if (!untrimmed.isEmpty()) {
        untrimmed.removeFirst().trim(worker);
        return true;
      } else if (sealed.isEmpty()) {
        return false;
      } else if (sealed.getFirst().resident == resident) {
        giveUpPartitions();
      }
      stale = sealed.removeFirst();
    }
    sift(worker, lane, stale.chunk);
    return true;
  }

  private void giveUpPartitions() {
    int current = resident;
    if (overflow == null) {
      Partitioning plan = partitioning(join.facts(), memory.limitBytes());
      memory.grow(plan.bufferBytes());
      overflow =
          new Overflow(plan, new Partitions(join, types, plan), new SpilledKeys(join, memory));
      current = plan.partitions();
    }
    resident = Math.max(0, current - Math.max(1, current / STEP_SHARES));
  }

  private void sift(Worker worker, Lane lane, RowChunk chunk) {
    chunk.drainTo(worker, lane::keep);
  }

  /** Ends the input, and returns the rows of the resident partitions. */
  Batch finish(Worker worker) {
    lanes.all().forEach(Lane::seal);
    List<Sealed> stale = sealed.stream().filter(chunk -> chunk.resident != resident).toList();
    sealed.removeIf(chunk -> chunk.resident != resident);
    worker.forEach(
        join.workers(), stale.size(), (lane, i) -> sift(lane, lanes.get(lane), stale.get(i).chunk));
    lanes.all().forEach(Lane::seal);
    untrimmed.clear();
    return RowChunk.combine(
        worker, join.workers(), types, sealed.stream().map(Sealed::chunk).toList());
  }

  @Nullable Overflow overflow() {
    return overflow;
  }

  /** How many partitions, from the first, are in memory. */
  int resident() {
    return resident;
  }

  private synchronized void enqueue(Sealed chunk) {
    if (overflow == null) {
      untrimmed.add(chunk.chunk);
    }
    // Stale chunks go first, so the head is fresh only if all are.
    if (chunk.resident == resident) {
      sealed.addLast(chunk);
    } else {
      sealed.addFirst(chunk);
    }
  }

  private final class Lane {

    final Selection view = new Selection(types);
    RowChunk open = new RowChunk(types, rowMemory);
    int openResident;
    boolean overdrawn;

    /** Keeps the rows that may stay, even past the limit, and spills the others. */
    void keep(Worker worker, Batch batch) {
      int current = resident;
      Batch staying =
          current == ALL ? batch : spill(worker, batch, requireNonNull(overflow), current);
      if (staying.size() == 0) {
        return;
      } else if (open.rows().size() == 0) {
        openResident = current;
      }
      if (!open.tryAdd(worker, staying)) {
        open.add(worker, staying);
        overdrawn = true;
      }
      if (open.reservedBytes() >= chunkBytes) {
        seal();
      }
    }

    private Batch spill(Worker worker, Batch batch, Overflow to, int first) {
      Partitioner partitioner = to.partitions().assign(worker, batch);
      to.keys().add(partitioner, batch.size());
      int[] targets = partitioner.targets();
      for (int row = 0; row < batch.size(); row++) {
        targets[row] = targets[row] >= first ? targets[row] : Partitioner.KEPT;
      }
      to.partitions().write(worker, batch, partitioner);
      return partitioner.kept(batch, view);
    }

    void seal() {
      if (open.rows().size() > 0) {
        enqueue(new Sealed(open, openResident));
        open = new RowChunk(types, rowMemory);
      }
    }
  }
}
