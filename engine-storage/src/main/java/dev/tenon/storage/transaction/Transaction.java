package dev.tenon.storage.transaction;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One transaction, for one thread at a time. Closing it discards what it has not committed.
 *
 * <p>A statement that writes runs on a private draft, and takes no lock while it runs. Its {@link
 * Footprint} then says which locks it needs. If one is taken, the statement is undone, waits for
 * the lock, and runs again. With all of them held, the {@link CommitHistory} tells whether a commit
 * that the draft has not seen touched the same rows or keys.
 *
 * <p>Serialisable transactions are ordered by their commits, so what each has read must still be
 * true when it commits. One that began by reading checks that, and may fail. One that began by
 * writing is guarded instead: a commit that would change its reads waits until it has ended.
 */
public final class Transaction implements AutoCloseable {
  /** However short the lock_timeout, a commit outwaits another's checkpoint. */
  private static final long MIN_COMMIT_WAIT_MILLIS = 10_000;

  private final Coordinator shared;
  private final Store store;
  private final LockTable locks;
  private final LockTable.Owner owner = new LockTable.Owner();
  private final Workspace workspace;
  private final Isolation isolation;
  private final boolean autoCommit;
  private final ReadSet reads;
  private final List<Long> savepointLocks = new ArrayList<>();

  /** The guarded statements that are running, and so share {@link Resource#COMMITS}. */
  private final AtomicInteger running = new AtomicInteger();

  private volatile ReadSet statementReads;
  private boolean started;
  private boolean guarded;
  private boolean holdsLocks;

  /** Ends one run of a statement, which is to run again after a wait. */
  private static final class Rerun extends RuntimeException {
    private static final long serialVersionUID = 1;
    final transient Runnable first;

    Rerun(Runnable first) {
      super(null, null, false, false);
      this.first = first;
    }
  }

  /**
   * What a statement does.
   *
   * @param waiting how it waits for rows that it only locks; null if it changes the database
   * @param alone whether it is known to need the database to itself
   */
  private record Task<T>(
      RowLocks.@Nullable Waiting waiting,
      boolean alone,
      BiFunction<WriteTransaction, RowLocks, T> work) {}

  Transaction(Coordinator shared, Isolation isolation, boolean autoCommit) {
    this.shared = shared;
    this.store = shared.store;
    this.locks = shared.locks;
    this.workspace = new Workspace(shared, owner);
    this.isolation = isolation;
    this.autoCommit = autoCommit;
    this.reads =
        autoCommit || isolation == Isolation.READ_COMMITTED ? ReadSet.IGNORED : new ReadSet();
    this.statementReads = reads;
  }

  public Isolation isolation() {
    return isolation;
  }

  /** Where the statement that is starting must note what it reads. */
  public ReadSet reads() {
    return workspace.isAlone() ? ReadSet.IGNORED : statementReads;
  }

  public IdentityCounters counters() {
    return (table, own, take) ->
        workspace.isAlone() ? take.apply(own) : shared.advance(owner, table, own, take);
  }

  /** What a query reads. It must be closed when the query ends. */
  public Snapshot read(Caller caller) {
    started = true;
    if (workspace.isAlone()) {
      return workspace.snapshot();
    } else if (guarded) {
      holdCommits(caller);
      try {
        workspace.moveTo(this::newest);
        return workspace.snapshot().onClose(this::allowCommits);
      } catch (RuntimeException | Error failure) {
        allowCommits();
        throw failure;
      }
    } else if (isolation == Isolation.READ_COMMITTED && !workspace.hasBase()) {
      return newest();
    } else if (isolation == Isolation.READ_COMMITTED || !workspace.hasBase()) {
      workspace.moveTo(this::newest);
    }
    return workspace.snapshot();
  }

  /** The definitions that its next statement would see. This fixes no snapshot. */
  public Snapshot peek() {
    return workspace.hasBase() ? workspace.snapshot() : store.snapshot();
  }

  /**
   * The state whose sequences count: its own only if it can have changed them. Any thread may ask.
   */
  public Version newestDefinitions() {
    return workspace.ownOrHead();
  }

