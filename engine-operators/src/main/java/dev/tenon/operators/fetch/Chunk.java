package dev.tenon.operators.fetch;

import com.google.common.math.IntMath;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.storage.catalog.View;
import java.math.RoundingMode;
import java.util.List;

/** A memory-load of rows that wait for their columns. One worker at a time fills and flushes it. */
final class Chunk {
  private static final long MAX_BYTES = 1 << 30;

  /** A value is held in order of id and in order of arrival, and arrays have some spare room. */
  private static final double COPIES = 1.5;

  private static final int ROW_OVERHEAD_BYTES = RowSorter.BYTES_PER_ROW + Integer.BYTES;

  private final Reservation memory;
  private final int workers;
  private final int loadRows;
  private final boolean inPageOrder;
  private final Sink sink;
  private final double rowBytes;
  private final RowBuffer rows;
  private final List<ColumnFetcher> fetchers;
  private final PerWorker<Output> outputs;
  private final Slice inputSlice;
  private double textBytes;

  Chunk(FetchOperator fetch, List<TablePages> tables, Reservation memory, int workers, Sink sink) {
    List<DataType> types = fetch.types();
    this.memory = memory;
    this.workers = workers;
    this.loadRows = fetch.loadRows();
    this.inPageOrder = fetch.order() != FetchOperator.Order.ONE_BY_ONE;
    this.sink = sink;
    this.rowBytes = rowBytes(fetch);
    this.rows = new RowBuffer(fetch.input().types());
    this.inputSlice = new Slice(rows.types());
    this.fetchers = tables.stream().map(table -> new ColumnFetcher(table, workers)).toList();
    this.outputs = new PerWorker<>(() -> new Output(types));
  }

  /** The memory that a row takes once fetched, apart from any text that it came with. */
  static double rowBytes(FetchOperator fetch) {
    return rowBytes(
        fetch.types().size(),
        fetch.sources().stream().mapToDouble(FetchOperator.Source::textBytes).sum());
  }

  private static double rowBytes(int columns, double textBytes) {
    return COPIES * (columns * Long.BYTES + textBytes) + ROW_OVERHEAD_BYTES;
  }

  static double bytes(InputFacts rows) {
    return rows.rows() * rowBytes(rows.columns(), rows.textBytes());
  }

  void add(Worker worker, Batch batch) {
    if (loadRows == 0) {
      fetch(worker, batch);
      return;
    }
    double ownText = 0;
    for (int column = 0; column < batch.types().size(); column++) {
      ownText +=
          batch.types().get(column).isText()
              ? COPIES * batch.column(column).textBytes(batch.size()) / batch.size()
              : 0;
    }
    for (int from = 0; from < batch.size(); ) {
      double room = Math.min(MAX_BYTES, memory.limitBytes()) - rows.size() * rowBytes - textBytes;
      int count =
          (int)
              Math.max(
                  rows.size() == 0 ? 1 : 0,
                  Math.min(batch.size() - from, room / (rowBytes + ownText)));
      if (count == 0 || rows.size() >= loadRows) {
        flush(worker);
        continue;
      }
      worker.charge(Work.COPY_VALUE, (long) count * batch.types().size());
      rows.append(inputSlice.of(batch, from, count));
      textBytes += count * ownText;
      from += count;
    }
  }

  /** Fetches the rows that wait, and passes them on. */
  void flush(Worker worker) {
    if (rows.size() == 0) {
      return;
    }
    memory.grow(Math.max(0, (long) (rows.size() * rowBytes + textBytes) - memory.usedBytes()));
    fetch(worker, rows);
    rows.clear();
    textBytes = 0;
  }

  private void fetch(Worker worker, Batch load) {
    worker.forEach(
        workers, fetchers.size(), (lane, i) -> fetchers.get(i).arrange(lane, load, inPageOrder));
    for (ColumnFetcher fetcher : fetchers) {
      if (inPageOrder) {
        fetcher.read(worker);
      } else {
        fetcher.readAsAsked(worker);
      }
    }
    worker.forEach(workers, fetchers.size(), (lane, i) -> fetchers.get(i).collect());
    int batches = IntMath.divide(load.size(), Batch.CAPACITY, RoundingMode.CEILING);
    worker.forEach(
        workers,
        batches,
        (lane, i) -> sink.accept(lane, outputs.get(lane).from(load, i * Batch.CAPACITY)));
  }

  /** One worker's view of a batch of the rows, with their fetched columns. */
  private final class Output {
    private final Slice slice = new Slice(rows.types());
    private final List<ColumnFetcher.View> views =
        fetchers.stream().map(fetcher -> fetcher.new View()).toList();
    private final ComposedBatch batch;

    Output(List<DataType> types) {
      batch = new ComposedBatch(types);
    }

    Batch from(Batch load, int first) {
      Batch own = slice.from(load, first);
      batch.setSize(own.size());
      batch.setAll(0, own);
      int column = own.types().size();
      for (ColumnFetcher.View view : views) {
        Batch fetched = view.of(first, own.size());
        batch.setAll(column, fetched);
        column += fetched.types().size();
      }
      return batch;
    }
  }
}
