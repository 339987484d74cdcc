package dev.tenon.sql.format;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.FileVersion;
import dev.tenon.storage.statistics.DistinctSketch;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * What the planner learns of one column from a few parts of some files. Every column of those files
 * is sampled in the same rows.
 *
 * @param values those of {@code size} rows, picked evenly from the ones that were read
 * @param distinct an estimate of the different values in all parts
 */
record ColumnSample(Vector values, int size, double distinct) {
  private static final int PARTS = 8;
  private static final int ROWS_OF_A_PART = 1 << 16;

  private static final Cache<Key, Optional<ColumnSample>> REMEMBERED =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(256).softValues().build();

  private record Key(List<FileVersion> files, String column) {}

  /** A column's place in one part. */
  record Stretch(FileTable.Part part, int column) {}

  /**
   * Empty if the column cannot be read cheaply, or at all; the latter is for the query to report.
   */
  static Optional<ColumnSample> of(Column column, List<Stretch> all, MemoryBudget budget) {
    Key key =
        new Key(
            all.stream().map(stretch -> stretch.part.file()).distinct().toList(), column.name());
    Optional<ColumnSample> sample = REMEMBERED.asMap().getOrDefault(key, Optional.empty());
    if (sample.isEmpty()) {
      try (StatementMemory memory = new StatementMemory(budget, Long.MAX_VALUE)) {
        sample = draw(column.type(), all, memory);
      } catch (TenonException unreadable) {
        return Optional.empty();
      }
      if (key.files.stream().allMatch(FileVersion::isSettled)) {
        REMEMBERED.put(key, sample);
      }
    }
    return sample;
  }

  private static Optional<ColumnSample> draw(
      DataType type, List<Stretch> all, StatementMemory memory) {
    int count = Math.min(PARTS, all.size());
    List<Stretch> chosen =
        IntStream.range(0, count)
            .mapToObj(i -> all.get((int) ((2L * i + 1) * all.size() / (2 * count))))
            .toList();
    Drawing drawing = new Drawing(type, chosen.stream().mapToInt(ColumnSample::rowsToRead).sum());
    // In this order the first half of the reading, too, comes from all over the files.
    IntStream.concat(
            IntStream.iterate(0, i -> i < count, i -> i + 2),
            IntStream.iterate(1, i -> i < count, i -> i + 2))
        .mapToObj(chosen::get)
        .forEachOrdered(
            stretch ->
                stretch.part.read(stretch.column, rowsToRead(stretch), memory, drawing::add));
    if (drawing.wanted == 0 || drawing.read < drawing.wanted) {
      return Optional.empty();
    }
    long rows = all.stream().mapToLong(stretch -> stretch.part.rows()).sum();
    return Optional.of(
        new ColumnSample(
            drawing.picked, drawing.size, Math.min(drawing.distinctAmong(rows), span(all))));
  }

  private static int rowsToRead(Stretch stretch) {
    return (int) Math.min(ROWS_OF_A_PART, stretch.part.rows());
  }

  /** How many values lie within the bounds that the files state. */
  private static double span(List<Stretch> all) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    for (Stretch stretch : all) {
      Optional<ColumnRange> range = stretch.part.range(stretch.column);
      if (range.isEmpty()) {
        return Double.POSITIVE_INFINITY;
      }
      least = Math.min(least, (double) range.get().min());
      greatest = Math.max(greatest, (double) range.get().max());
    }
    return Math.max(1, greatest - least + 1);
  }

  /** Picks rows from the values that it is given, and counts the different ones. */
  private static final class Drawing {
    final int wanted;
    final Vector picked;
    int size;
    int read;
    private final DistinctSketch sketch = new DistinctSketch();
    private final long[] hashes = new long[Batch.CAPACITY];
    private double distinctAtHalf;
    private int readAtHalf;

    Drawing(DataType type, int wanted) {
      this.wanted = wanted;
      this.picked = new Vector(type);
      picked.reset(Batch.CAPACITY);
    }

    void add(Vector values, int count) {
      Arrays.fill(hashes, 0);
      Hashing.combine(values, count, hashes);
      for (int row = 0; row < count; row++) {
        sketch.add(hashes[row]);
      }
      int picks = Math.min(wanted, Batch.CAPACITY);
      for (long next; size < picks && (next = place(size, picks)) < read + count; size++) {
        picked.set(size, values, (int) (next - read));
      }
      read += count;
      if (read <= wanted / 2) {
        distinctAtHalf = sketch.estimate();
        readAtHalf = read;
      }
    }

    /**
     * One row of each equal stretch. Were it always the first, values that recur at that interval
     * would mislead.
     */
    private long place(int pick, int picks) {
      return new SplittableRandom(pick)
          .nextLong((long) pick * wanted / picks, (pick + 1L) * wanted / picks);
    }

    /**
     * Takes the count to go on growing by the power of the rows that it showed in the second half
     * of the reading.
     */
    double distinctAmong(long rows) {
      double seen = sketch.estimate();
      double power =
          readAtHalf == 0
              ? 1
              : Math.log(seen / distinctAtHalf) / Math.log((double) read / readAtHalf);
      return Math.min(
          (double) rows, seen * Math.pow((double) rows / read, Math.max(0, Math.min(1, power))));
    }
  }
}
