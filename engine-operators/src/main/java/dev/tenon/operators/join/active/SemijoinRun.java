package dev.tenon.operators.join.active;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.filter.DiskFilter;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.run.ForwardingJoinRun;
import dev.tenon.operators.pipeline.Sink;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A join whose probe scan takes filters made for the disks, in place of the host's own. The build
 * input must be scanned first, and once.
 */
final class SemijoinRun extends ForwardingJoinRun implements AutoCloseable {
  private final JoinRun whole;
  private final Reservation filterMemory;
  private final Reservation rest;
  private final BuildKeys keys;

  SemijoinRun(JoinRun whole) {
    super(whole);
    long limit = whole.memory().limitBytes();
    FilterRoom room = FilterRoom.of(whole.facts(), limit);
    this.whole = whole;
    this.filterMemory = whole.memory().part(room.hostBytes());
    this.rest = whole.memory().part(limit - room.hostBytes());
    this.keys = new BuildKeys(whole, room);
  }

  @Override
  public Reservation memory() {
    return rest;
  }

  @Override
  public JoinInput build() {
    return new Side(whole.build()) {
      @Override
      public void scan(Worker worker, List<ColumnFilter> filters, Sink sink) {
        input.scan(
            worker,
            filters,
            (lane, batch) -> {
              keys.add(lane, batch);
              filterMemory.grow(keys.heldBytes() - filterMemory.usedBytes());
              sink.accept(lane, batch);
            });
        keys.finish();
      }

      @Override
      public boolean acceptsFilter(int keyColumn) {
        return input.acceptsFilter(keyColumn);
      }
    };
  }

  @Override
  public JoinInput probe() {
    return new Side(whole.probe()) {
      @Override
      public void scan(Worker worker, List<ColumnFilter> filters, Sink sink) {
        scanFiltered(worker, sink);
      }

      @Override
      public boolean acceptsFilter(int keyColumn) {
        return false;
      }
    };
  }

  private void scanFiltered(Worker worker, Sink sink) {
    List<Integer> columns =
        IntStream.range(0, keyColumns()).filter(whole.probe()::acceptsFilter).boxed().toList();
    List<Runnable> reports = new ArrayList<>();
    List<ColumnFilter> parts = new ArrayList<>();
    DiskFilter filter = filterOf(columns, "filter", reports);
    for (int column : columns.size() > 1 ? columns : List.<Integer>of()) {
      parts.add(
          new ColumnFilter(
              column, filterOf(List.of(column), "filter on key " + (column + 1), reports)));
    }
    note("bus bytes saved", "none, since no scan on the disks took the filter");
    try {
      whole.probe().scan(worker, List.of(new ColumnFilter(columns, filter, parts)), sink);
    } finally {
      (filter.testedRows() > 0 ? reports.subList(0, 1) : reports).forEach(Runnable::run);
    }
  }

  private DiskFilter filterOf(List<Integer> columns, String label, List<Runnable> reports) {
    BuildKeys.Summary summary = keys.summarise(columns);
    DiskFilter filter = new DiskFilter(summary.keys());
    filterMemory.grow(filter.memoryBytes());
    reports.add(() -> report(label, summary, filter));
    return filter;
  }

  private void report(String label, BuildKeys.Summary summary, DiskFilter filter) {
    double present =
        Math.min(1, facts().probe().matchShare() * keys.count() / facts().build().rows());
    note(
        label,
        String.format(
            Locale.ROOT,
            "%s, %s for %,d keys, expected pass rate %.2f%%, actual %s",
            summary.kind(),
            ByteSize.format(filter.memoryBytes()),
            keys.count(),
            100 * (present + (1 - present) * summary.falsePassShare()),
            filter.testedRows() == 0
                ? "unknown: no row reached it"
                : String.format(
                    Locale.ROOT, "%.2f%%", 100.0 * filter.passedRows() / filter.testedRows())));
    filter
        .savedBusBytes()
        .ifPresent(saved -> note("bus bytes saved", String.format(Locale.ROOT, "%,d", saved)));
  }

  @Override
  public void close() {
    keys.close();
    filterMemory.close();
  }

  private abstract static class Side implements JoinInput {
    final JoinInput input;

    Side(JoinInput input) {
      this.input = input;
    }

    @Override
    public List<DataType> types() {
      return input.types();
    }

    @Override
    public void scanInOrder(Worker worker, List<ColumnFilter> filters, Sink sink) {
      throw new IllegalStateException("rows come from the disks in no order");
    }
  }
}