  /** Locks are freed before their commit is synced, so whoever takes one must see such commits. */
  private Snapshot newest() {
    return holdsLocks ? store.headSnapshot() : store.snapshot();
  }

  /**
   * Makes a change, which undoes itself if it fails, and may be run several times.
   *
   * @param alone whether it needs the database to itself, as a definition does
   */
  public <T> T write(Caller caller, boolean alone, Function<WriteTransaction, T> change) {
    return run(caller, new Task<>(null, alone, (draft, rows) -> change.apply(draft)));
  }

  /** Runs a query that locks the rows that it finds, perhaps several times. */
  public <T> T lockRows(
      Caller caller, RowLocks.Waiting waiting, BiFunction<Version, RowLocks, T> query) {
    return run(
        caller, new Task<>(waiting, false, (draft, rows) -> query.apply(draft.version(), rows)));
  }

  /** Locks a table until the transaction ends. This fixes no snapshot. */
  public void lockTable(Caller caller, String table, LockMode mode, boolean waits) {
    store.checkWritable();
    owner.rank = rank(false);
    lock(caller, Resource.DATABASE, LockMode.SHARED, waits);
    lock(caller, Resource.table(table), mode, waits);
  }

  private LockTable.Rank rank(boolean restartable) {
    if (guarded) {
      return LockTable.Rank.GUARDED;
    }
    return restartable ? LockTable.Rank.RESTARTABLE : LockTable.Rank.ORDINARY;
  }

  private <T> T run(Caller caller, Task<T> task) {
    store.checkWritable();
    boolean first = !started;
    boolean restartable = first && !holdsLocks;
    if (first
        && !guarded
        && !autoCommit
        && task.waiting == null
        && isolation == Isolation.SERIALIZABLE) {
      shared.guard(owner, reads, caller);
      guarded = true;
    }
    owner.rank = rank(restartable);
    // Nothing has been seen of a first statement's snapshot, so it may be exchanged for a later
    // one.
    boolean follows =
        guarded
            || autoCommit
            || isolation == Isolation.READ_COMMITTED
            || (first && isolation == Isolation.SERIALIZABLE);
    boolean alone = task.alone || workspace.isCostlyToMove();
    long lockMark = locks.mark();
    Runnable wait = () -> {};
    while (true) {
      try {
        wait.run();
        caller.worker().checkCancelled();
        return attempt(caller, task, alone, follows);
      } catch (Rerun rerun) {
        wait = rerun.first;
      } catch (WriteTransaction.StoreNeeded needed) {
        alone = true;
        wait = restartable ? this::startOver : () -> {};
      } catch (RuntimeException | Error failure) {
        if (!restartable || guarded || !isDeadlock(failure)) {
          locks.unlockDataSince(owner, lockMark);
          throw failure;
        }
        wait = this::startOver;
      }
    }
  }

  /** Gives up all that a first statement has taken, apart from the turn of a guarded one. */
  private void startOver() {
    workspace.discard();
    locks.unlockDataSince(owner, 0);
    locks.unlock(owner, Resource.DATABASE, LockMode.SHARED);
    locks.unlock(owner, Resource.TURN, LockMode.EXCLUSIVE);
  }

  private static boolean isDeadlock(Throwable failure) {
    return failure instanceof TenonException known && known.state() == SqlState.DEADLOCK;
  }

  private <T> T attempt(Caller caller, Task<T> task, boolean alone, boolean follows) {
    lock(
        caller,
        Resource.DATABASE,
        alone ? LockMode.EXCLUSIVE : LockMode.SHARED,
        task.waiting != RowLocks.Waiting.NOWAIT);
    if (guarded) {
      holdCommits(caller);
    } else if (autoCommit && isolation == Isolation.SERIALIZABLE) {
      // With no commit between its reads and its own, they need not be noted or checked.
      lockCommits(caller, LockMode.EXCLUSIVE);
    }
    try {
      if (!workspace.isAlone()) {
        prepare(caller, task.waiting == null, alone, follows);
      }
      T result = apply(caller, task, follows);
      if (autoCommit && !tryCommit(caller)) {
        throw new Rerun(
            () -> {
              startOver();
              lock(caller, Resource.TURN, LockMode.EXCLUSIVE, true);
            });
      }
      return result;
    } finally {
      if (guarded) {
        allowCommits();
      } else if (autoCommit) {
        // After a failed commit it still owns the store, which the next commit will wait for.
        locks.unlock(owner, Resource.COMMITS, LockMode.EXCLUSIVE);
      }
    }
  }

