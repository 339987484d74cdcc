package dev.tenon.operators.join.table;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.PairSearch;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** Some build rows that wait to go into a table, and the memory reserved for them. */
public final class RowChunk {
  /** Keeps each column of a table within one array. */
  public static final long MAX_TABLE_BYTES = 2_000_000_000L;

  private static final int MAX_CHUNK_BYTES = 1 << 20;

  private RowBuffer rows;
  private final Reservation memory;
  private final int rowOverheadBytes;
  private long reservedBytes;

  public RowChunk(List<DataType> types, Reservation memory) {
    this(new RowBuffer(types), memory, 1);
  }

  /** For a join that may have no key, and then has each index of its pair search in one's place. */
  public RowChunk(JoinRun join, Reservation memory) {
    this(new RowBuffer(join.build().types()), memory, indexes(join));
  }

  private RowChunk(RowBuffer rows, Reservation memory, int indexes) {
    this.rows = rows;
    this.memory = memory;
    this.rowOverheadBytes = indexes * JoinTable.ROW_OVERHEAD_BYTES;
  }

  private static int indexes(JoinRun join) {
    PairSearch search = join.facts().advice().search();
    return search == null || join.keyColumns() > 0 ? 1 : search.indexes();
  }

  /** How large chunks may be, if so many are open at once and must be a small share of memory. */
  public static long targetBytes(long limitBytes, int open) {
    return Math.min(MAX_CHUNK_BYTES, limitBytes / (8L * open));
  }

  /** Copies a batch in, or returns false if the memory is refused. */
  public boolean tryAdd(Worker worker, Batch batch) {
    long needed = bytesAfter(batch);
    if (!memory.tryGrow(needed - reservedBytes)) {
      return false;
    }
    copy(worker, batch, needed);
    return true;
  }

  /** Copies a batch in, even past the limit. */
  public void add(Worker worker, Batch batch) {
    long needed = bytesAfter(batch);
    memory.grow(needed - reservedBytes);
    copy(worker, batch, needed);
  }

  private long bytesAfter(Batch batch) {
    return rows.memoryBytesAfter(batch) + ((long) rows.size() + batch.size()) * rowOverheadBytes;
  }

  private void copy(Worker worker, Batch batch, long needed) {
    reservedBytes = needed;
    worker.charge(Work.COPY_VALUE, (long) batch.size() * batch.types().size());
    rows.append(batch);
  }

  public RowBuffer rows() {
    return rows;
  }

  public long reservedBytes() {
    return reservedBytes;
  }

  /** Gives back the room that its arrays kept for growing. Nothing may be added afterwards. */
  public void trim(Worker worker) {
    worker.charge(Work.COPY_VALUE, (long) rows.size() * rows.types().size());
    long before = rows.memoryBytes();
    rows = RowBuffer.copyOf(rows);
    memory.shrink(before - rows.memoryBytes());
    reservedBytes -= before - rows.memoryBytes();
  }

  /** Gives the memory back. The rows are the caller's to drop. */
  public void release() {
    memory.shrink(reservedBytes);
    reservedBytes = 0;
  }

  /** Gives the memory back, and passes the rows on. */
  public void drainTo(Worker worker, Sink sink) {
    release();
    new Slice(rows.types()).forEach(rows, batch -> sink.accept(worker, batch));
  }

  /**
   * Moves the chunks' rows into one batch, a column at a time so that little is held twice. Their
   * memory stays reserved, now for the batch and its table.
   */
  public static RowBuffer combine(
      Worker worker, int workers, List<DataType> types, List<RowChunk> chunks) {
    return concatenate(worker, workers, types, chunks.stream().map(RowChunk::rows).toList());
  }

  /** The same for any buffers, which it empties. */
  public static RowBuffer concatenate(
      Worker worker, int workers, List<DataType> types, List<RowBuffer> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    int total = parts.stream().mapToInt(RowBuffer::size).sum();
    RowBuffer all = new RowBuffer(types);
    worker.forEach(
        total < 16 * Batch.CAPACITY ? 1 : workers,
        types.size(),
        (lane, column) -> {
          Vector vector = all.column(column);
          vector.ensureCapacity(total);
          vector.reserveText(
              parts.stream().mapToLong(part -> part.column(column).textBytes(part.size())).sum());
          int at = 0;
          for (RowBuffer part : parts) {
            vector.append(at, part.column(column), part.size());
            at += part.size();
            part.discard(column);
          }
        });
    all.extend(total);
    return all;
  }
}
