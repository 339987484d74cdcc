package dev.tenon.operators.scan;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.table.RowReader;
import dev.tenon.storage.transaction.ReadSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** Finds the rows of a scan that have given keys, through an index, for one worker. */
public final class IndexProbe {
  /** A row's id and the row that asked for it share a word, so that one sort orders both. */
  private static final int ASKER_BITS = Integer.numberOfTrailingZeros(Batch.CAPACITY);

  private static final int FIRST_CAPACITY = 8;

  private final Way way;
  private final ReadSet reads;
  private final Table table;
  private final Index used;
  private final KeyBytes keys;
  private final IndexReader index;
  private final RowReader rows;
  private final RowFilter filter;
  private long[] pairs = new long[FIRST_CAPACITY];
  private long[] ids = Scratch.NO_LONGS;
  private int[] askers = Scratch.NO_INTS;
  private int count;

  /** What all probes of one join have in common. */
  public static final class Way {
    private final Table planned;
    private final String index;
    private final List<Integer> askingColumns;
    private final boolean byKey;
    private final IndexedColumns read;

    /** Takes the scanned column, or -1, that each key is. An index must begin with one of them. */
    public Way(ScanOperator scan, List<Integer> keyColumns) {
      List<Integer> tableColumns =
          keyColumns.stream()
              .map(column -> column < 0 ? column : scan.columns().get(column))
              .toList();
      planned = scan.table();
      Index best = planned.bestIndex(tableColumns).orElseThrow();
      index = best.name();
      askingColumns = best.leading(tableColumns).stream().map(tableColumns::indexOf).toList();
      byKey = best.isUnique() && askingColumns.size() == best.columns().size();
      read = IndexedColumns.of(scan, scan.conditions(), null);
    }
  }

  public IndexProbe(OperatorRun run, Way way) {
    Execution execution = run.execution();
    this.way = way;
    reads = execution.reads();
    table = execution.current(way.planned);
    used = table.index(way.index);
    keys = new KeyBytes(way.askingColumns, used.orders());
    index = new IndexReader(execution.store(), table, used, run.io(), execution.cachesPages());
    rows = way.read.reader(run, table);
    filter = way.read.filter(run);
    run.note("index", used.name());
  }

  /** Visits the rows found, each with the row of {@code asking} whose indexed keys it has. */
  public void lookUp(Worker worker, Batch asking, BiConsumer<Batch, int[]> visitor) {
    for (int row = 0; row < asking.size(); row++) {
      byte[] key = keys.of(asking, row);
      reads.addKey(table.name(), used, key);
      boolean several = !way.byKey || keys.hasNull(asking, row);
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
              pairs = Arrays.copyOf(pairs, Math.min(4 * count, Batch.CAPACITY));
            }
            return several;
          });
    }
    fetch(worker, visitor);
  }

  private void fetch(Worker worker, BiConsumer<Batch, int[]> visitor) {
    int taken = count;
    count = 0;
    ids = Scratch.fit(ids, taken);
    askers = Scratch.fit(askers, taken);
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
