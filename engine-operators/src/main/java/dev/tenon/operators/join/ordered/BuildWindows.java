package dev.tenon.operators.join.ordered;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts ordered build rows into windows that fit in memory and never part equal keys. */
final class BuildWindows {
  private static final long MAX_WINDOW_BYTES = 1L << 30;

  private final JoinRun join;
  private final List<SortKey> keys;
  private final BatchCursor source;
  private final long windowBytes;
  private final List<DataType> types;
  private final Slice slice;
  private RowBuffer rows;

  /** Rows that have been read, and begin the next window. */
  private RowBuffer carried;

  private BuildBlock block;
  private @Nullable SpillRun heavyRows;
  private boolean exhausted;

  BuildWindows(JoinRun join, BatchCursor source, long windowBytes) {
    this.join = join;
    this.keys = SortKey.leading(join.keyColumns());
    this.source = source;
    this.windowBytes = Math.min(MAX_WINDOW_BYTES, windowBytes);
    this.types = join.build().types();
    this.slice = new Slice(types);
    this.rows = new RowBuffer(types);
    this.carried = new RowBuffer(types);
    this.block = new BuildBlock(join.kind(), rows);
  }

  /** The window's rows; if they are on the spill device, only the first, to stand for the key. */
  Batch rows() {
    return rows;
  }

  BuildBlock block() {
    return block;
  }

  /** The rows of a window that is one key too frequent for memory; else null. */
  @Nullable SpillRun heavyRows() {
    return heavyRows;
  }

  boolean isLast() {
    return exhausted && carried.size() == 0 && heavyRows == null;
  }

  long memoryBytes() {
    return rows.memoryBytes() + carried.memoryBytes();
  }

  /** The end of the probe rows, from {@code from} on, that no later window could match. */
  int endOfCovered(Batch probe, int from) {
    return isLast() ? probe.size() : SortKey.firstAfter(keys, probe, from, rows, rows.size() - 1);
  }

  void advance(Worker worker) {
    RowBuffer read = carried;
    heavyRows = null;
    // The next batch may grow the arrays by half, and is held twice while the window is cut.
    while (!exhausted && (read.size() == 0 || read.memoryBytes() < windowBytes / 2)) {
      Batch batch = source.next(worker);
      exhausted = batch == null;
      if (batch != null) {
        worker.charge(Work.COPY_VALUE, (long) batch.size() * types.size());
        read.append(batch);
      }
    }
    int end =
        exhausted ? read.size() : SortKey.firstNotBefore(keys, read, 0, read, read.size() - 1);
    carried = new RowBuffer(types);
    if (end == 0 && !exhausted) {
      spillHeavyKey(worker, read);
    } else {
      carried.append(slice.of(read, end, read.size() - end));
      read.truncate(end);
      rows = read;
    }
    block = new BuildBlock(join.kind(), rows);
  }

  private void spillHeavyKey(Worker worker, RowBuffer read) {
    SpillRun run =
        join.newSpillRun(join.build().types(), SpillSpace.blockBytesFor(windowBytes, 8), true);
    rows = RowBuffer.copyOf(slice.of(read, 0, 1));
    for (int first = 0; first < read.size(); first += Batch.CAPACITY) {
      run.append(worker, slice.from(read, first));
    }
    while (!exhausted && carried.size() == 0) {
      Batch batch = source.next(worker);
      exhausted = batch == null;
      if (batch != null) {
        int end = SortKey.firstAfter(keys, batch, 0, rows, 0);
        run.append(worker, slice.of(batch, 0, end));
        carried.append(slice.of(batch, end, batch.size() - end));
      }
    }
    run.finish(worker);
    heavyRows = run;
  }
}
