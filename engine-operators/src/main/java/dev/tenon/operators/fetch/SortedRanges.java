package dev.tenon.operators.fetch;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Sorts a join index by the first table's row ids. Each range of ids is a sort of its own, so
 * workers merge side by side, and each last merge feeds the fetch of its own stretch of pages.
 */
final class SortedRanges {
  private final OperatorRun run;
  private final List<DataType> types;
  private final Reservation memory;
  private final long loadBytes;
  private final IdRanges ranges;
  private final List<ExternalSort> sorts = new ArrayList<>();

  SortedRanges(OperatorRun run, FetchOperator fetch, Reservation memory, int count, boolean seeks) {
    this.run = run;
    this.types = fetch.input().types();
    this.memory = memory;
    this.ranges = new IdRanges(run, fetch, count);
    List<SortKey> keys = List.of(new SortKey(fetch.sources().get(0).rowIdColumn(), false, false));
    IntFunction<SpillRun> newRun = blockBytes -> run.newSpillRun(types, blockBytes, true);
    long sortBytes = FetchCost.sortBytes(fetch.loadRows(), memory.limitBytes(), seeks) / count;
    for (int range = 0; range < count; range++) {
      Reservation share = memory.part(sortBytes);
      sorts.add(new ExternalSort(types, keys, share, count == 1 ? run.workers() : 1, newRun));
    }
    this.loadBytes = (memory.limitBytes() - sortBytes * count) / count;
  }

  /** Takes the maker of a load, by its memory and its workers. */
  void fetch(Consumer<Sink> rows, BiFunction<Reservation, Integer, Chunk> chunks) {
    int count = sorts.size();
    try {
      rows.accept(count == 1 ? sorts.get(0)::add : byRange());
      run.note("ranges merged side by side", Integer.toString(count));
      run.worker()
          .forEach(
              count,
              count,
              (worker, range) -> {
                Chunk chunk = chunks.apply(memory.part(loadBytes), count == 1 ? run.workers() : 1);
                sorts.get(range).finish(worker).drainTo(worker, chunk::add);
                chunk.flush(worker);
              });
    } finally {
      sorts.forEach(ExternalSort::close);
    }
  }

  private Sink byRange() {
    PerWorker<Selection> views = new PerWorker<>(() -> new Selection(types));
    PerWorker<int[]> lists = new PerWorker<>(() -> new int[Batch.CAPACITY]);
    return (worker, batch) -> {
      Partitioner assigned = ranges.assign(worker, batch);
      assigned.group(batch.size());
      int[] some = lists.get(worker);
      for (int range = 0; range < sorts.size(); range++) {
        int size = assigned.start(range + 1) - assigned.start(range);
        if (size > 0) {
          System.arraycopy(assigned.rows(), assigned.start(range), some, 0, size);
          sorts.get(range).add(worker, views.get(worker).subset(batch, some, size));
        }
      }
    };
  }
}