  /** Puts the workspace on the commit that a statement is to change. */
  private void prepare(Caller caller, boolean changes, boolean alone, boolean follows) {
    boolean checks =
        alone || (changes && isolation == Isolation.SERIALIZABLE && !workspace.hasChanges());
    if (checks && !follows && workspace.hasBase()) {
      checkReads();
    }
    if (follows || alone || !workspace.hasBase()) {
      workspace.moveTo(this::newest);
    }
    if (alone) {
      workspace.draft(caller);
      workspace.goAlone();
    }
  }

  private <T> T apply(Caller caller, Task<T> task, boolean follows) {
    WriteTransaction draft = workspace.draft(caller);
    Catalog before = draft.catalog();
    RowLocks rows =
        new RowLocks(
            shared,
            owner,
            caller,
            before,
            task.waiting == null ? RowLocks.Waiting.WAIT : task.waiting);
    // Rows that were skipped for their locks make no consistent view, so such reads are not kept.
    ReadSet own =
        reads.isKept() && task.waiting != RowLocks.Waiting.SKIP_LOCKED
            ? new ReadSet()
            : ReadSet.IGNORED;
    statementReads = own;
    int mark = draft.mark();
    try {
      T result = task.work.apply(draft, rows);
      Footprint footprint = workspace.footprintSince(before, caller);
      if (footprint != null) {
        footprint
            .rows
            .keySet()
            .forEach(table -> rows.wanted.put(Resource.table(table), LockMode.INTENTION_EXCLUSIVE));
        footprint.claims.forEach((resource, use) -> rows.wanted.put(resource, use.mode()));
        lockOrRerun(caller, rows.wanted, task.waiting != RowLocks.Waiting.NOWAIT);
        checkHistory(rows.wanted, footprint, own, follows);
        workspace.keep(footprint);
      }
      draft.release(mark);
      finishStatement(own);
      return result;
    } catch (RuntimeException | Error failure) {
      if (failure instanceof TenonException shown) {
        noteCause(shown.state(), before, draft.catalog(), own);
        finishStatement(own);
      }
      workspace.undo(mark);
      throw failure;
    } finally {
      statementReads = reads;
    }
  }

  private void finishStatement(ReadSet own) {
    started = true;
    reads.addAll(own);
  }

  /** A broken key tells the application of rows that no query read. */
  @SuppressWarnings("ReferenceEquality") // A table that did not change is the same object.
  private static void noteCause(SqlState state, Catalog before, Catalog failed, ReadSet reads) {
    for (Table table : failed.tables().values()) {
      if (state == SqlState.FOREIGN_KEY_VIOLATION
          || (state == SqlState.UNIQUE_VIOLATION && before.tables().get(table.name()) != table)) {
        reads.addWhole(table.name());
      }
    }
  }

  private void lockOrRerun(Caller caller, Map<Resource, LockMode> wanted, boolean waits) {
    for (Map.Entry<Resource, LockMode> lock : wanted.entrySet()) {
      if (!locks.tryLock(owner, lock.getKey(), lock.getValue())) {
        throw new Rerun(
            () -> wanted.forEach((resource, mode) -> lock(caller, resource, mode, waits)));
      }
    }
  }

