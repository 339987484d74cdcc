package dev.tenon.operators.scan;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.table.RowReader;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Finds the rows of a scan that have given keys, through an index, for one worker. */
public final class IndexProbe {
  /** A row's id and the row that asked for it share a word, so that one sort orders both. */
  private static final int ASKER_BITS = Integer.numberOfTrailingZeros(Batch.CAPACITY);

  private static final int FIRST_CAPACITY = 16;

  private final KeyBytes keys;
  private final IndexReader index;
  private final RowReader rows;
  private final RowFilter filter;
  private final Consumer<byte[]> noteRead;
  // These grow to a batch's size. A recursion makes a probe for each round, often to find one row.
  private long[] pairs = new long[FIRST_CAPACITY];
  private long[] ids = new long[FIRST_CAPACITY];
  private int[] askers = new int[FIRST_CAPACITY];
  private int count;

  /** Takes the scanned column, or -1, that each key is. An index must begin with one of them. */
  public IndexProbe(OperatorRun run, ScanOperator scan, List<Integer> keyColumns) {
    Execution execution = run.execution();
    Table table = execution.current(scan.table());
    List<Integer> tableColumns =
        keyColumns.stream()
            .map(column -> column < 0 ? column : scan.columns().get(column))
            .toList();
    Index best = table.bestIndex(tableColumns).orElseThrow();
    boolean cached = execution.settings().get(Settings.PAGE_CACHE);
    keys =
        new KeyBytes(
            best.leading(tableColumns).stream().map(tableColumns::indexOf).toList(), best.orders());
    index = new IndexReader(execution.store(), table, best, run.io(), cached);
    rows = new RowReader(execution.store(), table, Ints.toArray(scan.columns()), run.io(), cached);
    filter = new RowFilter(rows.types(), scan.outputs(), scan.conditions(), run.parameters());
    noteRead = key -> execution.reads().addKey(table.name(), best, key);
    run.note("index", best.name());
  }

  /** Visits the rows found, each with the row of {@code asking} whose indexed keys it has. */
  public void lookUp(Worker worker, Batch asking, BiConsumer<Batch, int[]> visitor) {
    for (int row = 0; row < asking.size(); row++) {
      byte[] key = keys.of(asking, row);
      noteRead.accept(key);
      int asker = row;
      index.forEach(
          worker,
          key,
          key,
          id -> {
            pairs[count++] = id << ASKER_BITS | asker;
            if (count == Batch.CAPACITY) {
              fetch(worker, visitor);
            } else if (count == pairs.length) {
              pairs = Arrays.copyOf(pairs, Batch.CAPACITY);
              ids = new long[Batch.CAPACITY];
              askers = new int[Batch.CAPACITY];
            }
            return true;
          });
    }
    fetch(worker, visitor);
  }

  private void fetch(Worker worker, BiConsumer<Batch, int[]> visitor) {
    int taken = count;
    count = 0;
    Arrays.sort(pairs, 0, taken);
    for (int i = 0; i < taken; i++) {
      ids[i] = pairs[i] >>> ASKER_BITS;
    }
    rows.fetch(
        worker,
        ids,
        taken,
        (found, first) ->
            filter.push(
                worker,
                found,
                (same, passed) -> {
                  for (int row = 0; row < passed.size(); row++) {
                    askers[row] = (int) pairs[first + filter.source(row)] & (Batch.CAPACITY - 1);
                  }
                  visitor.accept(passed, askers);
                }));
  }
}
