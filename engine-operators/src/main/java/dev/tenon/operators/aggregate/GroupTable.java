package dev.tenon.operators.aggregate;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Scratch;
import java.util.List;

/**
 * One worker's groups and their running aggregates. The keys are the first columns of its input.
 */
public final class GroupTable {
  private final int keyColumns;
  private final GroupIndex index;
  private final Accumulator[] accumulators;
  private final ComposedBatch rows;
  private int[] groups = Scratch.NO_INTS;
  private int size;

  /** Takes the types of its output: the keys, then the aggregates. */
  public GroupTable(List<DataType> types, List<Aggregation> aggregations) {
    keyColumns = types.size() - aggregations.size();
    index = new GroupIndex(types.subList(0, keyColumns));
    accumulators = new Accumulator[aggregations.size()];
    for (int i = 0; i < accumulators.length; i++) {
      accumulators[i] = aggregations.get(i).accumulator();
    }
    rows = new ComposedBatch(types);
  }

  public void add(Worker worker, Batch batch) {
    groups = Scratch.fit(groups, batch.size());
    int known = size;
    if (keyColumns == 0) {
      size = 1;
    } else {
      index.find(batch, groups);
      size = index.keys().size();
      worker.charge(Work.HASH_VALUE, (long) batch.size() * keyColumns);
      worker.charge(Work.INSERT_ROW, size - known);
    }
    accumulate(worker, batch, known);
  }

  /** Fills an empty table from a batch in which equal keys, of one whole number, are neighbours. */
  void addRuns(Worker worker, Batch batch) {
    groups = Scratch.fit(groups, batch.size());
    index.numberRuns(batch, groups);
    size = index.keys().size();
    worker.charge(Work.EVALUATE_VALUE, batch.size());
    accumulate(worker, batch, 0);
  }

  /** Adds rows that are sorted by their keys, and follow all those added before. */
  void addSorted(Worker worker, Batch batch) {
    int known = size;
    groups = Scratch.fit(groups, batch.size());
    index.numberSorted(batch, groups);
    size = index.keys().size();
    worker.charge(Work.COMPARE_KEYS, (long) batch.size() * keyColumns);
    accumulate(worker, batch, known);
  }

  private void accumulate(Worker worker, Batch batch, int known) {
    for (Accumulator accumulator : accumulators) {
      accumulator.add(batch, groups, known, size);
    }
    worker.charge(Work.EVALUATE_VALUE, (long) batch.size() * accumulators.length);
  }

  public int size() {
    return size;
  }

  /** All groups so far. Until the next change, many threads may read them. */
  public Batch rows() {
    rows.setSize(size);
    rows.setAll(0, index.keys());
    for (int i = 0; i < accumulators.length; i++) {
      rows.set(keyColumns + i, accumulators[i].state);
    }
    return rows;
  }

  public long memoryBytes() {
    long bytes = index.memoryBytes();
    for (Accumulator accumulator : accumulators) {
      bytes += accumulator.state.memoryBytes();
    }
    return bytes;
  }

  /** Forgets all groups, and keeps the memory. */
  public void clear() {
    index.clear();
    for (Accumulator accumulator : accumulators) {
      accumulator.clear(size);
    }
    size = 0;
  }
}