  private void checkHistory(
      Map<Resource, LockMode> held, Footprint footprint, ReadSet own, boolean follows) {
    Version base = workspace.base();
    if (base.commit() == store.head().commit()) {
      return;
    }
    for (Map.Entry<Resource, LockMode> lock : held.entrySet()) {
      Resource resource = lock.getKey();
      if (!shared.history.clashes(base.commit(), resource, lock.getValue())) {
        continue;
      } else if (follows) {
        throw new Rerun(() -> {});
      } else if (isolation == Isolation.REPEATABLE_READ
          && footprint.claims.get(resource) == Footprint.Use.ADDED
          && shared.history.wasAdded(base.commit(), resource)
          && shared.history.findChangedRead(base, own).isEmpty()) {
        throw new TenonException(
            SqlState.UNIQUE_VIOLATION,
            "duplicate key: another transaction has committed "
                + resource.label()
                + " that this statement would add");
      }
      throw serializationFailure("changed " + resource.label() + " since this one first read");
    }
  }

  private void checkReads() {
    Optional<String> table = shared.history.findChangedRead(workspace.base(), reads);
    if (table.isPresent()) {
      throw serializationFailure("changed what this one read of table " + table.get());
    }
  }

  private static TenonException serializationFailure(String what) {
    return new TenonException(
        SqlState.SERIALIZATION_FAILURE,
        "another transaction has " + what + "; roll back, and try it again");
  }

  private void lock(Caller caller, Resource resource, LockMode mode, boolean waits) {
    if (waits) {
      locks.lock(
          owner, resource, mode, caller.lockTimeoutMillis(), caller.worker()::checkCancelled);
    } else if (!locks.tryLock(owner, resource, mode)) {
      throw RowLocks.refusal(resource);
    }
    holdsLocks = true;
  }

  private void lockCommits(Caller caller, LockMode mode) {
    locks.lock(
        owner,
        Resource.COMMITS,
        mode,
        Math.max(MIN_COMMIT_WAIT_MILLIS, caller.lockTimeoutMillis()),
        caller.worker()::checkCancelled);
  }

  /** Keeps commits out while a guarded statement runs, since what it will read is not yet known. */
  private void holdCommits(Caller caller) {
    synchronized (running) {
      lockCommits(caller, LockMode.SHARED);
      running.incrementAndGet();
    }
  }

  private void allowCommits() {
    synchronized (running) {
      if (running.decrementAndGet() == 0) {
        locks.unlock(owner, Resource.COMMITS, LockMode.SHARED);
      }
    }
  }

  /** Commits and ends the transaction. It must be closed even so, and above all if this fails. */
  public void commit(Caller caller) {
    owner.rank = rank(false);
    try {
      while (!tryCommit(caller)) {
        lock(caller, Resource.TURN, LockMode.EXCLUSIVE, true);
      }
    } catch (TenonException failure) {
      throw isDeadlock(failure)
          ? serializationFailure("read what this one changed, and must change it too")
          : failure;
    }
  }

  /** Returns false, having changed nothing, if a guarded transaction must end first. */
  private boolean tryCommit(Caller caller) {
    if (!workspace.hasChanges()) {
      return true;
    }
    lockCommits(caller, LockMode.EXCLUSIVE);
    if (isolation == Isolation.SERIALIZABLE && !guarded && !autoCommit && !workspace.isAlone()) {
      checkReads();
    }
    if (workspace.disturbsGuarded()) {
      locks.unlock(owner, Resource.COMMITS, LockMode.EXCLUSIVE);
      return false;
    }
    workspace.commit(caller);
    long commit = end();
    if (caller.syncsCommits()) {
      store.sync(commit);
    }
    return true;
  }

  public void save() {
    savepointLocks.add(locks.mark());
    workspace.save();
  }

  /** Forgets the savepoint at a position, and those after it. */
  public void release(int position) {
    savepointLocks.subList(position, savepointLocks.size()).clear();
    workspace.release(position);
  }

  /** The same, undoing the changes and freeing the locks that followed it. */
  public void rollBackTo(int position) {
    workspace.rollBackTo(position);
    locks.unlockDataSince(owner, savepointLocks.get(position));
    savepointLocks.subList(position, savepointLocks.size()).clear();
  }

  private long end() {
    try {
      return workspace.discard();
    } finally {
      shared.end(owner);
    }
  }

  /** What this transaction has seen must not vanish from the connection's next one. */
  @Override
  public void close() {
    store.awaitVisible(end());
  }
}
