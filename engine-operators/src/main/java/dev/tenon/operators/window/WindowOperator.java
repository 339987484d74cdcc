package dev.tenon.operators.window;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.BatchCursor;
import dev.tenon.operators.sort.ExternalSort;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.operators.sort.SortKey;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Adds a column for each of some functions that share a partition and an order.
 *
 * @param partitionColumns how many of the first columns are the partition
 */
public record WindowOperator(
    PlanNode input, int partitionColumns, List<SortKey> order, List<WindowCall<Expression>> calls)
    implements Operator {
  /** The share of a walk's memory that holds rows in reach of its frames; the rest sorts them. */
  private static final int HELD_SHARES = 4;

  @Override
  public List<DataType> types() {
    return Stream.concat(input.types().stream(), calls.stream().map(WindowCall::type)).toList();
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
    Reservation memory = run.reserveWork("the window");
    if (partitionColumns > 0) {
      runBuckets(run, memory, sink);
    } else if (!order.isEmpty()) {
      sortAndWalk(
          run,
          run.worker(),
          run.workers(),
          memory,
          rows -> run.runInput(input, List.of(), rows),
          sink);
    } else {
      try (SortedRows rows = new SortedRows(this, run, run.worker(), memory)) {
        run.runInputInOrder(run.worker(), input, List.of(), rows::push);
        new Walk(this, run, rows).run(sink);
      }
    }
  }

  private void runBuckets(OperatorRun run, Reservation memory, Sink sink) {
    Buckets buckets =
        new Buckets(run, input.types(), partitionColumns, memory.part(memory.limitBytes() / 2));
    run.runInput(
        input,
        ColumnFilter.remap(run.filters(), column -> column < partitionColumns ? column : -1),
        buckets::add);
    List<Integer> filled = buckets.finish(run.worker());
    long freeBytes = Math.max(memory.limitBytes() / 2, memory.limitBytes() - memory.usedBytes());
    int walkers =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(run.workers(), filled.size()),
                    freeBytes / StatementMemory.MIN_WORK_BYTES));
    run.worker()
        .forEach(
            walkers,
            filled.size(),
            (worker, i) -> {
              try (Reservation share = memory.part(freeBytes / walkers)) {
                RowBuffer all = buckets.gather(worker, filled.get(i), share);
                if (all == null) {
                  sortAndWalk(
                      run,
                      worker,
                      1,
                      share,
                      rows -> buckets.drain(worker, filled.get(i), rows),
                      sink);
                } else {
                  walk(
                      run,
                      worker,
                      share,
                      BatchCursor.of(
                          all, new RowSorter(keys()).sort(worker, all), all.size(), Batch.CAPACITY),
                      (double) TextPieces.textBytes(all) / all.size(),
                      sink);
                }
              }
            });
  }

  private void sortAndWalk(
      OperatorRun run,
      Worker worker,
      int workers,
      Reservation memory,
      Consumer<Sink> source,
      Sink sink) {
    List<DataType> types = input.types();
    long sortBytes = memory.limitBytes() - memory.limitBytes() / HELD_SHARES;
    try (ExternalSort sort =
        new ExternalSort(
            types,
            keys(),
            memory.part(sortBytes),
            workers,
            blockBytes -> run.newSpillRun(types, blockBytes, true))) {
      AtomicLong rows = new AtomicLong(1);
      AtomicLong textBytes = new AtomicLong();
      source.accept(
          (adder, batch) -> {
            rows.addAndGet(batch.size());
            textBytes.addAndGet(TextPieces.textBytes(batch));
            sort.add(adder, batch);
          });
      walk(run, worker, memory, sort.finish(worker), (double) textBytes.get() / rows.get(), sink);
    }
  }

  private List<SortKey> keys() {
    return Stream.concat(SortKey.leading(partitionColumns).stream(), order.stream()).toList();
  }

  private void walk(
      OperatorRun run,
      Worker worker,
      Reservation memory,
      BatchCursor sorted,
      double rowBytes,
      Sink sink) {
    try (SortedRows rows = new SortedRows(this, run, worker, memory.part(memory.limitBytes()))) {
      rows.pullFrom(sorted, rowBytes);
      new Walk(this, run, rows).run(sink);
    }
  }
}
