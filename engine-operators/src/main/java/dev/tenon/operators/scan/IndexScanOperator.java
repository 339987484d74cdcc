package dev.tenon.operators.scan;

import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.btree.KeyRange;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.table.RowReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Reads the rows of a table that its indexes list within some bounds, in their stored order. If
 * they prove too many to be worth fetching, it scans the table instead.
 *
 * @param scan the same rows without an index
 * @param bounds a row is wanted if it is within any of these
 * @param rest the scan's conditions, without those that the bounds ensure
 */
public record IndexScanOperator(ScanOperator scan, List<IndexBounds> bounds, List<Expression> rest)
    implements Operator {
  /** Fetching a row by its id takes about as long as scanning past so many. */
  public static final int SCANNED_ROWS_PER_FETCH = 40;

  private static final int MIN_IDS = 64;

  /** Bounds the memory for ids. */
  private static final int MAX_IDS = 1 << 16;

  @Override
  public List<DataType> types() {
    return scan.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  /** The most rows of a table that it fetches, before it would sooner scan. */
  public static long mostRows(Table table) {
    return Longs.constrainToRange(table.rows() / SCANNED_ROWS_PER_FETCH, MIN_IDS, MAX_IDS);
  }

  /** Whether it yields one row at most. */
  public boolean isPointLookup() {
    IndexBounds first = bounds.get(0);
    Index used = scan.table().index(first.index());
    return bounds.size() == 1
        && used.isUnique()
        && first.equalities().size() == used.columns().size()
        && first.equalities().stream().allMatch(values -> values.size() == 1);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    scan.noteRead(run);
    Execution execution = run.execution();
    Table table = execution.current(scan.table());
    boolean cached = execution.settings().get(Settings.PAGE_CACHE);
    Ids ids = new Ids(mostRows(table));
    for (IndexBounds part : bounds) {
      Index index = table.index(part.index());
      List<KeyRange> ranges = new ArrayList<>();
      IndexReader reader = new IndexReader(execution.store(), table, index, run.io(), cached);
      if (!part.addRanges(index, run.parameters(), ranges)
          || !ids.collect(run.worker(), reader, ranges)) {
        run.note("scanned instead", "the index gave too many rows");
        scan.run(run, sink);
        return;
      }
    }
    ids.sortDistinct();
    if (ids.count > 0) {
      RowReader rows =
          new RowReader(execution.store(), table, Ints.toArray(scan.columns()), run.io(), cached);
      RowFilter filter = new RowFilter(rows.types(), scan.outputs(), rest, run.parameters());
      rows.fetch(
          run.worker(),
          ids.values,
          ids.count,
          (found, first) -> filter.push(run.worker(), found, sink));
    }
  }

  private static final class Ids {
    private final long limit;
    long[] values = new long[1];
    int count;

    Ids(long limit) {
      this.limit = limit;
    }

    /** Gathers ids, unless there are too many. */
    boolean collect(Worker worker, IndexReader reader, List<KeyRange> ranges) {
      for (KeyRange range : ranges) {
        if (!reader.forEachInOrder(worker, range, false, this::add)) {
          return false;
        }
      }
      return true;
    }

    void sortDistinct() {
      Arrays.sort(values, 0, count);
      int all = count;
      count = Math.min(1, all);
      for (int i = 1; i < all; i++) {
        values[count] = values[i];
        count += values[i] == values[count - 1] ? 0 : 1;
      }
    }

    private boolean add(long id) {
      if (count == values.length) {
        values = Arrays.copyOf(values, 2 * count);
      }
      values[count++] = id;
      return count <= limit;
    }
  }
}
