package dev.tenon.operators.aggregate;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.Scratch;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One worker's groups and their running aggregates. The keys are the first columns of its input.
 */
public final class GroupTable {
  /** After a first batch of fewer rows, not enough may follow to repay numbering the strings. */
  private static final int MIN_CODED_ROWS = 32;

  /** Most entries of a larger dictionary are met only once or twice. */
  private static final int MAX_ENTRIES = 1 << 15;

  private static final int FIRST_SURVEY = 4 * Batch.CAPACITY;
  private static final int PLACES_PER_GROUP = 8;

  /** A table of more groups outgrows a core's cache. */
  private static final int MIN_UNREDUCED_GROUPS = 1 << 16;

  private final int keyColumns;
  private final List<DataType> keyTypes;
  private GroupIndex index;

  /** For each key that came coded in the first batch, what stands numbers in for its strings. */
  private @Nullable TextNumbers @Nullable [] numbered;

  private final Accumulator[] accumulators;
  private final ComposedBatch rows;
  private int[] groups = Scratch.NO_INTS;
  private int size;
  private @Nullable DenseGroups dense;
  private boolean finds = true;
  private long rowsSeen;
  private long nextSurvey = FIRST_SURVEY;

  /** Takes the types of its output: the keys, then the aggregates. */
  public GroupTable(List<DataType> types, List<Aggregation> aggregations) {
    keyColumns = types.size() - aggregations.size();
    keyTypes = types.subList(0, keyColumns);
    index = new GroupIndex(keyTypes);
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
      if (size == 0) {
        chooseNumbered(batch);
      }
      find(numbered == null ? batch : withNumbers(batch, numbered));
      size = index.keys().size();
      worker.charge(Work.HASH_VALUE, (long) batch.size() * keyColumns);
      worker.charge(Work.INSERT_ROW, size - known);
    }
    accumulate(worker, batch, known);
  }

  /** Whether it has met many rows, and nearly all had a key of their own. */
  boolean hardlyReduces() {
    return size >= MIN_UNREDUCED_GROUPS && size > rowsSeen - rowsSeen / 8;
  }

  /** From now on each row is a group of its own, so the groups must be combined afterwards. */
  void stopFinding() {
    finds = false;
  }

  private void find(Batch keys) {
    if (!finds) {
      index.addAll(keys, groups);
      return;
    }
    if (dense == null || !dense.find(keys, index, groups)) {
      index.find(keys, groups);
      dense = null;
    }
    rowsSeen += keys.size();
    // The ranges are looked at less and less often, and only where keys come again and again.
    if (dense == null && rowsSeen >= nextSurvey && rowsSeen >= 2L * index.keys().size()) {
      dense =
          DenseGroups.spanning(
              index.keys(),
              Math.min(
                  rowsSeen, Math.max(FIRST_SURVEY, PLACES_PER_GROUP * (long) index.keys().size())));
      nextSurvey = 2 * rowsSeen;
    }
  }

  private void chooseNumbered(Batch first) {
    for (int key = 0; key < keyColumns && first.size() >= MIN_CODED_ROWS; key++) {
      Dictionary dictionary = first.column(key).dictionary();
      if (dictionary != null && keyTypes.get(key).isText() && dictionary.size() <= MAX_ENTRIES) {
        numbered = numbered == null ? new TextNumbers[keyColumns] : numbered;
        numbered[key] = new TextNumbers(keyTypes.get(key));
      }
    }
    @Nullable TextNumbers[] chosen = numbered;
    if (chosen != null) {
      index =
          new GroupIndex(
              IntStream.range(0, keyColumns)
                  .mapToObj(key -> chosen[key] == null ? keyTypes.get(key) : DataType.BIGINT)
                  .toList());
    }
  }

  private Batch withNumbers(Batch batch, @Nullable TextNumbers[] chosen) {
    ComposedBatch keys = ComposedBatch.firstColumns(batch, index.keys().types());
    for (int key = 0; key < keyColumns; key++) {
      TextNumbers numbers = chosen[key];
      if (numbers != null) {
        keys.set(key, numbers.of(batch.column(key), batch.size()));
      }
    }
    return keys;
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
    for (int key = 0; numbered != null && key < keyColumns; key++) {
      TextNumbers numbers = numbered[key];
      if (numbers != null) {
        rows.set(key, numbers.spell(index.keys().column(key), size));
      }
    }
    for (int i = 0; i < accumulators.length; i++) {
      rows.set(keyColumns + i, accumulators[i].state);
    }
    return rows;
  }

  public long memoryBytes() {
    long bytes = index.memoryBytes() + (dense == null ? 0 : dense.memoryBytes());
    for (int key = 0; numbered != null && key < keyColumns; key++) {
      TextNumbers numbers = numbered[key];
      bytes += numbers == null ? 0 : numbers.memoryBytes() + (long) size * Long.BYTES;
    }
    for (Accumulator accumulator : accumulators) {
      bytes += accumulator.state.memoryBytes();
    }
    return bytes;
  }

  /** Forgets all groups, and keeps the memory. */
  public void clear() {
    index = numbered == null ? index : new GroupIndex(keyTypes);
    numbered = null;
    dense = null;
    finds = true;
    rowsSeen = 0;
    nextSurvey = FIRST_SURVEY;
    index.clear();
    for (Accumulator accumulator : accumulators) {
      accumulator.clear(size);
    }
    size = 0;
  }
}
