package dev.tenon.sql.session;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.pipeline.StopSignal;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.schema.IdentityColumns;
import dev.tenon.sql.statement.Arguments;
import dev.tenon.sql.statement.Pace;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.Transactions;
import dev.tenon.sql.statement.meter.Figures;
import dev.tenon.sql.statement.meter.Meter;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.calibrate.Calibration;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.transaction.Isolation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One connection. Its statements run on the engine's threads, and several may be open at once. */
public final class Session implements AutoCloseable {
  private final Database database;
  private final SessionSettings settings;
  private final Transactions transactions;
  private final Runnable release;
  private final Set<Result> running = ConcurrentHashMap.newKeySet();

  /** The statement that is running on its caller's thread. */
  private volatile @Nullable Result here;

  private boolean lastRanBriefly;
  private Supplier<Figures> lastStatement = () -> Figures.NONE;
  private final AtomicBoolean closed = new AtomicBoolean();

  Session(Database database, Settings settings, Runnable release) {
    this.database = database;
    this.settings = new SessionSettings(database, settings);
    this.transactions = database.newTransactions();
    this.release = release;
  }

  public Settings settings() {
    return settings.current();
  }

  /** What was wrong with the join plug-ins that were left out. */
  public List<String> plugInFaults() {
    return database.algorithms().faults();
  }

  /** Why the main device is not quite what the URL asked for. */
  public Optional<String> deviceWarning() {
    return database.mainDevice().warning();
  }

  /** Stores what the drive under the database was measured to do, for the planner. */
  public void storeCalibration(Calibration calibration) {
    ask(context -> context.storeProperty(Calibration.PROPERTY, calibration.property()));
  }

  /** Whether the last statement needed no thread but its caller's. */
  boolean lastRanBriefly() {
    return lastRanBriefly;
  }

  Figures lastFigures() {
    return lastStatement.get();
  }

  public boolean isDatabaseFile(Path file) {
    return database.store().isIn(file);
  }

  public Registrations registrations() {
    return database.registrations();
  }

  public Transactions transactions() {
    return transactions;
  }

  /** Sets the level of the transactions that start from now on. */
  public void setIsolation(Isolation level) {
    settings.setIsolation(level);
  }

  /** Makes one schema the whole search path. */
  public void setSchema(String schema) {
    settings.setSchema(schema);
  }

  /** The first schema of the search path that exists. */
  public Optional<String> currentSchema() {
    try (Snapshot snapshot = transactions.peek()) {
      return new SearchPath(settings()).current(snapshot.catalog());
    }
  }

  /** The table that a change is for, unless there is none of its name. */
  public Optional<Table> target(SqlStatement.Change change) {
    try (Snapshot snapshot = transactions.peek()) {
      return new SearchPath(settings())
          .find(snapshot.catalog(), change.table())
          .map(snapshot.catalog().tables()::get);
    }
  }

  /** Every schema that the connection can name, in order. */
  public List<String> schemas() {
    return ask(
        context -> {
          try (Snapshot snapshot = transactions.peek()) {
            return relations(snapshot.catalog(), () -> Figures.NONE, context.files()).schemas();
          }
        });
  }

  /** Starts a statement, and returns at once, or when it has ended if it is brief. */
  public synchronized void start(Request request, Result result) {
    transactions.noteCallingThread();
    Route route = new Route(database.plans(), settings, request, result, hasOnlyRealDevices());
    Meter meter =
        route.suitsCaller() ? tryHere(result, context -> route.tryBriefly(context, false)) : null;
    lastRanBriefly = meter != null;
    lastStatement = (meter != null ? meter : launch(result, route::run)).reading();
  }

  private boolean hasOnlyRealDevices() {
    return transactions.definitions().devices().isEmpty()
        && !database.store().device(Table.MAIN_DEVICE).isEmulated();
  }

  /** Does brief work on the caller's thread. Returns its meter, or null if it has declined. */
  private synchronized @Nullable Meter tryHere(Result result, Predicate<StatementContext> work) {
    here = result;
    try {
      Meter meter = admit(result);
      boolean[] declined = {false};
      Throwable failure =
          attempt(
              result,
              meter,
              task(
                  result,
                  meter,
                  Pace.BRIEF,
                  context -> result.underTimeout(() -> declined[0] = !work.test(context))));
      if (declined[0] && failure == null) {
        return null;
      }
      end(result, failure);
      return meter;
    } finally {
      here = null;
    }
  }

  /** Begins or ends a transaction or a savepoint, and waits until that is done. */
  public void control(SqlStatement.Control statement) {
    Function<StatementContext, Optional<SqlStatement>> work =
        context -> {
          context.onDevices(List.of(), placed -> transactions.control(placed, statement));
          return Optional.of(statement);
        };
    if (hasOnlyRealDevices()) {
      askHere(work);
    } else {
      ask(work);
    }
  }

  /** Checks a statement without running it. */
  public Description describe(String sql) {
    PlanCache.Parsed parsed = database.plans().get(sql);
    Optional<Description> known =
        !parsed.isParsed()
            ? Optional.empty()
            : askHere(
                context -> {
                  try {
                    return Optional.of(new Dispatch(context, settings, parsed, false).describe());
                  } catch (StopSignal notCompiled) {
                    return Optional.empty();
                  }
                });
    return known.orElseGet(
        () -> ask(context -> new Dispatch(context, settings, parsed, true).describe()));
  }

