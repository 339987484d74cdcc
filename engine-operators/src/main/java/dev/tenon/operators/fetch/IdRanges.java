package dev.tenon.operators.fetch;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.OperatorRun;

/** Equal ranges of the row ids of a fetch's first table. NULL is in the first. */
final class IdRanges {
  private final int column;
  private final long rangeRows;
  private final PerWorker<Partitioner> partitioners;

  IdRanges(OperatorRun run, FetchOperator fetch, int count) {
    this.column = fetch.sources().get(0).rowIdColumn();
    this.rangeRows = run.execution().current(fetch.sources().get(0).table()).rowIds() / count + 1;
    this.partitioners = new PerWorker<>(() -> new Partitioner(0, count, 0));
  }

  /** The worker's partitioner, with each row's range as its target. */
  Partitioner assign(Worker worker, Batch batch) {
    Partitioner partitioner = partitioners.get(worker);
    Vector ids = batch.column(column);
    for (int row = 0; row < batch.size(); row++) {
      partitioner.targets()[row] = ids.isNull(row) ? 0 : (int) (ids.values()[row] / rangeRows);
    }
    worker.charge(Work.EVALUATE_VALUE, batch.size());
    return partitioner;
  }
}
