package dev.tenon.operators.join.contract;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.EngineThreads;
import dev.tenon.core.schedule.Scheduler;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.core.schedule.VirtualScheduler;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.logic.Comparisons;
import dev.tenon.operators.expression.logic.Relationship;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.offload.OffloadedScan;
import dev.tenon.operators.offload.ScanFacts;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailEditor;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs one scenario on stored tables, and compares the result with the naive join's. */
record Trial(JoinAlgorithm algorithm, Scenario scenario) implements JoinContract.Check {
  private static final int PAGE_BYTES = 8 << 10;
  private static final long BUDGET_BYTES = 256 << 20;

  /** Each worker may have one batch in hand beyond the limit. */
  private static final long SLACK_PER_WORKER_BYTES = 96 << 10;

  @Override
  public String name() {
    return scenario.toString();
  }

  @Override
  public boolean isRefused() {
    return placement().isEmpty();
  }

  private Optional<Placement> placement() {
    return Arrays.stream(Placement.values())
        .filter(
            placement ->
                placement != Placement.INDEXED
                    || (!keys().isEmpty() && scenario.nulls() == JoinKey.EQUAL))
        .filter(placement -> algorithm.obstacle(facts(placement)).isEmpty())
        .findFirst();
  }

  @Override
  public void run() {
    placement().ifPresent(this::run);
  }

  private void run(Placement placement) {
    List<List<@Nullable Object>> probe = scenario.data().rows(false, true);
    List<List<@Nullable Object>> build = scenario.data().rows(true, scenario.nullKeys());
    MemoryBudget budget = new MemoryBudget(BUDGET_BYTES);
    Settings settings = settings();
    JoinFacts facts = facts(placement);
    RowBuffer result;
    try (EngineThreads threads = new EngineThreads();
        Store store =
            Store.open(new MemoryVolume(), placement.newDevice(), budget, PAGE_BYTES, false);
        Execution execution = new Execution(store, budget, settings, Parameters.NONE, false)) {
      PlanNode join =
          node(
              new JoinOperator(
                  algorithm,
                  facts,
                  scan(store, "probe", probe, placement),
                  scan(store, "build", build, placement),
                  keys(),
                  residual()),
              1);
      result = new RowBuffer(join.types());
      Scheduler scheduler =
          scenario.virtual() || placement == Placement.ACTIVE_DISKS
              ? new VirtualScheduler(threads, 1e9)
              : new ThreadScheduler(threads);
      scheduler.run(
          new Cancellation(),
          worker -> execution.run(join, worker, (lane, batch) -> collect(batch, result)));
      long peak = execution.profile(join).peakMemoryBytes();
      require(
          !scenario.data().isLarge()
              || peak <= facts.memoryBytes() + scenario.workers() * SLACK_PER_WORKER_BYTES,
          "it reserved " + ByteSize.format(peak) + " of 1MB");
    }
    JoinCost cost = algorithm.cost(facts);
    require(
        DoubleStream.of(
                cost.writtenBytes(),
                cost.readBytes(),
                cost.rereadBytes(),
                cost.requests(),
                cost.cycles(),
                cost.seconds())
            .allMatch(part -> part >= 0),
        "its cost is " + cost);
    compare(NaiveJoin.join(scenario, probe, build), result);
  }

  private void collect(Batch batch, RowBuffer result) {
    require(
        batch.size() > 0 && batch.size() <= Batch.CAPACITY,
        "it yielded a batch of " + batch.size() + " rows");
    synchronized (result) {
      result.append(batch);
    }
  }

  private Settings settings() {
    return Settings.DEFAULTS
        .with(Settings.THREADS, Integer.toString(scenario.workers()))
        .with(
            JoinSettings.IMMEDIATE_PROBING,
            scenario.workers() == 2 && scenario.residual() ? "off" : "on")
        .with(Settings.WORK_MEMORY, scenario.data().isLarge() ? "1MB" : "64MB");
  }

  private JoinFacts facts(Placement placement) {
    Settings settings = settings();
    int probeRows = scenario.data().size(false);
    int buildRows = scenario.data().size(true);
    int columns = scenario.data().types().size();
    // One input is always described as a table, and the other sometimes as a computed result.
    boolean probeIsTable = scenario.workers() % 2 != 0;
    double buildText = scenario.data().isLarge() ? 210 : 15;
    InputFacts build =
        new InputFacts(
            Math.max(1, buildRows * scenario.estimateFactor()),
            columns,
            buildText,
            buildText + 8,
            0.5,
            scenario.data().isStoredInOrder(),
            probeIsTable && scenario.residual()
                ? Optional.empty()
                : Optional.of(JoinCost.of(Work.READ_VALUE, buildRows)));
    Optional<JoinCost> rescan =
        !probeIsTable ? Optional.empty() : Optional.of(JoinCost.of(Work.READ_VALUE, probeRows));
    InputFacts probe =
        new InputFacts(
            Math.max(1, probeRows * scenario.estimateFactor()),
            columns,
            15,
            23,
            0.5,
            scenario.data().isStoredInOrder(),
            rescan);
    return new JoinFacts(
        scenario.kind(),
        scenario.data().keyTypes(),
        keys().contains(JoinKey.EQUAL),
        scenario.residual(),
        scenario.inKeyOrder(),
        placement.place("build", build),
        placement.place("probe", probe),
        probe.rows(),
        settings.get(Settings.WORK_MEMORY),
        scenario.workers(),
        PAGE_BYTES,
        placement.newDevice().profile().forSpills(),
        settings);
  }

