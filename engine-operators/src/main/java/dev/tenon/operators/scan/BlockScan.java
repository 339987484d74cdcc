package dev.tenon.operators.scan;

import com.google.common.primitives.Ints;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.column.ColumnBlock;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.Directory;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A scan that goes through a table's {@link ColumnBlock}s, and so reads compact columns. */
final class BlockScan {
  /** A scan of fewer pages gains little, and could not be shared out evenly. */
  private static final int MIN_PAGES = 2 * ColumnBlock.PAGES;

  private final OperatorRun run;
  private final ScanOperator scan;
  private final Table table;
  private final PageFile file;
  private final PageList candidates;

  /** Takes the pages that may hold a wanted row. */
  BlockScan(OperatorRun run, ScanOperator scan, PageList candidates) {
    this.run = run;
    this.scan = scan;
    this.table = scan.table();
    this.file = run.execution().store().file();
    this.candidates = candidates;
  }

  /**
   * Whether the table is on a real device, and the cache has room for the scan's columns twice
   * over.
   */
  boolean suits() {
    if (candidates.size() < MIN_PAGES
        || table.contents().overflowPages() > 0
        || !run.execution().cachesPages()
        || !run.execution().settings().get(Settings.READ_AHEAD)
        || run.execution().store().device(table.device()).isEmulated()) {
      return false;
    }
    double bytes =
        scan.columns().stream()
            .filter(column -> column != PageBatch.ROW_ID)
            .mapToDouble(column -> ColumnBlock.compactBytes(table, column))
            .sum();
    return file.fitsCache(
        (long) (2 * bytes / file.pageBytes()) + 4L * ColumnBlock.PAGES * run.workers());
  }

  void run(TableReader reader, List<Expression> conditions, Sink sink) {
    PageList all = Directory.allPages(file, table);
    int[] positions = new int[candidates.size()];
    for (int i = 0, position = 0; i < positions.length; i++) {
      while (all.numbers()[position] != candidates.numbers()[i]) {
        position++;
      }
      positions[i] = position;
    }
    // Where each block's candidates begin, and then where they all end.
    int[] starts =
        IntStream.rangeClosed(0, positions.length)
            .filter(
                i ->
                    i == 0
                        || i == positions.length
                        || blockOf(positions[i]) != blockOf(positions[i - 1]))
            .toArray();
    int workers = scan.inOrder() ? 1 : Math.min(run.workers(), starts.length - 1);
    long rowsPerBlock = table.contents().rows() / all.size() * ColumnBlock.PAGES;
    run.reserve("the scan of " + table.name())
        .grow(
            workers
                * ((long) ColumnBlock.PAGES * file.pageBytes()
                    + Long.BYTES * (rowsPerBlock + (long) Batch.CAPACITY * scan.columns().size())));
    run.note("columns", "kept compactly in the cache");
    AtomicInteger next = new AtomicInteger();
    run.worker()
        .parallel(
            workers,
            worker -> {
              ScanLane lane = new ScanLane(scan, conditions, run, reader.overflow(worker));
              ColumnBlock block = reader.block(worker, candidates, Ints.toArray(scan.columns()));
              for (int taken; (taken = next.getAndIncrement()) < starts.length - 1; ) {
                worker.awaitTurn();
                int first = positions[starts[taken]];
                block.open(blockOf(first));
                lane.scan(
                    worker,
                    block,
                    all.firstRowId(first),
                    block.endRowId(positions[starts[taken + 1] - 1]),
                    sink);
                run.execution()
                    .feedback()
                    .advance((long) (starts[taken + 1] - starts[taken]) * file.pageBytes());
              }
            });
  }

  private static int blockOf(int position) {
    return position / ColumnBlock.PAGES;
  }
}
