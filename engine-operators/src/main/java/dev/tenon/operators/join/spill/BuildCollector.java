package dev.tenon.operators.join.spill;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.pipeline.Sink;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Takes in build rows: in memory if they all fit, and otherwise all into a sink that spills. */
public final class BuildCollector {
  private final JoinRun join;
  private final Reservation memory;
  private final Sink overflow;
  private final long chunkBytes;
  private final PerWorker<Deque<RowChunk>> chunks = new PerWorker<>(ArrayDeque::new);
  private volatile boolean overflowed;

  /** Takes the memory that the overflow needs, which the rows must leave free. */
  public BuildCollector(JoinRun join, long overflowBytes, Sink overflow) {
    this.join = join;
    this.memory =
        join.memory()
            .part(Math.min(RowChunk.MAX_TABLE_BYTES, join.memory().limitBytes() - overflowBytes));
    this.overflow = overflow;
    this.chunkBytes = RowChunk.targetBytes(memory.limitBytes(), join.workers());
  }

  /** Scans the build input. Returns its table, or nothing if all its rows went to the overflow. */
  public Optional<JoinTable> collect() {
    return collectRows().map(rows -> new JoinTable(join, join.worker(), join.workers(), rows));
  }

  /** The same without an index. */
  public Optional<RowBuffer> collectRows() {
    Worker worker = join.worker();
    join.build().scan(worker, List.of(), this::add);
    List<RowChunk> all = chunks.all().stream().flatMap(Deque::stream).toList();
    chunks.all().forEach(Deque::clear);
    if (!overflowed) {
      return Optional.of(RowChunk.combine(worker, join.workers(), join.build().types(), all));
    }
    worker.forEach(join.workers(), all.size(), (lane, i) -> all.get(i).drainTo(lane, overflow));
    return Optional.empty();
  }

  private void add(Worker worker, Batch batch) {
    Deque<RowChunk> own = chunks.get(worker);
    if (!overflowed) {
      if (own.isEmpty() || own.getLast().reservedBytes() >= chunkBytes) {
        own.addLast(new RowChunk(join, memory));
      }
      if (own.getLast().tryAdd(worker, batch)) {
        return;
      }
      overflowed = true;
    }
    while (!own.isEmpty()) {
      own.removeFirst().drainTo(worker, overflow);
    }
    overflow.accept(worker, batch);
  }
}
