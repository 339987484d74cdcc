package dev.tenon.sql.statement;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.expression.Sequences;
import dev.tenon.sql.format.file.Rejects;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.transaction.Caller;
import dev.tenon.storage.transaction.Coordinator;
import dev.tenon.storage.transaction.IdentityCounters;
import dev.tenon.storage.transaction.Isolation;
import dev.tenon.storage.transaction.ReadSet;
import dev.tenon.storage.transaction.RowLocks;
import dev.tenon.storage.transaction.Transaction;
import dev.tenon.storage.upkeep.Compactor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** One connection's transaction: how it begins and ends, its level, and its savepoints' names. */
public final class Transactions {
  private final Store store;
  private final Coordinator coordinator;
  private final List<String> savepoints = new ArrayList<>();
  private final Set<String> droppedOnCommit = ConcurrentHashMap.newKeySet();
  private final SessionSequences sequences;
  private final Rejects rejects = new Rejects();
  private volatile boolean autoCommit = true;
  private volatile boolean readOnly;
  private volatile boolean begun;
  private volatile Thread callingThread = Thread.currentThread();

  /** The level that BEGIN or SET TRANSACTION has chosen for this transaction. */
  private volatile @Nullable Isolation chosenLevel;

  private volatile boolean begunReadOnly;

  /** Whether a deadlock has undone the transaction, and its application has yet to end it. */
  private boolean aborted;

  /** What undoes each SET LOCAL. */
  private final List<Runnable> atEnd = new ArrayList<>();

  /** Null until a statement needs it. A query that commits by itself needs none. */
  private volatile @Nullable Transaction current;

  public Transactions(Store store, Coordinator coordinator) {
    this.store = store;
    this.coordinator = coordinator;
    this.sequences = new SessionSequences(this::definitions, this::checkNotReadOnly);
  }

  public boolean isAutoCommit() {
    return autoCommit;
  }

  /** The caller must first end any transaction. */
  public void setAutoCommit(boolean value) {
    autoCommit = value;
  }

  /** Chooses whether this connection's changes are refused. */
  public void setReadOnly(boolean value) {
    readOnly = value;
  }

  /** Notes that the next statement comes from the current thread. */
  public void noteCallingThread() {
    callingThread = Thread.currentThread();
  }

  /** Whether statements wait for a COMMIT. */
  public boolean isOpen() {
    return begun || !autoCommit;
  }

  /** Whether a transaction has been begun, or has read or written. */
  public synchronized boolean hasStarted() {
    return begun || aborted || current != null || !savepoints.isEmpty();
  }

  /** The level of the transaction that is open, or else of the next. */
  public Isolation isolation(Settings settings) {
    Transaction open = current;
    Isolation chosen = chosenLevel;
    if (open != null) {
      return open.isolation();
    }
    return chosen == null ? Isolation.named(settings.get(Settings.ISOLATION)) : chosen;
  }

  /** What a statement reads. It must be closed when the statement ends. */
  public synchronized Snapshot read(StatementContext context) {
    return isOpen()
        ? work(context, transaction -> transaction.read(caller(context)))
        : store.snapshot();
  }

  /** The same, without fixing the state that the transaction will read. */
  public synchronized Snapshot peek() {
    Transaction open = current;
    return open == null ? store.snapshot() : open.peek();
  }

  /** For a statement that has the database to itself. */
  public Compactor compactor() {
    return coordinator.compactor();
  }

  Sequences sequences(Settings settings) {
    return sequences.under(settings);
  }

  /** Like the sequences' last values, they belong to the connection and outlast a rollback. */
  public Rejects rejects() {
    return rejects;
  }

  /**
   * Says whether a temporary table that has just been made is to go when the transaction commits.
   */
  void setDropsOnCommit(String table, boolean drops) {
    if (drops) {
      droppedOnCommit.add(table);
    } else {
      droppedOnCommit.remove(table);
    }
  }

  /** For a statement's workers, which must not wait for the statement. */
  public Catalog definitions() {
    Transaction open = current;
    return (open == null ? store.head() : open.newestDefinitions()).catalog();
  }

  /**
   * Called after each statement: stores the sequences that it moved, once no transaction is open.
   */
  public void storeSequences(StatementContext context) {
    if (current == null && sequences.pollMoved()) {
      context.onDevices(List.of(), placed -> coordinator.storeSequences(caller(placed)));
    }
  }

  ReadSet reads() {
    Transaction open = current;
    return open == null ? ReadSet.IGNORED : open.reads();
  }

  IdentityCounters counters() {
    Transaction open = current;
    return open == null ? IdentityCounters.UNSHARED : open.counters();
  }

  /** See {@link Transaction#write}. Outside a transaction the change is committed. */
  synchronized <T> T write(
      StatementContext context, boolean alone, Function<WriteTransaction, T> change) {
    checkWritable(context);
    return work(context, transaction -> transaction.write(caller(context), alone, change));
  }

  synchronized <T> T lockRows(
      StatementContext context, RowLocks.Waiting waiting, BiFunction<Version, RowLocks, T> query) {
    checkWritable(context);
    return work(context, transaction -> transaction.lockRows(caller(context), waiting, query));
  }

