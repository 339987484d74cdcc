package dev.tenon.operators.scan;

import com.google.common.primitives.Longs;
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
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the rows of a table that its indexes list within some bounds. If they prove too many to be
 * worth fetching, it scans the table instead.
 *
 * @param scan the same rows without an index
 * @param bounds a row is wanted if it is within any of these
 * @param rest the scan's conditions, without those that the bounds ensure
 * @param scanSkipsPages whether the table is stored in the order of a range that is the bounds
 */
public record IndexScanOperator(
    ScanOperator scan, List<IndexBounds> bounds, List<Expression> rest, boolean scanSkipsPages)
    implements Operator {
  /** Fetching a row by its id takes about as long as scanning past so many. */
  public static final int SCANNED_ROWS_PER_FETCH = 40;

  /** Reading so many entries takes about as long as finding a range's pages in the directory. */
  public static final int MAX_CLUSTERED_ROWS = 512;

  private static final int FIRST_IDS = 16;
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
  public static long mostRows(Table table, boolean scanSkipsPages) {
    return Longs.constrainToRange(
        table.rows() / SCANNED_ROWS_PER_FETCH,
        MIN_IDS,
        scanSkipsPages ? MAX_CLUSTERED_ROWS : MAX_IDS);
  }

  /** Whether it yields one row at most. */
  public boolean isPointLookup() {
    IndexBounds first = bounds.get(0);
    return bounds.size() == 1
        && first.isByKey(scan.table())
        && first.equalities().stream().allMatch(values -> values.size() == 1);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    Shape shape = run.derived(Shape.class, this::shape);
    scan.noteRead(run, shape.whole);
    Table table = run.execution().current(scan.table());
    IndexedRows rows =
        new IndexedRows(
            run,
            table,
            table.index(bounds.get(0).index()),
            shape.read,
            shape.byKey ? 1 : FIRST_IDS);
    for (IndexBounds part : bounds) {
      if (!collect(run, table, part, shape.byKey, rows)) {
        run.note("scanned instead", "the index gave too many rows");
        scan.run(run, sink);
        return;
      }
    }
    rows.sortDistinct();
    rows.push(sink);
  }

  /** {@code byKey} is whether each range has one row at most, and that row is to be fetched. */
  private record Shape(IndexedColumns read, RowFilter.Test whole, boolean byKey) {}

  private Shape shape() {
    Index first = scan.table().index(bounds.get(0).index());
    IndexedColumns read = IndexedColumns.of(scan, rest, bounds.size() == 1 ? first : null);
    return new Shape(
        read,
        RowFilter.Test.of(scan.conditions()),
        read.ofKeys() == null && bounds.stream().allMatch(part -> part.isByKey(scan.table())));
  }

  /** Gathers the entries within some bounds, unless there are too many. */
  private boolean collect(
      OperatorRun run, Table table, IndexBounds part, boolean byKey, IndexedRows rows) {
    Index index = table.index(part.index());
    List<KeyRange> ranges = new ArrayList<>(1);
    if (!part.addRanges(index, run.parameters(), ranges)) {
      return false;
    }
    Execution execution = run.execution();
    IndexReader reader =
        new IndexReader(execution.store(), table, index, run.io(), execution.cachesPages());
    long most = mostRows(table, scanSkipsPages);
    for (KeyRange range : KeyRange.union(ranges)) {
      if (byKey) {
        long id = reader.find(run.worker(), range.low());
        if (id != IndexReader.ABSENT) {
          rows.add(id);
        }
      } else if (!reader.forEachInOrder(
          run.worker(),
          range,
          false,
          entry -> {
            rows.add(entry);
            return rows.count() <= most && !rows.isLarge();
          })) {
        return false;
      }
    }
    return true;
  }
}