  private List<JoinKey> keys() {
    return Collections.nCopies(scenario.data().keyTypes().size(), scenario.nulls());
  }

  private @Nullable Expression residual() {
    int number = scenario.data().keyTypes().size();
    int width = scenario.data().types().size();
    return scenario.residual()
        ? Comparisons.compare(
            Relationship.LESS,
            new ColumnReference(number, DataType.INTEGER),
            new ColumnReference(width + number, DataType.INTEGER))
        : null;
  }

  private PlanNode scan(
      Store store, String name, List<List<@Nullable Object>> rows, Placement placement) {
    List<DataType> types = scenario.data().types();
    List<Column> columns =
        IntStream.range(0, types.size())
            .mapToObj(i -> new Column("c" + i, types.get(i), true))
            .toList();
    new ThreadScheduler(Runnable::run)
        .run(
            new Cancellation(),
            worker -> {
              try (WriteTransaction transaction = store.beginWrite(worker, new IoCounters())) {
                Table table = transaction.createTable(name, columns, Layout.ROW, Table.MAIN_DEVICE);
                List<Index> indexes =
                    placement == Placement.INDEXED
                        ? List.of(Index.empty(name, Index.Kind.PLAIN_INDEX, List.of(0)))
                        : List.of();
                TailEditor editor = new TailEditor(store.file(), table.withIndexes(indexes));
                RowBuffer all = RowBuffer.of(types, rows);
                IntStream.range(0, all.size()).forEach(row -> editor.add(all, row));
                transaction.setTable(editor.finish());
                Upkeep.storeTail(worker, transaction, name);
                transaction.commit(worker);
              }
            });
    try (Snapshot snapshot = store.snapshot()) {
      Table table = requireNonNull(snapshot.catalog().tables().get(name));
      ScanOperator scan =
          new ScanOperator(
              table,
              IntStream.range(0, types.size()).boxed().toList(),
              types.size(),
              List.of(),
              false);
      DeviceProfile device = store.profile(Table.MAIN_DEVICE);
      if (!device.hasActiveDisks()) {
        return node(scan, rows.size());
      }
      List<Double> distinct = Collections.nCopies(types.size(), rows.size() + 1.0);
      ScanFacts facts =
          new ScanFacts(
              scan,
              device,
              PAGE_BYTES,
              false,
              scenario.workers(),
              rows.size(),
              types.size() * Long.BYTES,
              distinct);
      return node(new OffloadedScan(node(scan, rows.size()), facts), rows.size());
    }
  }

  private static PlanNode node(Operator operator, double rows) {
    return new PlanNode(operator, rows, "contract");
  }

  private void compare(List<List<@Nullable Object>> expectedRows, RowBuffer result) {
    Multiset<List<@Nullable Object>> expected = HashMultiset.create(expectedRows);
    Multiset<List<@Nullable Object>> actual = HashMultiset.create();
    List<SortKey> order =
        SortKey.leading(scenario.inKeyOrder() && algorithm.yieldsKeyOrder() ? keys().size() : 0);
    for (int row = 0; row < result.size(); row++) {
      List<@Nullable Object> values = new ArrayList<>();
      for (int column = 0; column < result.types().size(); column++) {
        values.add(Values.get(result.column(column), row));
      }
      actual.add(values);
      require(
          row == 0 || SortKey.compare(order, result, row - 1, result, row) <= 0,
          "its output is not in key order");
    }
    if (!expected.equals(actual)) {
      Multiset<List<@Nullable Object>> missing = Multisets.difference(expected, actual);
      Multiset<List<@Nullable Object>> extra = Multisets.difference(actual, expected);
      require(
          false,
          missing.size()
              + " rows are missing "
              + Iterables.limit(missing, 1)
              + " and "
              + extra.size()
              + " should not be there "
              + Iterables.limit(extra, 1));
    }
  }

  private void require(boolean condition, String fault) {
    if (!condition) {
      throw new AssertionError(algorithm.name() + ", " + scenario + ": " + fault);
    }
  }
}
