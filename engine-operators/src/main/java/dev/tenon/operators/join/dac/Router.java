package dev.tenon.operators.join.dac;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import java.util.Arrays;
import java.util.List;

/** One worker's means of sending a batch's rows to their sub-tables, or to their runs. */
final class Router {
  private final Hierarchy hierarchy;
  private final Partitioner bySuperTable;
  private final Partitioner byRun;
  private final SegmentEncoder encoder = new SegmentEncoder();
  private final int[] subTables = new int[Batch.CAPACITY];
  private Vector[] columns = {};
  private boolean anyToRun;

  Router(Hierarchy hierarchy, int keyColumns) {
    this.hierarchy = hierarchy;
    this.bySuperTable = new Partitioner(keyColumns, hierarchy.superTables(), 0);
    this.byRun = new Partitioner(keyColumns, hierarchy.runs().partitions(), 0);
  }

  /** Starts on a batch: finds each row's sub-table, and returns its hash. */
  long[] hash(Worker worker, Batch batch) {
    bySuperTable.assign(worker, batch);
    long[] hashes = bySuperTable.hashes();
    for (int row = 0; row < batch.size(); row++) {
      subTables[row] = hierarchy.subTableOf(hashes[row]);
    }
    anyToRun = false;
    return hashes;
  }

  /** Sorts the hashed rows by super-table, and reads their columns before any lock is taken. */
  void group(Batch batch) {
    int[] targets = bySuperTable.targets();
    for (int row = 0; row < batch.size(); row++) {
      targets[row] = subTables[row] / hierarchy.subTablesEach();
    }
    bySuperTable.group(batch.size());
    columns = new Vector[batch.types().size()];
    Arrays.setAll(columns, batch::column);
  }

  /** Where a super-table's rows begin among the sorted ones. */
  int start(int superTable) {
    return bySuperTable.start(superTable);
  }

  int row(int sorted) {
    return bySuperTable.rows()[sorted];
  }

  int subTable(int row) {
    return subTables[row];
  }

  Vector[] columns() {
    return columns;
  }

  /**
   * Takes a run, or {@link Partitioner#KEPT} for none. Every row must be given one or the other.
   */
  void sendTo(int row, int run) {
    byRun.targets()[row] = run;
    anyToRun |= run != Partitioner.KEPT;
  }

  boolean anyToRun() {
    return anyToRun;
  }

  /** The hashes of the batch, for a filter. */
  Partitioner hashed() {
    return bySuperTable;
  }

  /** Appends rows to the runs that they were sent to, and returns the others. */
  Batch spill(Worker worker, Batch batch, List<SpillRun> runs, Selection view) {
    byRun.spill(worker, batch, runs, encoder);
    return byRun.kept(batch, view);
  }
}