  /** A statement's parsed form. */
  public SqlStatement parse(String sql) {
    return database.plans().get(sql).statement();
  }

  /** Whether a column of a statement's result, counted from 0, is a table's identity column. */
  public boolean isIdentity(String sql, List<String> labels, int index) {
    return ask(
        context -> {
          try (Snapshot snapshot = transactions.peek()) {
            return IdentityColumns.includes(context.path(), snapshot.catalog(), sql, labels, index);
          }
        });
  }

  /** Every table and view, the system's included. */
  public List<RelationInfo> relations() {
    return ask(
        context -> {
          try (Snapshot snapshot = transactions.peek()) {
            return relations(snapshot.catalog(), () -> Figures.NONE, context.files()).all();
          }
        });
  }

  private CatalogRelations relations(
      Catalog catalog, Supplier<Figures> previous, FileAccess files) {
    return new CatalogRelations(
        catalog,
        SystemTables.all(database, catalog, files.settings(), previous),
        files,
        database.registrations());
  }

  /** Waits for work that does not count as a statement. */
  private <T> T ask(Function<StatementContext, T> question) {
    AtomicReference<@Nullable T> answer = new AtomicReference<>();
    Result result = new Result(Duration.ZERO);
    launch(result, context -> answer.set(question.apply(context)));
    result.await();
    return requireNonNull(answer.get());
  }

  /** The same on the caller's thread. */
  private <T> Optional<T> askHere(Function<StatementContext, Optional<T>> question) {
    AtomicReference<Optional<T>> answer = new AtomicReference<>(Optional.empty());
    Result result = new Result(Duration.ZERO);
    tryHere(
        result,
        context -> {
          answer.set(question.apply(context));
          return true;
        });
    result.await();
    return requireNonNull(answer.get());
  }

  /** A statement is listed before the test, so that closing either refuses it or finds it. */
  private Meter admit(Result result) {
    if (closed.get()) {
      TenonException refusal =
          new TenonException(SqlState.CONNECTION_CLOSED, "the connection is closed");
      end(result, refusal);
      throw refusal;
    }
    return new Meter(database.store().file().pageBytes(), result.feedback());
  }

  private Consumer<Worker> task(
      Result result, Meter meter, Pace pace, Consumer<StatementContext> work) {
    Settings current = settings.current();
    Supplier<Figures> previous = lastStatement;
    return worker -> {
      worker.checkCancelled();
      StatementContext context =
          new StatementContext(
              database.store(),
              database.budget(),
              database.planner(),
              current,
              catalog ->
                  relations(
                      catalog,
                      previous,
                      new FileAccess(
                          database.store(),
                          database.budget(),
                          current,
                          worker,
                          result.feedback(),
                          transactions.rejects(),
                          Arguments::typeNamed)),
              worker,
              meter,
              new StatementContext.Threads(database.threads(), result.cancellation(), pace),
              transactions);
      work.accept(context);
      transactions.storeSequences(context);
    };
  }

  private synchronized Meter launch(Result result, Consumer<StatementContext> work) {
    running.add(result);
    Meter meter = admit(result);
    Consumer<Worker> task = task(result, meter, Pace.ALL_WORKERS, work);
    try {
      database.threads().execute(() -> end(result, attempt(result, meter, task)));
    } catch (OutOfMemoryError noThread) {
      end(result, noThread);
    }
    return meter;
  }

  private @Nullable Throwable attempt(Result result, Meter meter, Consumer<Worker> task) {
    try {
      database.schedule(result.cancellation(), meter, task);
      return null;
    } catch (Throwable thrown) {
      return thrown;
    }
  }

  private void end(Result result, @Nullable Throwable failure) {
    TenonException explained = Failures.NO_ROOM_TO_EXPLAIN;
    try {
      explained = failure == null ? null : Failures.explain(failure);
    } finally {
      if (!running.isEmpty()) {
        running.remove(result);
      }
      result.end(explained);
    }
  }

  public boolean isClosed() {
    return closed.get();
  }

  /**
   * Stops this connection's statements, rolls back its transaction, and releases the database if no
   * other has it open. If a statement cannot stop soon, the rest is done once it has, by another
   * thread.
   */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    statements().forEach(Result::cancel);
    if (statementsStop()) {
      release();
      return;
    }
    Thread closer =
        new Thread(
            () -> {
              boolean stopped = false;
              while (!stopped) {
                stopped = statementsStop();
              }
              release();
            },
            "tenon-closer");
    closer.setDaemon(true);
    closer.start();
  }

  private Stream<Result> statements() {
    return Stream.concat(Stream.ofNullable(here), running.stream());
  }

  private boolean statementsStop() {
    long deadlineNanos = System.nanoTime() + Result.STOP_NANOS;
    return statements().allMatch(result -> result.stopBy(deadlineNanos));
  }

  private synchronized void release() {
    try {
      transactions.rollBack();
      if (settings.current().isGiven(Settings.TEMPORARY_SCHEMA)) {
        database.closeTemporarySchema(settings.current().get(Settings.TEMPORARY_SCHEMA));
      }
    } finally {
      release.run();
    }
  }
}
