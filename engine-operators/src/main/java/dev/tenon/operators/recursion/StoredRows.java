package dev.tenon.operators.recursion;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows that are written once and read many times: in memory while it lasts, and then spilled. */
final class StoredRows implements AutoCloseable {
  private static final int BLOCK_BYTES = 16 << 10;

  private final OperatorRun run;
  private final List<DataType> types;
  private final Reservation memory;
  private final List<RowBuffer> held = new ArrayList<>();
  private final List<SpillRun> spilled = new ArrayList<>();
  private @Nullable SpillRun open;
  private long rows;
  private long bytes;

  StoredRows(OperatorRun run, List<DataType> types, Reservation memory) {
    this.run = run;
    this.types = types;
    this.memory = memory;
  }

  /** Workers may call it at once. */
  void add(Worker worker, Batch batch) {
    worker.charge(Work.COPY_VALUE, (long) batch.size() * types.size());
    RowBuffer copy = RowBuffer.copyOf(batch);
    SpillRun overflow = hold(copy);
    if (overflow != null) {
      overflow.append(worker, copy);
    }
  }

  /** Keeps the rows, or returns the run that must take them. */
  private synchronized @Nullable SpillRun hold(RowBuffer copy) {
    rows += copy.size();
    bytes += copy.memoryBytes();
    // Once a batch has been spilled, so are all later ones, which keeps them in order.
    if (spilled.isEmpty() && memory.tryGrow(copy.memoryBytes())) {
      held.add(copy);
      return null;
    } else if (open == null) {
      open = run.newSpillRun(types, BLOCK_BYTES, false);
      spilled.add(open);
    }
    return open;
  }

  /** Makes the rows so far readable. More may be added afterwards. */
  void flush(Worker worker) {
    if (open != null) {
      open.finish(worker);
      open = null;
    }
  }

  long rows() {
    return rows;
  }

  /** What the rows would take in memory. */
  long bytes() {
    return bytes;
  }

  void scan(Worker worker, int workers, Sink sink) {
    worker.forEach(
        workers,
        held.size() + spilled.size(),
        (reader, i) -> {
          if (i < held.size()) {
            sink.accept(reader, held.get(i));
          } else {
            spilled.get(i - held.size()).forEach(reader, batch -> sink.accept(reader, batch));
          }
        });
  }

  @Override
  public void close() {
    spilled.forEach(SpillRun::close);
    memory.close();
  }
}
