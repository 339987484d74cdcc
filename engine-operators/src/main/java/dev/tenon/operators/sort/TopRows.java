package dev.tenon.operators.sort;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** One worker's candidates for the first few rows of an order. */
final class TopRows {
  private final List<SortKey> keys;
  private final int limit;
  private final RowSorter sorter;
  private final Selection selection;
  private int[] passing = Scratch.NO_INTS;
  private final Reservation memory;
  private final Sink sort;
  private RowBuffer rows;

  /** Whether the first {@code limit} rows are sorted, so that the last of them is one to beat. */
  private boolean bounded;

  /** Takes where the candidates go in the end, or when they outgrow their memory. */
  TopRows(List<DataType> types, List<SortKey> keys, int limit, Reservation memory, Sink sort) {
    this.memory = memory;
    this.sort = sort;
    this.keys = keys;
    this.limit = limit;
    this.sorter = new RowSorter(keys);
    this.selection = new Selection(types);
    this.rows = new RowBuffer(types);
  }

  void add(Worker worker, Batch batch) {
    Batch candidates = bounded ? notAfterLast(worker, batch) : batch;
    if (candidates.size() > 0) {
      TextPieces.forEach(candidates, piece -> keep(worker, piece));
    }
  }

  private void keep(Worker worker, Batch candidates) {
    rows.append(candidates);
    if (rows.size() >= 2 * limit + Batch.CAPACITY / 8) {
      rows = RowBuffer.copyOf(selection.of(rows, sorter.sort(worker, rows), limit));
      bounded = true;
    }
    // Cutting the rows back makes a copy of half of them.
    long more = rows.memoryBytes() * 3 / 2 - memory.usedBytes();
    if (more > 0 && !memory.tryGrow(more)) {
      handOver(worker);
    }
  }

  /** Judges by the first key alone, so no other column is read for a row that loses. */
  private Batch notAfterLast(Worker worker, Batch batch) {
    SortKey key = keys.get(0);
    Vector values = batch.column(key.column());
    Vector best = rows.column(key.column());
    passing = Scratch.fit(passing, batch.size());
    int tieLimit = keys.size() == 1 ? 0 : 1;
    int count = 0;
    for (int row = 0; row < batch.size(); row++) {
      passing[count] = row;
      count += key.compare(values, row, best, limit - 1) < tieLimit ? 1 : 0;
    }
    worker.charge(Work.COMPARE_KEYS, batch.size());
    return selection.subset(batch, passing, count);
  }

  /** Passes the candidates to the sort, and starts afresh. */
  void handOver(Worker worker) {
    new Slice(rows.types()).forEach(rows, batch -> sort.accept(worker, batch));
    rows = new RowBuffer(rows.types());
    bounded = false;
    memory.close();
  }
}
