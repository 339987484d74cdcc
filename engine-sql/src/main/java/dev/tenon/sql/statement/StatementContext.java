package dev.tenon.sql.statement;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.Admission;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.VirtualScheduler;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.BriefWorker;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.plan.Plan;
import dev.tenon.sql.plan.Planner;
import dev.tenon.sql.statement.meter.Meter;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/**
 * What one statement works with.
 *
 * @param relations shows a catalog, and the system tables, to the binder
 */
public record StatementContext(
    Store store,
    MemoryBudget budget,
    Planner planner,
    Settings settings,
    Function<Catalog, Relations> relations,
    Worker worker,
    Meter meter,
    Threads threads,
    Transactions transactions) {

  /** What a statement needs to start workers of another kind. */
  public record Threads(Executor executor, Cancellation cancellation, Pace pace) {}

  /**
   * Does work that uses the main device and those named. If any is emulated it runs under the
   * virtual scheduler, at the speed of the first such device's host.
   */
  public void onDevices(List<String> names, Consumer<StatementContext> work) {
    for (int i = -1; i < names.size(); i++) {
      String name = i < 0 ? Table.MAIN_DEVICE : names.get(i);
      if (store.device(name).isEmulated()) {
        new VirtualScheduler(threads.executor(), store.profile(name).cyclesPerSecond())
            .run(
                threads.cancellation(),
                first -> {
                  meter.model(first);
                  work.accept(
                      new StatementContext(
                          store,
                          budget,
                          planner,
                          settings,
                          relations,
                          first,
                          meter,
                          threads,
                          transactions));
                });
        return;
      }
    }
    work.accept(this);
  }

  public Pace pace() {
    return threads.pace;
  }

  public StatementContext at(Pace pace) {
    return new StatementContext(
        store,
        budget,
        planner,
        settings,
        relations,
        worker,
        meter,
        new Threads(threads.executor, threads.cancellation, pace),
        transactions);
  }

  public SearchPath path() {
    return new SearchPath(settings);
  }

  public StatementContext with(Settings changed) {
    return new StatementContext(
        store, budget, planner, changed, relations, worker, meter, threads, transactions);
  }

  /** What writes need. Takes the source of each table's compiled rules. */
  public WriteScope writeScope(WriteTransaction transaction, Function<Table, TableRules> rules) {
    return scope(transaction::catalog, rules);
  }

  public WriteScope scope(Supplier<Catalog> catalog, Function<Table, TableRules> rules) {
    return new WriteScope(
        store,
        meter.io(),
        catalog,
        worker,
        parameters(List.of(), List.of()),
        rules,
        this::runUnplanned,
        transactions.reads(),
        transactions.counters());
  }

  @SuppressWarnings("NullAway") // JDK 17 hides the element annotations of another module.
  Parameters parameters(List<DataType> types, List<@Nullable Object> arguments) {
    return new Parameters(
        Arguments.convert(types, arguments),
        meter.startedAt(),
        settings.get(Settings.TIME_ZONE),
        meter.feedback()::warn,
        settings.get(Settings.READ_ONLY) ? null : transactions.sequences(settings));
  }

  /** Commits a fact about the database as a whole, and returns the new catalog. */
  public Catalog storeProperty(String name, String value) {
    return write(
        transaction -> {
          transaction.setCatalog(transaction.catalog().withProperty(name, value));
          return transaction.catalog();
        });
  }

  public FileAccess files() {
    return new FileAccess(
        store,
        budget,
        settings,
        worker,
        meter.feedback(),
        transactions.rejects(),
        Arguments::typeNamed);
  }

  Binder binder(Catalog catalog) {
    return binder(relations.apply(catalog));
  }

  Binder binder(Relations named) {
    return new Binder(named, settings.get(Quotients.COARSE));
  }

  /** The context in which to run a statement again after a failure, if that could mend it. */
  public Optional<StatementContext> toRetry(TenonException failure) {
    return failure.state() == SqlState.NUMBER_OUT_OF_RANGE && meter.pollFineQuotients()
        ? Optional.of(with(settings.with(Quotients.COARSE, "true")))
        : Optional.empty();
  }

  /** Binds and plans a query, giving some parameters a type other than the one inferred. */
  public CompiledQuery compile(Catalog catalog, SqlNode query, Map<Integer, DataType> stated) {
    return plan(catalog, binder(catalog).bindQuery(Arguments.withTypes(query, stated)));
  }

  CompiledQuery plan(Catalog catalog, BoundQuery bound) {
    worker.checkCancelled();
    return new CompiledQuery(
        planner.plan(bound, settings),
        bound.columns(),
        bound.parameterTypes(),
        bound.relationsUsed(),
        bound.overflow(),
        catalog);
  }

  /** Runs a query to its end. */
  public void run(CompiledQuery query, List<@Nullable Object> arguments, Sink sink) {
    run(query, arguments, false, sink);
  }

  /** Returns the closed execution, for its figures. */
  Execution run(
      CompiledQuery query, List<@Nullable Object> arguments, boolean profiled, Sink sink) {
    Plan plan = query.plan();
    Parameters parameters = parameters(query.parameterTypes(), arguments);
    if (pace() == Pace.BRIEF && !plan.isOneRow()) {
      if (plan.readsOutside()) {
        throw BriefWorker.TOO_LARGE;
      }
      // A run that is given up must not leave a gap in a sequence.
      parameters = parameters.withSequences(BriefWorker.NO_SEQUENCES);
    }
    Execution execution =
        new Execution(store, budget, settings, parameters, profiled, meter.io().sibling());
    execution.read(query.catalog(), transactions.reads());
    if (pace() != Pace.ALL_WORKERS) {
      execution.useOneWorker();
    }
    meter.note(query.overflow());
    for (String warning : plan.warnings()) {
      meter.feedback().warn(warning);
    }
    metered(execution, plan.joinAlgorithms(), () -> runInTurn(plan, execution, sink));
    return execution;
  }

  private void runInTurn(Plan plan, Execution execution, Sink sink) {
    if (plan.isOneRow() || pace() == Pace.BRIEF) {
      execution.run(plan.root(), plan.isOneRow() ? worker : new BriefWorker(worker), sink);
      return;
    }
    meter.feedback().begin(() -> ScanOperator.pagesUnder(plan.root()) * store.file().pageBytes());
    long scratchBytes = plan.scratchBytes() * execution.workers();
    // One more share than there are operators that hold rows, for the scans' windows.
    long leastBytes =
        scratchBytes + (plan.root().rowHolders().size() + 1) * StatementMemory.MIN_WORK_BYTES;
    try (Admission.Ticket turn =
            budget
                .admission()
                .enter(leastBytes, meter.feedback()::isStalled, worker::checkCancelled);
        Reservation scratch = execution.memory().reserve("batches")) {
      scratch.grow(scratchBytes);
      long start = System.nanoTime();
      execution.run(plan.root(), worker, sink);
      meter.addRunning(System.nanoTime() - start);
    }
  }

  /** Does work that has no plan, but needs workers and memory. */
  void runUnplanned(Consumer<Execution> work) {
    Execution execution =
        new Execution(store, budget, settings, Parameters.NONE, false, meter.io().sibling());
    metered(execution, List.of(), () -> work.accept(execution));
  }

  private void metered(Execution execution, List<String> joins, Runnable work) {
    meter.begin(execution, joins);
    try (execution) {
      worker.checkCancelled();
      work.run();
    } finally {
      meter.end(execution);
    }
  }

  /** Makes a change as the only writer. Outside a transaction it is committed, unless it fails. */
  public <T> T write(Function<WriteTransaction, T> change) {
    return transactions.write(this, true, change);
  }
}
