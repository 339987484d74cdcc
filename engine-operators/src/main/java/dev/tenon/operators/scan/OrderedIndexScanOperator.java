package dev.tenon.operators.scan;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Expression;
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
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads rows in the order of an index, on one worker. It fetches as many as are expected to be
 * wanted, and then more at a time, so that a LIMIT above it leaves the rest unread.
 *
 * @param scan the same rows in no order
 * @param bounds parts of one index
 * @param fixedColumns how many of the index's first columns have one value in all of the bounds
 * @param movesNulls whether the next column's NULLs come at the other end than in the index
 * @param rest the scan's conditions, without those that the bounds ensure
 */
public record OrderedIndexScanOperator(
    ScanOperator scan,
    List<IndexBounds> bounds,
    boolean backward,
    int fixedColumns,
    boolean movesNulls,
    List<Expression> rest,
    int expectedRows)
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
    Shape shape = run.derived(Shape.class, this::shape);
    scan.noteRead(run, shape.whole);
    Execution execution = run.execution();
    Table table = execution.current(scan.table());
    Index index = table.index(bounds.get(0).index());
    List<KeyRange> ranges = new ArrayList<>(1);
    boolean exact = true;
    for (IndexBounds part : bounds) {
      exact &= part.addRanges(index, run.parameters(), ranges);
    }
    IndexReader reader =
        new IndexReader(execution.store(), table, index, run.io(), execution.cachesPages());
    IndexedRows rows =
        new IndexedRows(
            run,
            table,
            index,
            exact ? shape.read : IndexedColumns.of(scan, scan.conditions(), null),
            expectedRows);
    int[] atOnce = {expectedRows};
    for (KeyRange range : inOrder(ranges, index, run.parameters())) {
      reader.forEachInOrder(
          run.worker(),
          range,
          backward,
          entry -> {
            rows.add(entry);
            if (rows.count() == atOnce[0] || rows.isLarge()) {
              run.worker().awaitTurn();
              rows.push(sink);
              atOnce[0] = Math.min(2 * atOnce[0], Batch.CAPACITY);
            }
            return true;
          });
    }
    rows.push(sink);
  }

  private record Shape(IndexedColumns read, RowFilter.Test whole) {}

  private Shape shape() {
    return new Shape(
        IndexedColumns.of(scan, rest, scan.table().index(bounds.get(0).index())),
        RowFilter.Test.of(scan.conditions()));
  }

  private List<KeyRange> inOrder(List<KeyRange> all, Index index, Parameters parameters) {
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
}