  public synchronized void lockTables(StatementContext context, SqlStatement.LockTables statement) {
    requireOpen("LOCK TABLE");
    checkWritable(context);
    for (SqlIdentifier name : statement.tables()) {
      String table;
      try (Snapshot snapshot = peek()) {
        table = context.path().table(snapshot.catalog(), name).name();
      }
      work(
          context,
          transaction -> {
            transaction.lockTable(caller(context), table, statement.mode(), statement.waits());
            return table;
          });
    }
  }

  private <T> T work(StatementContext context, Function<Transaction, T> work) {
    refuseIfAborted();
    Transaction transaction = current;
    if (transaction == null) {
      Isolation level = isolation(context.settings());
      transaction = isOpen() ? coordinator.begin(level) : coordinator.beginAutoCommit(level);
      for (int i = 0; i < savepoints.size(); i++) {
        transaction.save();
      }
      current = transaction;
    }
    try {
      return work.apply(transaction);
    } catch (TenonException failure) {
      if (failure.state() == SqlState.DEADLOCK) {
        // The others in the deadlock go on at once, without waiting for the application.
        aborted = true;
        closeCurrent();
      }
      throw failure;
    } finally {
      if (!isOpen()) {
        rollBack();
      }
    }
  }

  private Caller caller(StatementContext context) {
    Settings settings = context.settings();
    return new Caller(
        context.worker(),
        context.meter().io(),
        callingThread,
        settings.get(Settings.LOCK_TIMEOUT),
        settings.get(Settings.SYNC_COMMITS));
  }

  private void checkWritable(StatementContext context) {
    if (context.settings().get(Settings.READ_ONLY)) {
      throw new TenonException(SqlState.READ_ONLY, "the database was opened with read_only=on");
    }
    checkNotReadOnly();
  }

  private void checkNotReadOnly() {
    store.checkWritable();
    if (readOnly || begunReadOnly) {
      throw new TenonException(
          SqlState.READ_ONLY, "the " + (readOnly ? "connection" : "transaction") + " is read-only");
    }
  }

  private void refuseIfAborted() {
    if (aborted) {
      throw new TenonException(
          SqlState.FAILED_TRANSACTION,
          "a deadlock has undone this transaction; roll back, and try it again");
    }
  }

  private void requireOpen(String what) {
    if (!isOpen()) {
      throw new TenonException(
          SqlState.NO_TRANSACTION, what + " needs a transaction; BEGIN one first");
    }
  }

  public synchronized void control(StatementContext context, SqlStatement.Control statement) {
    switch (statement.action()) {
      case BEGIN -> {
        if (begun) {
          throw new TenonException(
              SqlState.ACTIVE_TRANSACTION,
              "a transaction is already open; use SAVEPOINT to nest one");
        }
        choose(statement);
        begun = true;
      }
      case SET_MODES -> {
        requireOpen("SET TRANSACTION");
        choose(statement);
      }
      case COMMIT -> commit(context);
      case ROLLBACK -> rollBack();
      case SAVEPOINT -> save(statement.savepoint());
      case RELEASE -> forget(statement.savepoint(), Transaction::release);
      case ROLLBACK_TO -> {
        forget(statement.savepoint(), Transaction::rollBackTo);
        save(statement.savepoint());
      }
    }
  }

  private void choose(SqlStatement.Control modes) {
    Transaction open = current;
    Isolation level = modes.isolation();
    if (level != null) {
      if (open != null
          && open.isolation() != level
          && modes.action() == SqlStatement.Control.Action.SET_MODES) {
        throw new TenonException(
            SqlState.ACTIVE_TRANSACTION,
            "an isolation level must be set before the transaction's first query or change");
      }
      chosenLevel = level;
    }
    if (modes.readOnly() != null) {
      begunReadOnly = modes.readOnly();
    }
  }

  private void save(String name) {
    requireOpen("a savepoint");
    refuseIfAborted();
    savepoints.add(name);
    Transaction open = current;
    if (open != null) {
      open.save();
    }
  }

  private void forget(String name, ObjIntConsumer<Transaction> how) {
    refuseIfAborted();
    int position = savepoints.lastIndexOf(name);
    if (position < 0) {
      throw new TenonException(SqlState.UNDEFINED_SAVEPOINT, "there is no savepoint " + name);
    }
    savepoints.subList(position, savepoints.size()).clear();
    Transaction open = current;
    if (open != null) {
      how.accept(open, position);
    }
  }

  /** A commit that fails ends the transaction too. */
  private void commit(StatementContext context) {
    try {
      refuseIfAborted();
      Transaction open = current;
      if (open != null) {
        if (!droppedOnCommit.isEmpty()) {
          open.write(
              caller(context),
              true,
              changes -> TemporaryTables.drop(changes, droppedOnCommit::contains));
        }
        open.commit(caller(context));
      }
    } finally {
      rollBack();
    }
  }

  /** Ends the transaction, and discards what it has not committed. */
  public synchronized void rollBack() {
    begun = false;
    begunReadOnly = false;
    aborted = false;
    chosenLevel = null;
    savepoints.clear();
    droppedOnCommit.clear();
    atEnd.forEach(Runnable::run);
    atEnd.clear();
    closeCurrent();
  }

  /** Has something done when the open transaction ends, in whichever way. */
  public synchronized void whenEnded(String statement, Runnable action) {
    requireOpen(statement);
    atEnd.add(action);
  }

  private void closeCurrent() {
    Transaction open = current;
    current = null;
    if (open != null) {
      open.close();
    }
  }
}
