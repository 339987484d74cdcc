package dev.tenon.sql.format.csv;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.format.file.Rejects;
import dev.tenon.sql.format.file.TextInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;

/**
 * One pass over a file's records, in which each worker takes the next chunk.
 *
 * <p>What is made of a chunk may wait in memory for those before it. So workers go in rounds, which
 * bound how far they can get ahead of a slow one.
 */
final class CsvPass {
  /** Every chunk leaves a page part empty, so larger ones give a denser table. */
  private static final int MAX_CHUNK_BYTES = 4 << 20;

  static final int MIN_CHUNK_BYTES = 256 << 10;

  /** A worker's chunk, its pages and the chunks that wait may use this part of the budget each. */
  private static final int BUDGET_PARTS = 8;

  private static final int MAX_ROUND_CHUNKS_A_WORKER = 32;

  private final Path file;
  private final CsvLayout layout;
  private final Feedback feedback;
  private final NavigableMap<Integer, Long> linesByChunk = new ConcurrentSkipListMap<>();
  private final NavigableMap<Integer, BadRecord> faults = new ConcurrentSkipListMap<>();
  private final LongAdder emptyRows = new LongAdder();
  private final LongAdder badRecords = new LongAdder();

  /** The first of the records that were left out, by chunk. */
  private final NavigableMap<Integer, List<Chunk.Skipped>> skipped = new TreeMap<>();

  CsvPass(Path file, CsvLayout layout, Feedback feedback) {
    this.file = file;
    this.layout = layout;
    this.feedback = feedback;
  }

  /**
   * Has every chunk read, or fails with the file's first fault.
   *
   * @param leadIn whether the first chunk is dealt with before any other
   */
  void run(
      TextInput data,
      Worker first,
      int maxWorkers,
      StatementMemory memory,
      boolean leadIn,
      BiConsumer<Worker, Chunk> work) {
    long share = memory.budgetBytes() / BUDGET_PARTS;
    int workers = (int) Math.max(1, Math.min(maxWorkers, share / MIN_CHUNK_BYTES));
    int chunkBytes = (int) Math.max(MIN_CHUNK_BYTES, Math.min(MAX_CHUNK_BYTES, share / workers));
    int roundChunks =
        (int)
            Math.max(
                workers,
                Math.min((long) workers * MAX_ROUND_CHUNKS_A_WORKER, 2 * share / chunkBytes));
    PerWorker<Chunk> chunks = new PerWorker<>(Chunk::new);
    feedback.expect(file.toFile().length());
    try (Reservation reservation = memory.reserve("a record of " + file)) {
      ChunkReader reader =
          new ChunkReader(
              data, layout.format(), chunkBytes, reservation::growOrFail, feedback::advance);
      for (int round = leadIn ? 1 : roundChunks; !reader.hasEnded(); round = roundChunks) {
        first.forEach(
            workers,
            round,
            (worker, turn) -> {
              Chunk chunk = chunks.get(worker);
              if (reader.next(chunk)) {
                reservation.grow(chunk.length);
                read(worker, chunk, work, reader);
                reservation.shrink(chunk.length);
              }
            });
      }
    }
    if (!faults.isEmpty()) {
      throw locate(faults.firstEntry().getValue(), faults.firstKey());
    }
  }

  private void read(
      Worker worker, Chunk chunk, BiConsumer<Worker, Chunk> work, ChunkReader reader) {
    try {
      work.accept(worker, chunk);
      linesByChunk.put(chunk.sequence, chunk.lines);
      emptyRows.add(chunk.emptyRows);
      if (chunk.badRecords > 0) {
        noteSkipped(chunk);
      }
    } catch (BadRecord fault) {
      // Earlier chunks run on: they may hold an earlier fault, and their lines must be counted.
      faults.put(chunk.sequence, fault);
      reader.stop();
    }
  }

  private synchronized void noteSkipped(Chunk chunk) {
    badRecords.add(chunk.badRecords);
    skipped.put(chunk.sequence, List.copyOf(chunk.skipped));
    while (skipped.headMap(skipped.lastKey()).values().stream().mapToInt(List::size).sum()
        >= layout.leniency().keptRejects()) {
      skipped.pollLastEntry();
    }
  }

  /** The bad records that this pass has left out. */
  synchronized LeftOut leftOut() {
    List<Rejects.Reject> first = new ArrayList<>();
    skipped.forEach(
        (chunk, records) -> {
          long before = linesBefore(chunk);
          for (Chunk.Skipped one : records) {
            first.add(
                new Rejects.Reject(
                    file,
                    before + one.linesBefore() + 1,
                    one.fault().column(),
                    one.text(),
                    String.valueOf(one.fault().getMessage())));
          }
        });
    return new LeftOut(file, badRecords.sum(), first);
  }

  /** Places a fault in a chunk that this pass has reached. */
  TenonException locate(BadRecord fault, int chunk) {
    return fault.locate(file, linesBefore(chunk));
  }

  long linesBefore(int chunk) {
    return layout.linesBefore()
        + linesByChunk.headMap(chunk).values().stream().mapToLong(Long::longValue).sum();
  }

  long emptyRows() {
    return emptyRows.sum();
  }
}
