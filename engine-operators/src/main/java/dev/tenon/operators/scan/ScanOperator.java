package dev.tenon.operators.scan;

import com.google.common.primitives.Ints;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.disklet.Disklets;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.filter.KeyBitmap;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.RowReader;
import dev.tenon.storage.table.ValueRange;
import dev.tenon.storage.transaction.ReadSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Reads a table. Pages whose value ranges rule out a condition, or a join's filter, are not read.
 *
 * @param columns the table's columns in use, or {@link PageBatch#ROW_ID}
 * @param outputs how many of them, from the first, are passed on
 * @param conditions what a row must meet, over those columns
 * @param inOrder whether one worker reads the rows in their stored order
 * @param orderColumn the table's column whose order the rows are relied on to have, or -1
 * @param isVolatile whether the conditions may judge the same row differently another time
 */
public record ScanOperator(
    Table table,
    List<Integer> columns,
    int outputs,
    List<Expression> conditions,
    boolean inOrder,
    int orderColumn,
    boolean isVolatile)
    implements Operator {
  /** A worker is not worth waking for fewer pages. */
  private static final int MIN_PAGES_PER_WORKER = 4;

  public ScanOperator(
      Table table,
      List<Integer> columns,
      int outputs,
      List<Expression> conditions,
      boolean inOrder) {
    this(table, columns, outputs, conditions, inOrder, -1, false);
  }

  @Override
  public List<DataType> types() {
    return PageBatch.typesOf(table.types(), Ints.toArray(columns.subList(0, outputs)));
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    noteRead(run, RowFilter.Test.of(conditions));
    new ScanOperator(
            run.execution().current(table),
            columns,
            outputs,
            conditions,
            inOrder,
            orderColumn,
            isVolatile)
        .read(run, sink);
  }

  /** Tells the transaction that it has read the rows that meet the conditions. */
  void noteRead(OperatorRun run, RowFilter.Test all) {
    ReadSet reads = run.execution().reads();
    Expression condition = all.condition();
    if (condition == null || isVolatile) {
      reads.addWhole(table.name());
    } else if (reads.isKept()) {
      reads.add(table.name(), columns, anyRowMeets(condition, run.parameters()));
    }
  }

  private static Predicate<Batch> anyRowMeets(Expression condition, Parameters parameters) {
    return rows -> {
      try {
        return condition.selector(parameters).select(rows, new int[rows.size()]) > 0;
      } catch (TenonException wouldHaveFailedTheScan) {
        return true;
      }
    };
  }

  private void read(OperatorRun run, Sink sink) {
    List<Expression> all = withFilters(run.filters());
    TableReader reader = new TableReader(run, table);
    PageList pages = reader.pages(ranges(all, run.parameters()));
    Feedback feedback = run.execution().feedback();
    long pageBytes = run.execution().store().file().pageBytes();
    if (pages.size() < table.contents().pages()) {
      feedback.advance((table.contents().pages() - pages.size()) * pageBytes);
      run.note(
          "pages skipped",
          String.format(
              Locale.ROOT,
              "%,d of %,d",
              table.contents().pages() - pages.size(),
              table.contents().pages()));
    }
    if (!run.filters().isEmpty()) {
      run.note(
          "join filters on",
          run.filters().stream()
              .map(
                  filter ->
                      filter.columns().stream()
                          .map(column -> table.columns().get(columns.get(column)).name())
                          .collect(Collectors.joining(" with ")))
              .collect(Collectors.joining(", ")));
    }
    if (run.worker() instanceof Disklets disklets) {
      scanOnDisks(run, disklets, reader, pages, all, sink);
      return;
    }
    BlockScan blocks = new BlockScan(run, this, pages);
    if (!Stragglers.exist(this) && blocks.suits()) {
      blocks.run(reader, all, sink);
      scanTail(run, run.worker(), all, sink);
    } else {
      scanOnHost(run, reader, pages, all, sink);
    }
  }

  private void scanOnHost(
      OperatorRun run, TableReader reader, PageList candidates, List<Expression> all, Sink sink) {
    Stragglers stragglers =
        Stragglers.exist(this) ? new Stragglers(this, run, run.worker(), all, candidates) : null;
    PageList pages = stragglers == null ? candidates : stragglers.pages();
    List<Integer> used = new ArrayList<>(columns);
    if (stragglers != null) {
      run.note("rows merged into the order", String.format(Locale.ROOT, "%,d", stragglers.count()));
      used.add(orderColumn);
    }
    int workers =
        reader.reserveWindows(
            inOrder ? 1 : Math.min(run.workers(), pages.size() / MIN_PAGES_PER_WORKER),
            columns.size());
    JumpSchedule schedule = reader.schedule(pages.size(), workers);
    List<Integer> tested =
        all.stream()
            .flatMap(condition -> condition.columns().stream().mapToObj(columns::get))
            .toList();
    long pageBytes = run.execution().store().file().pageBytes();
    run.worker()
        .parallel(
            workers,
            worker -> {
              ScanLane lane = new ScanLane(this, all, run, reader.overflow(worker));
              Stragglers.Merge merge =
                  stragglers == null ? null : stragglers.new Merge(reader.overflow(worker), sink);
              reader.stream(
                      pages,
                      tested,
                      used,
                      (position, page) ->
                          lane.anyRowPasses(worker, page, pages.firstRowId(position))
                              || (merge != null && merge.isNeeded(position)))
                  .forEach(
                      worker,
                      schedule.positions(workers == 1 ? 0 : worker.index()),
                      (position, page) -> {
                        if (merge != null && merge.isNeeded(position)) {
                          merge.scan(worker, position, page);
                        } else {
                          lane.scan(worker, page, pages.firstRowId(position), sink);
                        }
                        run.execution().feedback().advance(pageBytes);
                      });
            });
    if (stragglers == null) {
      scanTail(run, run.worker(), all, sink);
    } else {
      stragglers.new Merge(reader.overflow(run.worker()), sink).finish(run.worker());
    }
  }

  private void scanTail(OperatorRun run, Worker worker, List<Expression> all, Sink sink) {
    if (table.tail().size() > 0) {
      RowReader rows =
          new RowReader(run.execution().store(), table, Ints.toArray(columns), run.io(), false);
      RowFilter filter = new RowFilter(rows.types(), outputs, all, run.parameters());
      rows.forEachInTail(worker, 0, batch -> filter.push(worker, batch, sink));
    }
  }

  private void scanOnDisks(
      OperatorRun run,
      Disklets disklets,
      TableReader reader,
      PageList pages,
      List<Expression> all,
      Sink sink) {
    disklets.onEach(
        disklet -> {
          ScanLane lane = new ScanLane(this, all, run, reader.overflow(disklet));
          reader.readOwnPages(
              disklet,
              pages,
              columns.size(),
              (position, page) -> lane.scan(disklet, page, pages.firstRowId(position), sink));
          if (disklet.disk() == 0) {
            scanTail(run, disklet, all, sink);
          }
        });
  }

  /**
   * Whether all of the table's rows, as a statement sees it, are stored in the order of an output.
   */
  public boolean ascendsBy(Execution execution, int output) {
    Table current = execution.current(table);
    int column = columns.get(output);
    return column != PageBatch.ROW_ID
        && current.contents().statistics().get(column).ascendingRows() == current.rowIds();
  }

  /** The pages of all the tables that a plan scans. */
  public static long pagesUnder(PlanNode root) {
    return root.descendants()
        .mapToLong(
            node ->
                node.operator() instanceof ScanOperator scan ? scan.table().contents().pages() : 0)
        .sum();
  }

  /** The memory that it takes on each of a device's active disks. */
  public long diskletBytes(DeviceProfile device, int pageBytes) {
    return TableReader.diskletBytes(table, columns.size(), device, pageBytes);
  }

  /** How many pages it would read under some filters. */
  public int pagesToRead(OperatorRun run, List<ColumnFilter> filters) {
    return new TableReader(run, run.execution().current(table))
        .pages(ranges(withFilters(filters), run.parameters()))
        .size();
  }

  private List<Expression> withFilters(List<ColumnFilter> filters) {
    return KeyFilterCondition.before(conditions, filters, types());
  }

  private List<ValueRange> ranges(List<Expression> all, Parameters parameters) {
    List<ValueRange> ranges = new ArrayList<>();
    for (Expression condition : all) {
      for (ColumnRange range : condition.impliedRanges(parameters)) {
        int column = columns.get(range.column());
        ranges.add(
            condition instanceof KeyFilterCondition filter
                    && filter.keys() instanceof KeyBitmap bitmap
                ? new ValueRange(column, range.min(), range.max(), bitmap::isGap)
                : new ValueRange(column, range.min(), range.max()));
      }
    }
    return ranges;
  }
}
