package dev.tenon.operators.scan;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.Directory;
import dev.tenon.storage.table.RowReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The rows that follow the pages in which a column ascends, sorted by that column. Each belongs to
 * the first page whose greatest value is above its own, and is pushed among that page's rows. So
 * every batch is still a stretch of the sorted table, whichever worker reads it.
 *
 * <p>Only keys and row ids are held. The rows are fetched when their turn comes.
 */
final class Stragglers {
  private final ScanOperator scan;
  private final OperatorRun run;
  private final PageList pages;

  /** The scan with the order column after its own, and all of them passed on. */
  private final ScanOperator keyed;

  private final long[] keys;
  private final long[] ids;

  /** Where each page's stragglers begin, and then where those of no page do. */
  private final int[] starts;

  private record Row(long key, long id) {}

  /** Whether a scan is to give an order that not all of its table's rows are stored in. */
  static boolean exist(ScanOperator scan) {
    return scan.orderColumn() >= 0 && ascendingRows(scan) < scan.table().rowIds();
  }

  private static long ascendingRows(ScanOperator scan) {
    return scan.table().contents().statistics().get(scan.orderColumn()).ascendingRows();
  }

  /** Takes all of the scan's conditions, and the pages that they leave. */
  Stragglers(
      ScanOperator scan,
      OperatorRun run,
      Worker worker,
      List<Expression> conditions,
      PageList candidates) {
    this.scan = scan;
    this.run = run;
    Table table = scan.table();
    PageFile file = run.execution().store().file();
    long first = ascendingRows(scan);
    if (first < table.contents().rows()) {
      // The page in which the order ends has no range that could be trusted.
      PageList all = Directory.allPages(file, table);
      first = all.firstRowId(all.positionOf(first));
    }
    pages = candidates.before(first);
    List<Integer> columns = new ArrayList<>(scan.columns());
    columns.add(scan.orderColumn());
    keyed =
        new ScanOperator(table, List.copyOf(columns), columns.size(), conditions, scan.inOrder());
    List<Row> rows = sorted(worker, first);
    keys = rows.stream().mapToLong(Row::key).toArray();
    ids = rows.stream().mapToLong(Row::id).toArray();
    starts = new int[pages.size() + 1];
    long[] greatest = new Directory(file, table).greatest(scan.orderColumn(), pages);
    for (int page = 0, next = 0; page < greatest.length; page++) {
      while (next < keys.length && keys[next] < greatest[page]) {
        next++;
      }
      starts[page + 1] = next;
    }
  }

  private List<Row> sorted(Worker worker, long firstRowId) {
    int key = keyed.columns().size() - 1;
    RowReader reader =
        reader(Ints.concat(Ints.toArray(keyed.columns()), new int[] {PageBatch.ROW_ID}));
    RowFilter filter = new RowFilter(reader.types(), key + 2, keyed.conditions(), run.parameters());
    List<Row> rows = new ArrayList<>();
    Sink collect =
        (same, passed) -> {
          for (int row = 0; row < passed.size(); row++) {
            rows.add(
                new Row(passed.column(key).values()[row], passed.column(key + 1).values()[row]));
          }
        };
    reader.forEachLive(worker, firstRowId, batch -> filter.push(worker, batch, collect));
    rows.sort(Comparator.comparingLong(Row::key));
    return rows;
  }

  private RowReader reader(int[] columns) {
    return new RowReader(
        run.execution().store(),
        scan.table(),
        columns,
        run.io(),
        run.execution().settings().get(Settings.PAGE_CACHE));
  }

  /** The pages that are left to the scan. */
  PageList pages() {
    return pages;
  }

  int count() {
    return ids.length;
  }

  /** One worker's means of merging. */
  final class Merge {
    private final Sink sink;
    private final ScanLane lane;
    private final RowReader rows = reader(Ints.toArray(scan.columns().subList(0, scan.outputs())));
    private final Slice slice = new Slice(scan.types());
    private int next;

    Merge(Overflow.Reader overflow, Sink sink) {
      this.sink = sink;
      this.lane = new ScanLane(keyed, keyed.conditions(), run, overflow);
    }

    /** Whether any straggler belongs to the page at a position. */
    boolean isNeeded(int position) {
      return starts[position] < starts[position + 1];
    }

    /** Pushes the rows of the page at a position, and its stragglers among them. */
    void scan(Worker worker, int position, byte[] page) {
      int end = starts[position + 1];
      next = starts[position];
      lane.scan(
          worker, page, pages.firstRowId(position), (same, batch) -> merge(worker, batch, end));
      push(worker, end);
    }

    private void merge(Worker worker, Batch batch, int end) {
      long[] stored = batch.column(keyed.outputs() - 1).values();
      Batch shown = ComposedBatch.firstColumns(batch, scan.types());
      for (int from = 0, to = 0; from < batch.size(); from = to) {
        int smaller = next;
        while (smaller < end && keys[smaller] < stored[from]) {
          smaller++;
        }
        push(worker, smaller);
        while (to < batch.size() && (next == end || stored[to] <= keys[next])) {
          to++;
        }
        sink.accept(worker, slice.of(shown, from, to - from));
      }
    }

    /** Pushes the stragglers that follow every page. */
    void finish(Worker worker) {
      next = starts[pages.size()];
      push(worker, ids.length);
    }

    private void push(Worker worker, int end) {
      rows.fetch(
          worker,
          Arrays.copyOfRange(ids, next, end),
          end - next,
          (found, first) -> sink.accept(worker, found));
      next = end;
    }
  }
}
