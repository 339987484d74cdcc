package dev.tenon.operators.fetch;

import com.google.common.primitives.Ints;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageBatch;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Adds to each row some columns of the table rows whose ids it holds: the fetch kernel of Flash
 * join (Alencar 2019, algorithm 9), which every algorithm shares. A NULL id gives NULLs.
 *
 * <p>Rows are fetched a memory-load at a time, each table's pages in order and once a load. Putting
 * all rows in the first table's order beforehand makes that once in all, for it and for any table
 * that is stored in the same order.
 *
 * @param loadRows the most rows in a load, if memory holds so many; with 0, each batch is fetched
 *     as it is, and nothing is copied
 * @param inRanges whether workers may order ranges of row ids side by side, each in its share of
 *     the memory and so with smaller spill blocks
 */
public record FetchOperator(
    PlanNode input,
    FetchOperator.Order order,
    int loadRows,
    boolean inRanges,
    List<FetchOperator.Source> sources)
    implements Operator {
  /** Enough to keep a device busy when a load's pages follow those of the last. */
  public static final int IN_STEP_ROWS = 1 << 15;

  /** A partition's rows come in no order, so their load must not end before they do. */
  public static final int RANGE_ROWS = 1 << 30;

  /**
   * Cached pages cost little to visit again, and a larger load would leave the processor's caches.
   */
  public static final int CACHED_ROWS = 1 << 17;

  /** How rows are arranged before they are fetched. */
  public enum Order {
    ONE_BY_ONE("rows fetched one by one"),
    AS_THEY_COME("rows fetched as they come"),
    SORTED("rows sorted by row id first"),
    /** For tables that are cached, where the order of the pages does not matter. */
    RESIDENT("columns held in memory"),
    /** RARE join's way (algorithms 6 and 7). */
    PARTITIONED("columns held in memory, or rows partitioned by row id");

    private final String description;

    Order(String description) {
      this.description = description;
    }

    public boolean keepsArrivalOrder() {
      return this == ONE_BY_ONE || this == AS_THEY_COME || this == RESIDENT;
    }

    public String description() {
      return description;
    }
  }

  /**
   * Columns of one table.
   *
   * @param rowIdColumn the input column that holds the ids
   * @param textBytes the average bytes of text that a row gets from it
   */
  public record Source(Table table, int rowIdColumn, List<Integer> columns, double textBytes) {
    List<DataType> types() {
      return PageBatch.typesOf(table.types(), Ints.toArray(columns));
    }
  }

  @Override
  public List<DataType> types() {
    return Stream.concat(
            input.types().stream(), sources.stream().flatMap(source -> source.types().stream()))
        .toList();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    Reservation memory = run.reserveWork("the fetch");
    List<ColumnFilter> filters =
        ColumnFilter.remap(run.filters(), column -> column < input.types().size() ? column : -1);
    Consumer<Sink> rows = target -> run.runInput(input, filters, target);
    List<Source> current =
        sources.stream()
            .map(
                source ->
                    new Source(
                        run.execution().current(source.table),
                        source.rowIdColumn,
                        source.columns,
                        source.textBytes))
            .toList();
    List<TablePages> tables = current.stream().map(source -> new TablePages(run, source)).toList();
    double expectedBytes = input.estimatedRows() * Chunk.rowBytes(this);
    int readers = tables.stream().mapToInt(TablePages::workers).min().orElseThrow();
    int lanes =
        FetchCost.lanes(
            run.execution().settings(), loadRows, memory.limitBytes(), inRanges ? readers : 1);
    BiFunction<Reservation, Integer, Chunk> chunks =
        (part, workers) -> new Chunk(this, tables, part, workers, sink);
    boolean mayHoldColumns =
        order == Order.RESIDENT
            || (order == Order.PARTITIONED && expectedBytes > memory.limitBytes() / 2.0);
    if (mayHoldColumns && ResidentColumns.reserve(current, memory)) {
      rows.accept(new ResidentColumns(run, this, tables, sink));
    } else if (order.keepsArrivalOrder()) {
      long share = memory.limitBytes() / run.workers();
      PerWorker<Chunk> own = new PerWorker<>(() -> chunks.apply(memory.part(share), 1));
      rows.accept((worker, batch) -> own.get(worker).add(worker, batch));
      List<Chunk> rest = own.all();
      run.worker().forEach(run.workers(), rest.size(), (worker, i) -> rest.get(i).flush(worker));
    } else if (mayHoldColumns) {
      new RangePartitions(run, this, expectedBytes, memory, lanes).fetch(rows, chunks);
    } else {
      boolean seeks = tables.stream().anyMatch(TablePages::seeks);
      new SortedRanges(run, this, memory, lanes, seeks).fetch(rows, chunks);
    }
  }
}
