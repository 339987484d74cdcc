package dev.tenon.operators.scan;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Parameters;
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
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads rows in the order of an index, on one worker. It fetches few at first and then more at a
 * time, so that a LIMIT above it leaves the rest unread.
 *
 * @param scan the same rows in no order
 * @param bounds parts of one index
 * @param fixedColumns how many of the index's first columns have one value in all of the bounds
 * @param movesNulls whether the next column's NULLs come at the other end than in the index
 */
public record OrderedIndexScanOperator(
    ScanOperator scan,
    List<IndexBounds> bounds,
    boolean backward,
    int fixedColumns,
    boolean movesNulls)
    implements Operator {

  @Override
  public List<DataType> types() {
    return scan.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    scan.noteRead(run);
    Execution execution = run.execution();
    Table table = execution.current(scan.table());
    Index index = table.index(bounds.get(0).index());
    boolean cached = execution.settings().get(Settings.PAGE_CACHE);
    IndexReader reader = new IndexReader(execution.store(), table, index, run.io(), cached);
    RowReader rows =
        new RowReader(execution.store(), table, Ints.toArray(scan.columns()), run.io(), cached);
    RowFilter filter =
        new RowFilter(rows.types(), scan.outputs(), scan.conditions(), run.parameters());
    Worker worker = run.worker();
    Fetcher fetcher = new Fetcher(worker, rows, (found, first) -> filter.push(worker, found, sink));
    for (KeyRange range : ranges(index, run.parameters())) {
      reader.forEachInOrder(worker, range, backward, fetcher::add);
    }
    fetcher.flush();
  }

  private List<KeyRange> ranges(Index index, Parameters parameters) {
    List<KeyRange> all = new ArrayList<>();
    bounds.forEach(part -> part.addRanges(index, parameters, all));
    List<KeyRange> ascending = KeyRange.union(all);
    List<KeyRange> ordered =
        movesNulls
            ? bounds
                .get(0)
                .prefix(index, fixedColumns, parameters)
                .map(KeyRange::thenNotNull)
                .map(
                    values ->
                        rotate(
                            ascending,
                            index.orders().get(fixedColumns).nullsFirst()
                                ? values.low()
                                : values.high()))
                .orElse(ascending)
            : ascending;
    return backward ? Lists.reverse(ordered) : ordered;
  }

  /** The keys from a bound on, and then those below it. */
  private static List<KeyRange> rotate(List<KeyRange> ranges, byte[] bound) {
    return Stream.concat(
            ranges.stream().map(range -> range.from(bound)),
            ranges.stream().map(range -> range.below(bound)))
        .filter(range -> !range.isEmpty())
        .toList();
  }

  /** Fetches rows as their ids arrive, twice as many each time. */
  private static final class Fetcher {
    private final Worker worker;
    private final RowReader rows;
    private final RowReader.Visitor visitor;
    private long[] ids = new long[1];
    private int count;

    Fetcher(Worker worker, RowReader rows, RowReader.Visitor visitor) {
      this.worker = worker;
      this.rows = rows;
      this.visitor = visitor;
    }

    boolean add(long id) {
      ids[count++] = id;
      if (count == ids.length) {
        flush();
        ids = ids.length < Batch.CAPACITY ? new long[2 * ids.length] : ids;
      }
      return true;
    }

    void flush() {
      worker.awaitTurn();
      rows.fetch(worker, ids, count, visitor);
      count = 0;
    }
  }
}
