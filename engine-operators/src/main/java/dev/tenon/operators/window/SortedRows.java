package dev.tenon.operators.window;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.key.Keys;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.storage.spill.SpillRun;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One worker's sorted rows, numbered from 0 and kept in chunks of equal length, which are fetched
 * as they are asked for. Each row gains two columns: the number of its partition's first row, and
 * that of its group of peers.
 */
final class SortedRows implements AutoCloseable {
  private static final int SPILL_BLOCK_BYTES = 16 << 10;

  /** Spilled chunks that stay decoded, for the cursors that follow each other through them. */
  private static final int RECENT_CHUNKS = 4;

  private final WindowOperator window;
  private final OperatorRun run;
  private final Worker worker;
  private final Reservation memory;
  private final int width;
  private final List<DataType> types;
  private final Slice slice;
  private final Map<Long, RowBuffer> held = new HashMap<>();
  private final Map<Long, SpillRun> spilled = new HashMap<>();
  private final Map<Long, RowBuffer> recent = new LinkedHashMap<>();
  private final boolean[] changes = new boolean[Batch.CAPACITY];
  private int chunkRows = Batch.CAPACITY;
  private BatchCursor source = any -> null;
  private boolean exhausted;
  private RowBuffer open;
  private @Nullable RowBuffer previous;
  private long size;
  private long firstKept;
  private long partitionStart;
  private long group;

  SortedRows(WindowOperator window, OperatorRun run, Worker worker, Reservation memory) {
    this.window = window;
    this.run = run;
    this.worker = worker;
    this.memory = memory;
    this.width = window.input().types().size();
    this.types =
        Stream.concat(window.input().types().stream(), Stream.of(DataType.BIGINT, DataType.BIGINT))
            .toList();
    this.slice = new Slice(window.input().types());
    this.open = new RowBuffer(types);
  }

  Worker worker() {
    return worker;
  }

  Reservation memory() {
    return memory;
  }

  Expression partitionStarts() {
    return new ColumnReference(width, DataType.BIGINT);
  }

  Expression groups() {
    return new ColumnReference(width + 1, DataType.BIGINT);
  }

  /** Takes the mean bytes of a row. */
  void pullFrom(BatchCursor sorted, double rowBytes) {
    source = sorted;
    sizeChunks(rowBytes);
  }

  /** Takes rows that need no sort. How long they are is judged by the first. */
  void push(Worker adder, Batch batch) {
    if (size + open.size() == 0 && batch.size() > 0) {
      sizeChunks((double) TextPieces.textBytes(batch) / batch.size());
    }
    add(adder, batch);
  }

  private void sizeChunks(double rowBytes) {
    chunkRows = (int) Math.max(1, Math.min(Batch.CAPACITY, TextPieces.MAX_TEXT_BYTES / rowBytes));
  }

  int chunkRows() {
    return chunkRows;
  }

  private void add(Worker adder, Batch batch) {
    adder.charge(Work.COPY_VALUE, (long) batch.size() * types.size());
    for (int from = 0; from < batch.size(); ) {
      int count = Math.min(batch.size() - from, chunkRows - open.size());

      Batch part = slice.of(batch, from, count);
      for (int column = 0; column < width; column++) {
        open.column(column).append(open.size(), part.column(column), count);
      }
      open.extend(count);
      from += count;
      if (open.size() == chunkRows) {
        seal(adder);
      }
    }
  }

  /** The first row that has not been released. */
  long firstKept() {
    return firstKept * chunkRows;
  }

  /** Whether there is a row with this number. */
  boolean has(long row) {
    return row < size || pull(row);
  }

  private boolean pull(long row) {
    while (row >= size && !exhausted) {
      worker.awaitTurn();
      Batch batch = source.next(worker);
      exhausted = batch == null;
      if (batch != null) {
        add(worker, batch);
      } else if (open.size() > 0) {
        seal(worker);
      }
    }
    return row < size;
  }

  private void seal(Worker sealer) {
    RowBuffer chunk = open;
    number(chunk);
    long index = size / chunkRows;
    size += chunk.size();
    previous = chunk;
    open = new RowBuffer(types);
    if (memory.tryGrow(chunk.memoryBytes())) {
      held.put(index, chunk);
    } else if (held.size() < RECENT_CHUNKS) {
      memory.grow(chunk.memoryBytes());
      held.put(index, chunk);
    } else {
      SpillRun stored = run.newSpillRun(types, SPILL_BLOCK_BYTES, false);
      stored.append(sealer, chunk);
      stored.finish(sealer);
      spilled.put(index, stored);
    }
  }

  private void number(RowBuffer chunk) {
    int count = chunk.size();
    Arrays.fill(changes, 0, count, false);
    for (int column = 0; column < window.partitionColumns(); column++) {
      markChanges(chunk, column);
    }
    long[] starts = chunk.column(width).values();
    for (int row = 0; row < count; row++) {
      partitionStart = changes[row] ? size + row : partitionStart;
      starts[row] = partitionStart;
    }
    window.order().forEach(key -> markChanges(chunk, key.column()));
    long[] groups = chunk.column(width + 1).values();
    for (int row = 0; row < count; row++) {
      group += changes[row] ? 1 : 0;
      groups[row] = group;
    }
  }

  private void markChanges(RowBuffer chunk, int column) {
    Vector vector = chunk.column(column);
    changes[0] |=
        previous != null && !Keys.equal(previous.column(column), previous.size() - 1, vector, 0);
    long[] values = vector.values();
    int count = chunk.size();
    if (vector.type().comparesAsLong() && vector.nulls() == null) {
      for (int row = 1; row < count; row++) {
        changes[row] |= values[row] != values[row - 1];
      }
    } else {
      for (int row = 1; row < count; row++) {
        changes[row] = changes[row] || !Keys.equal(vector, row - 1, vector, row);
      }
    }
  }

  /** The batch that holds a row, which must exist and not have been released. */
  Batch chunkOf(long row) {
    long index = row / chunkRows;
    RowBuffer known = held.getOrDefault(index, recent.get(index));
    if (known != null) {
      return known;
    }
    RowBuffer chunk = new RowBuffer(types);
    requireNonNull(spilled.get(index)).forEach(worker, chunk::append);
    if (recent.size() == RECENT_CHUNKS) {
      recent.remove(recent.keySet().iterator().next());
    }
    recent.put(index, chunk);
    return chunk;
  }

  /** Says that no row before this one will be asked for again. */
  void release(long row) {
    for (; firstKept < Math.min(row, size) / chunkRows; firstKept++) {
      RowBuffer chunk = held.remove(firstKept);
      if (chunk != null) {
        memory.shrink(chunk.memoryBytes());
      } else {
        requireNonNull(spilled.remove(firstKept)).close();
      }
    }
  }

  @Override
  public void close() {
    spilled.values().forEach(SpillRun::close);
    memory.close();
  }
}
