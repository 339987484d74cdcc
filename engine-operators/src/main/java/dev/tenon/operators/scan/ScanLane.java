package dev.tenon.operators.scan;

import com.google.common.math.IntMath;
import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.PerEntry;
import dev.tenon.operators.expression.RowList;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.column.ColumnBlock;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import java.math.RoundingMode;
import java.util.List;

/**
 * One worker's part of a scan: it filters the live rows of pages or blocks, and pushes those that
 * pass.
 */
final class ScanLane {
  private final PageView view;
  private final PageBatch page;
  private final Deletions.Cursor deleted;
  private final RowList live = new RowList();
  private final RowFilter filter;

  ScanLane(
      ScanOperator scan, List<Expression> conditions, OperatorRun run, Overflow.Reader overflow) {
    view = new PageView(scan.table().contents().added(), overflow);
    page = new PageBatch(view, scan.table().types(), Ints.toArray(scan.columns()));
    deleted = scan.table().deleted(run.execution().store().file());
    List<Expression> local =
        conditions.stream()
            .map(
                condition ->
                    scan.isVolatile() || condition instanceof KeyFilterCondition
                        ? condition
                        : PerEntry.whereItApplies(condition))
            .toList();
    filter = new RowFilter(page.types(), scan.outputs(), local, run.parameters());
  }

  void scan(Worker worker, byte[] bytes, long firstRowId, Sink sink) {
    view.open(bytes);
    for (int first = 0; first < view.rows(); first += Batch.CAPACITY) {
      filter.push(worker, show(firstRowId, first), sink);
    }
  }

  /** Scans the rows of an open block from one id up to another, in batches of one size. */
  void scan(Worker worker, ColumnBlock block, long from, long to, Sink sink) {
    int batches = IntMath.divide((int) (to - from), Batch.CAPACITY, RoundingMode.CEILING);
    int size = IntMath.divide((int) (to - from), batches, RoundingMode.CEILING);
    for (long rowId = from; rowId < to; rowId += size) {
      worker.checkCancelled();
      block.show(rowId, (int) Math.min(size, to - rowId));
      filter.push(worker, liveOf(block, rowId), sink);
    }
  }

  /** Reads only the columns that the conditions do. */
  boolean anyRowPasses(Worker worker, byte[] bytes, long firstRowId) {
    view.open(bytes);
    for (int first = 0; first < view.rows(); first += Batch.CAPACITY) {
      if (filter.select(worker, show(firstRowId, first)) > 0) {
        return true;
      }
    }
    return false;
  }

  private Batch show(long firstRowId, int first) {
    page.show(firstRowId, first, Math.min(Batch.CAPACITY, view.rows() - first));
    return liveOf(page, firstRowId + first);
  }

  private Batch liveOf(Batch rows, long firstRowId) {
    if (deleted.isEmpty()) {
      return rows;
    }
    int[] selected = live.reserve(rows.size());
    return live.view(rows, selected, deleted.selectLive(firstRowId, rows.size(), selected));
  }
}
