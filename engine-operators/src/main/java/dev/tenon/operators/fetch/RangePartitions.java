package dev.tenon.operators.fetch;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Spills rows by ranges of the first table's row ids, so that each range's pages are read together.
 */
final class RangePartitions {
  private static final int MAX_PARTITIONS = 256;

  private final OperatorRun run;
  private final Reservation memory;
  private final int lanes;
  private final IdRanges ranges;
  private final List<SpillRun> runs;

  RangePartitions(
      OperatorRun run,
      FetchOperator fetch,
      double fetchedBytes,
      Reservation memory,
      int mostLanes) {
    this.run = run;
    this.memory = memory;
    this.lanes = lanes(fetchedBytes, memory.limitBytes(), mostLanes);
    int count = count(fetchedBytes, memory.limitBytes(), lanes);
    int blockBytes = SpillSpace.blockBytesFor(memory.limitBytes(), 2 * count);
    memory.grow(2L * count * blockBytes);
    this.ranges = new IdRanges(run, fetch, count);
    this.runs =
        Stream.generate(() -> run.newSpillRun(fetch.input().types(), blockBytes, true))
            .limit(count)
            .toList();
  }

  private static long affordable(long memoryBytes) {
    return Math.min(MAX_PARTITIONS, memoryBytes / (2 * SpillSpace.MIN_BLOCK_BYTES));
  }

  /** As many workers as can each still hold a whole partition. */
  static int lanes(double fetchedBytes, long memoryBytes, int most) {
    return (int)
        Math.max(
            1,
            Math.min(most, affordable(memoryBytes) * (double) memoryBytes / (1.25 * fetchedBytes)));
  }

  /**
   * Enough partitions that each is one load of a lane, as far as there is room for their buffers.
   */
  static int count(double fetchedBytes, long memoryBytes, int lanes) {
    return (int)
        Math.min(
            (double) affordable(memoryBytes), lanes * Math.ceil(1.25 * fetchedBytes / memoryBytes));
  }

  /** Takes the maker of a load, by its memory and its workers. */
  void fetch(Consumer<Sink> rows, BiFunction<Reservation, Integer, Chunk> chunks) {
    PerWorker<SegmentEncoder> encoders = new PerWorker<>(SegmentEncoder::new);
    rows.accept(
        (worker, batch) ->
            ranges.assign(worker, batch).spill(worker, batch, runs, encoders.get(worker)));
    SpillRun.finishAll(run.worker(), runs);
    memory.close();
    PerWorker<Chunk> loads =
        new PerWorker<>(
            () ->
                chunks.apply(
                    memory.part(memory.limitBytes() / lanes), lanes == 1 ? run.workers() : 1));
    run.worker()
        .forEach(
            lanes,
            runs.size(),
            (worker, range) -> {
              Chunk chunk = loads.get(worker);
              runs.get(range).forEach(worker, batch -> chunk.add(worker, batch));
              chunk.flush(worker);
              runs.get(range).close();
            });
  }
}
