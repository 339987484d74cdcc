package dev.tenon.benchmarks.kernels;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.join.hybrid.HybridHashJoin;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.FileDevice;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.TableLoader;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Generated tables of one shape in memory, and the running of small plans over them. */
final class KernelData implements AutoCloseable {
  static final int ROWS = 1 << 20;
  static final long MAX_AMOUNT = 1_000_000;

  static final int ID = 0;
  static final int SPARSE_ID = 1;
  static final int DENSE_KEY = 2;
  static final int SPARSE_KEY = 3;
  static final int TEXT_KEY = 4;
  static final int KIND = 5;
  static final int AMOUNT = 6;

  private static final int KEYS = 1 << 15;
  private static final int PAGE_BYTES = 32 << 10;
  private static final Settings SETTINGS = Settings.DEFAULTS.with(Settings.THREADS, "1");

  private final MemoryBudget budget = new MemoryBudget(1L << 30);
  private final Store store =
      Store.open(new MemoryVolume(), new FileDevice(), budget, PAGE_BYTES, false);
  private final Table facts = load("facts", ROWS);
  private final Table dimension = load("dimension", KEYS);
  private final Table oneRow = load("one_row", 1);

  /** {@link #ROWS} rows, whose keys come in a scattered order. */
  Table facts() {
    return facts;
  }

  /** One row for each key. */
  Table dimension() {
    return dimension;
  }

  Table oneRow() {
    return oneRow;
  }

  private Table load(String name, int count) {
    List<Column> columns =
        IntStream.rangeClosed(ID, AMOUNT)
            .mapToObj(
                i -> new Column("c" + i, i == TEXT_KEY ? DataType.VARCHAR : DataType.BIGINT, false))
            .toList();
    onWorker(
        worker -> {
          try (WriteTransaction transaction = store.beginWrite(worker, new IoCounters())) {
            TableLoader loader =
                new TableLoader(
                    worker,
                    transaction,
                    transaction.createTable(name, columns, Layout.ROW, Table.MAIN_DEVICE));
            for (int first = 0; first < count; first += Batch.CAPACITY) {
              loader.add(
                  worker,
                  RowBuffer.of(
                      Column.types(columns),
                      IntStream.range(first, Math.min(count, first + Batch.CAPACITY))
                          .mapToObj(KernelData::row)
                          .toList()));
            }
            loader.finish(worker);
            transaction.commit(worker);
          }
        });
    try (Snapshot snapshot = store.snapshot()) {
      return requireNonNull(snapshot.catalog().tables().get(name));
    }
  }

  private static List<Object> row(int id) {
    long random = Hashing.mix(id) >>> 1;
    long key = id < KEYS ? id : random % KEYS;
    return List.of(
        id,
        random,
        key,
        Hashing.mix(key),
        "key number " + key,
        (random >>> 20) % 5,
        (random >>> 30) % MAX_AMOUNT);
  }

  PlanNode scan(Table table, List<Expression> conditions, Integer... columns) {
    return node(new ScanOperator(table, List.of(columns), columns.length, conditions, false));
  }

  PlanNode hashJoin(PlanNode probe, PlanNode build) {
    InputFacts input = new InputFacts(ROWS, 1, 0, Long.BYTES, 1, false, Optional.empty());
    JoinFacts expected =
        new JoinFacts(
            JoinKind.INNER,
            build.types(),
            true,
            false,
            false,
            input,
            input,
            ROWS,
            budget.refusableBytes(),
            1,
            PAGE_BYTES,
            new FileDevice().profile(),
            SETTINGS);
    return node(
        new JoinOperator(
            new HybridHashJoin(), expected, probe, build, List.of(JoinKey.EQUAL), null));
  }

  static PlanNode node(Operator operator) {
    return new PlanNode(operator, ROWS, "");
  }

  /** Runs a plan, reading its last column so that no work is left undone. */
  long run(PlanNode plan) {
    long[] total = {0};
    int last = plan.types().size() - 1;
    try (Execution execution = new Execution(store, budget, SETTINGS, Parameters.NONE, false)) {
      onWorker(
          worker ->
              execution.run(
                  plan,
                  worker,
                  (lane, batch) -> total[0] += batch.column(last).values()[batch.size() - 1]));
    }
    return total[0];
  }

  private static void onWorker(Consumer<Worker> task) {
    new ThreadScheduler(Runnable::run).run(new Cancellation(), task);
  }

  @Override
  public void close() {
    store.close();
  }
}
