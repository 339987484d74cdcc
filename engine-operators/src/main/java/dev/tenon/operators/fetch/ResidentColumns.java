package dev.tenon.operators.fetch;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.file.PageStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Fetches from a copy of the tables' columns in memory, so rows pass through without waiting. */
final class ResidentColumns implements Sink {
  private final FetchOperator fetch;
  private final List<RowBuffer> copies = new ArrayList<>();
  private final PerWorker<Lane> lanes = new PerWorker<>(Lane::new);
  private final Sink sink;

  /** Reserves room for the copy, if there is enough. */
  static boolean reserve(List<FetchOperator.Source> sources, Reservation memory) {
    double bytes =
        sources.stream()
            .mapToDouble(
                source ->
                    FetchCost.residentBytes(
                        (double) source.table().rowIds(),
                        source.columns().size(),
                        source.textBytes()))
            .sum();
    return bytes < Integer.MAX_VALUE && memory.tryGrow((long) bytes);
  }

  ResidentColumns(OperatorRun run, FetchOperator fetch, List<TablePages> tables, Sink sink) {
    this.fetch = fetch;
    this.sink = sink;
    run.note("columns held in memory", "yes");
    tables.forEach(table -> copies.add(load(run.worker(), table)));
  }

  /** The table's rows by id, then one of NULLs. */
  private static RowBuffer load(Worker worker, TablePages table) {
    RowBuffer copy = new RowBuffer(table.source().types());
    int columns = copy.types().size();
    IntStream.range(0, columns)
        .forEach(
            column ->
                copy.column(column).ensureCapacity((int) table.source().table().rowIds() + 1));
    long texts = copy.types().stream().filter(DataType::isText).count();
    for (int column = 0; column < columns; column++) {
      if (copy.types().get(column).isText()) {
        copy.column(column)
            .reserveText(
                (long)
                    (1.05 * table.source().table().rowIds() * table.source().textBytes() / texts));
      }
    }
    TablePages.Cursor cursor = table.new Cursor();
    cursor.read(
        worker,
        PageStream.first(table.positions()),
        (position, page) -> copy.append(cursor.open(worker, page)));
    worker.charge(Work.COPY_VALUE, (long) copy.size() * columns);
    int last = copy.extend(1);
    IntStream.range(0, columns).forEach(column -> copy.column(column).setNull(last));
    return copy;
  }

  @Override
  public void accept(Worker worker, Batch batch) {
    Lane lane = lanes.get(worker);
    lane.output.setSize(batch.size());
    lane.output.setAll(0, batch);
    int column = batch.types().size();
    for (int i = 0; i < copies.size(); i++) {
      RowBuffer copy = copies.get(i);
      Vector ids = batch.column(fetch.sources().get(i).rowIdColumn());
      int[] rows = lane.rows[i];
      for (int row = 0; row < batch.size(); row++) {
        rows[row] = ids.isNull(row) ? copy.size() - 1 : (int) ids.values()[row];
      }
      lane.output.setAll(column, lane.views.get(i).of(copy, rows, batch.size()));
      column += copy.types().size();
    }
    worker.charge(Work.READ_VALUE, (long) batch.size() * (column - batch.types().size()));
    sink.accept(worker, lane.output);
  }

  private final class Lane {
    final ComposedBatch output = new ComposedBatch(fetch.types());
    final int[][] rows = new int[copies.size()][Batch.CAPACITY];
    final List<Selection> views = copies.stream().map(copy -> new Selection(copy.types())).toList();
  }
}
