package dev.tenon.sql.session;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.SharedHeap;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.EngineThreads;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.binder.WarmUp;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.plan.Planner;
import dev.tenon.sql.statement.TemporaryTables;
import dev.tenon.sql.statement.Transactions;
import dev.tenon.sql.statement.meter.Meter;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.DatabaseVolume;
import dev.tenon.storage.device.FileVolume;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.device.PartialFile;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.transaction.Caller;
import dev.tenon.storage.transaction.Coordinator;
import dev.tenon.storage.transaction.Isolation;
import dev.tenon.storage.transaction.Transaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the connections to one database share. */
final class Database implements AutoCloseable {
  private final Store store;
  private final Coordinator coordinator;
  private final MemoryBudget budget;
  private final @Nullable Path file;
  private final boolean readOnly;
  private final JoinAlgorithms algorithms;
  private final EngineThreads threads = new EngineThreads();
  private final Registrations registrations;
  private final Set<String> temporarySchemas = ConcurrentHashMap.newKeySet();
  private final PlanCache plans;
  private final Planner planner;
  private final MainDevice mainDevice;
  private volatile String memoryLimit;

  /** Opens or creates a database in a file or, without one, in memory. */
  Database(@Nullable Path file, Settings settings) {
    this(
        file,
        settings,
        () ->
            file == null
                ? new MemoryVolume(SharedHeap.JVM::addPages)
                : DatabaseVolume.open(file, settings.get(Settings.READ_ONLY)));
  }

  /** Opens or creates a database in any volume, such as one that fails on purpose. */
  Database(Volume volume, Settings settings) {
    this(null, settings, () -> volume);
  }

  private Database(@Nullable Path file, Settings settings, Supplier<Volume> opener) {

    this.file = file;
    plans = new PlanCache(() -> store().pendingLimitBytes());
    registrations = new Registrations(new FunctionRegistry(), plans);
    algorithms = JoinAlgorithms.load();
    readOnly = file != null && settings.get(Settings.READ_ONLY);
    memoryLimit = settings.text(Settings.MEMORY_LIMIT);
    budget = new MemoryBudget(settings.get(Settings.MEMORY_LIMIT));
    mainDevice = new MainDevice(settings);
    Volume volume = opener.get();
    store =
        Store.open(
            volume, mainDevice.open(file), budget, settings.get(Settings.PAGE_SIZE), readOnly);
    if (file != null) {
      FileVolume.removeLeftovers(settings.get(Settings.TEMP_DIRECTORY));
      if (!readOnly) {
        PartialFile.removeAbandonedBeside(file);
      }
    }
    coordinator = new Coordinator(store);
    planner = new Planner(store, budget, algorithms);
    shareHeapIfAuto(settings);
    WarmUp.start();
  }

  Store store() {
    return store;
  }

  /** A new connection's transactions. */
  Transactions newTransactions() {
    return new Transactions(store, coordinator);
  }

  MainDevice mainDevice() {
    return mainDevice;
  }

  MemoryBudget budget() {
    return budget;
  }

  @Nullable Path file() {
    return file;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  JoinAlgorithms algorithms() {
    return algorithms;
  }

  Registrations registrations() {
    return registrations;
  }

  Planner planner() {
    return planner;
  }

  PlanCache plans() {
    return plans;
  }

  Executor threads() {
    return threads;
  }

  /** Runs a statement's work on real threads, which it leaves if it meets an emulated device. */
  void schedule(Cancellation cancellation, Meter meter, Consumer<Worker> work) {
    try {
      new ThreadScheduler(threads).run(cancellation, work);
    } finally {
      meter.stop();
    }
  }

  String openTemporarySchema() {
    String schema = TemporaryTables.newSchema();
    temporarySchemas.add(schema);
    return schema;
  }

  /** Drops a connection's temporary tables, and any that others have left, unless it would wait. */
  void closeTemporarySchema(String schema) {
    temporarySchemas.remove(schema);
    if (store.device(Table.MAIN_DEVICE).isEmulated()
        || TemporaryTables.abandoned(store.head().catalog(), temporarySchemas).isEmpty()) {
      return;
    }
    try (Transaction transaction = coordinator.beginAutoCommit(Isolation.READ_COMMITTED)) {
      new ThreadScheduler(threads)
          .run(
              new Cancellation(),
              worker ->
                  transaction.write(
                      new Caller(worker, new IoCounters(), Thread.currentThread(), 1, false),
                      true,
                      changes -> TemporaryTables.dropAbandoned(changes, temporarySchemas)));
    } catch (TenonException ignored) {
      // No one can see them, and the next connection to get here drops them, or else settle().
    }
  }

  /** A connection's settings, with those that belong to the database as they now are. */
  Settings complete(Settings connection) {
    return connection.with(Settings.MEMORY_LIMIT, memoryLimit);
  }

  synchronized void setMemoryLimit(Settings settings) {
    budget.setLimit(settings.get(Settings.MEMORY_LIMIT));
    memoryLimit = settings.text(Settings.MEMORY_LIMIT);
    shareHeapIfAuto(settings);
  }

  private void shareHeapIfAuto(Settings settings) {
    budget.shareWith(
        settings.text(Settings.MEMORY_LIMIT).equalsIgnoreCase("auto") ? SharedHeap.JVM : null);
  }

  @Override
  public void close() {
    threads.close();
    try {
      settle();
    } catch (TenonException keptInTheLog) {
      // Every commit is in the log, and the next opening will find it there.
    } finally {
      budget.shareWith(null);
      store.close();
    }
  }

  /** Leaves a file that needs no recovery. An emulated device works only within a statement. */
  private void settle() {
    boolean compacting = file != null && coordinator.compactor().isRunning();
    boolean sequencesMoved =
        store.head().catalog().sequences().values().stream()
            .anyMatch(sequence -> !sequence.stored().equals(sequence.position()));
    boolean leftovers =
        !readOnly && !TemporaryTables.abandoned(store.head().catalog(), Set.of()).isEmpty();
    if ((store.hasLog() || sequencesMoved || compacting || leftovers)
        && !store.device(Table.MAIN_DEVICE).isEmulated()) {
      new ThreadScheduler(Runnable::run)
          .run(
              new Cancellation(),
              worker -> {
                try (WriteTransaction transaction = store.beginWrite(worker, new IoCounters())) {
                  coordinator.compactor().finish(worker, transaction);
                  TemporaryTables.dropAbandoned(transaction, Set.of());
                  transaction.storeSequences(true);
                  Upkeep.checkpoint(worker, transaction, WriteTransaction.Log.DROP);
                }
              });
    }
  }
}
