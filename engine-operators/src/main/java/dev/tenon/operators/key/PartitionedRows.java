package dev.tenon.operators.key;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import java.util.Arrays;
import java.util.function.Consumer;

/** The rows of a large batch, listed by partition and left where they are. */
public final class PartitionedRows {
  /** A level that no spill has, so that rows which were spilled together still spread. */
  private static final int IN_MEMORY_LEVEL = Integer.MAX_VALUE;

  private final Batch batch;
  private final int[] rows;
  private final int[] starts;

  /** Takes at most 32,767 partitions. */
  public PartitionedRows(Worker worker, Batch batch, int keyColumns, int partitions) {
    this.batch = batch;
    this.rows = new int[batch.size()];
    this.starts = new int[partitions + 2];
    short[] targets = new short[batch.size()];
    if (partitions > 1) {
      Partitioner partitioner = new Partitioner(keyColumns, partitions, IN_MEMORY_LEVEL);
      Slice slice = new Slice(batch.types());
      for (int first = 0; first < targets.length; first += Batch.CAPACITY) {
        Batch part = slice.from(batch, first);
        partitioner.assign(worker, part);
        narrow(partitioner.targets(), part.size(), targets, first);
      }
    }
    list(targets);
  }

  private static void narrow(int[] from, int count, short[] to, int at) {
    for (int row = 0; row < count; row++) {
      to[at + row] = (short) from[row];
    }
  }

  private void list(short[] targets) {
    for (short target : targets) {
      starts[target + 2]++;
    }
    for (int partition = 2; partition < starts.length; partition++) {
      starts[partition] += starts[partition - 1];
    }
    for (int row = 0; row < targets.length; row++) {
      rows[starts[targets[row] + 1]++] = row;
    }
  }

  /** Passes on the rows of one partition. Several threads may call it at once. */
  public void forEach(int partition, Consumer<Batch> consumer) {
    Selection selection = new Selection(batch.types());
    int end = starts[partition + 1];
    for (int first = starts[partition]; first < end; first += Batch.CAPACITY) {
      int[] some = Arrays.copyOfRange(rows, first, Math.min(end, first + Batch.CAPACITY));
      consumer.accept(selection.of(batch, some, some.length));
    }
  }
}
