package dev.tenon.sql.format.file;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.pipeline.Feedback;

/** Writes rows to a {@link Replacement} in one format. Several workers may add at once. */
public interface RowWriter {
  void add(Worker worker, Batch rows);

  /** Writes what it still holds, and gives its warnings. */
  void finish(Feedback feedback);
}
