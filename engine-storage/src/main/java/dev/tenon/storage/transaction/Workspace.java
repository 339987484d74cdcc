package dev.tenon.storage.transaction;

import static java.util.Objects.requireNonNull;

import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One transaction's view of the database: the commit that it stands on, and its own changes. These
 * are a draft in memory, which can be moved onto a later commit, until it takes the store.
 */
final class Workspace {
  /** A draft that has cost this many replayed rows is cheaper to finish alone. */
  private static final long MAX_REPLAYED_ROWS = 1 << 18;

  private final Coordinator shared;
  private final Store store;
  private final LockTable.Owner owner;
  private final RemovedRows removed;
  private final List<Footprint> statements = new ArrayList<>();

  /** For each savepoint, how many statements came before it. The draft has a mark for each. */
  private final List<Integer> savepoints = new ArrayList<>();

  private volatile @Nullable Snapshot base;
  private @Nullable WriteTransaction draft;
  private volatile boolean alone;
  private long footprintBytes;
  private long replayedRows;

  Workspace(Coordinator shared, LockTable.Owner owner) {
    this.shared = shared;
    this.store = shared.store;
    this.owner = owner;
    this.removed = new RemovedRows(store);
  }

  boolean hasBase() {
    return base != null;
  }

  Version base() {
    return requireNonNull(base).version();
  }

  /** Whether it has the database to itself, and so may write pages and definitions. */
  boolean isAlone() {
    return alone;
  }

  Version ownOrHead() {
    WriteTransaction own = alone ? draft : null;
    return own == null ? store.head() : own.version();
  }

  boolean hasChanges() {
    return draft != null && draft.hasChanges();
  }

  boolean isCostlyToMove() {
    return replayedRows > MAX_REPLAYED_ROWS;
  }

  /** Stands on a commit from now on, and replays its changes there. */
  void moveTo(Supplier<Snapshot> source) {
    Snapshot old = base;
    if (old == null) {
      base = shared.open(owner, source);
      return;
    } else if (store.head().commit() == old.version().commit()) {
      return;
    }
    try (Snapshot newer = source.get()) {
      long from = old.version().commit();
      long to = newer.version().commit();
      if (draft != null) {
        replayedRows +=
            draft.rebase(
                newer.version(), (table, id) -> shared.history.renumber(table, id, from, to));
      }
      base = newer.copy();
      shared.moved(owner, newer.version());
      old.close();
    }
  }

  /** The state with its changes so far. */
  Snapshot snapshot() {
    if (draft == null) {
      return requireNonNull(base).copy();
    }
    return alone ? draft.snapshot() : requireNonNull(base).showing(draft.version());
  }

  WriteTransaction draft(Caller caller) {
    if (draft == null) {
      draft = store.beginDraft(base(), caller.io(), this::tryGoAlone);
      for (int i = 0; i < savepoints.size(); i++) {
        draft.mark();
      }
    }
    draft.countIn(caller.io());
    return draft;
  }

  /** Takes the database in the midst of a statement, if no one else writes or has committed. */
  private boolean tryGoAlone() {
    if (shared.locks.tryLock(owner, Resource.DATABASE, LockMode.EXCLUSIVE)
        && store.head().commit() == base().commit()) {
      goAlone();
    }
    return alone;
  }

  /** Takes the store, for a transaction that holds the database's lock and stands on its head. */
  void goAlone() {
    takeStore();
    alone = true;
    statements.clear();
    savepoints.replaceAll(count -> 0);
  }

  /** Its base need no longer be kept, since only the store's owner frees pages. */
  private void takeStore() {
    requireNonNull(draft).takeStore();
    requireNonNull(base).close();
  }

  /** What the draft has changed since a state. Null if that is too much, and it has gone alone. */
  @Nullable Footprint footprintSince(Catalog before, Caller caller) {
    WriteTransaction changes = requireNonNull(draft);
    Footprint footprint =
        alone
            ? null
            : Footprint.between(
                removed,
                caller,
                before,
                changes.catalog(),
                shared.footprintLimitBytes() - footprintBytes);
    if (footprint == null) {
      changes.requireStore();
    }
    return footprint;
  }

  void keep(Footprint statement) {
    if (!statement.rows.isEmpty()) {
      statements.add(statement);
      footprintBytes += statement.bytes();
    }
  }

  boolean disturbsGuarded() {
    return !alone && shared.disturbsGuarded(owner, base().catalog(), statements);
  }

  void save() {
    savepoints.add(statements.size());
    if (draft != null) {
      draft.mark();
    }
  }

  /** Forgets the savepoint at a position, and those after it. */
  void release(int position) {
    savepoints.subList(position, savepoints.size()).clear();
    if (draft != null) {
      draft.release(position + 1);
    }
  }

  /** The same, undoing what followed it. */
  void rollBackTo(int position) {
    List<Footprint> undone = statements.subList(savepoints.get(position), statements.size());
    undone.forEach(statement -> footprintBytes -= statement.bytes());
    undone.clear();
    savepoints.subList(position, savepoints.size()).clear();
    if (draft != null) {
      undo(position + 1);
    }
  }

  /** Goes back to a mark of the draft. */
  void undo(int mark) {
    requireNonNull(draft).rollBack(mark);
    if (!alone) {
      shared.rollBackCounters(owner, draft.catalog());
    }
  }

  /** Commits on the head, which no one else may move meanwhile. The sync is left to the caller. */
  void commit(Caller caller) {
    if (!alone) {
      moveTo(store::headSnapshot);
      takeStore();
    }
    WriteTransaction changes = draft(caller);
    long number = changes.version().commit() + 1;
    Catalog before = changes.base().catalog();
    List<String> changed = changes.changedTables();
    try {
      for (String table : changed) {
        Upkeep.compactIfWasteful(caller.worker(), changes, table)
            .ifPresent(ids -> shared.history.addRewrite(number, table, ids));
      }
      Upkeep.boundMemory(caller.worker(), changes);
      Upkeep.commit(caller.worker(), changes, caller.syncsCommits());
      shared.history.add(number, List.copyOf(statements));
      shared.compactor.step(caller.worker(), changes, before, changed, shared.history::addRewrite);
    } finally {
      shared.history.retractRewritesAfter(store.head().commit());
    }
  }

  /** Drops all but the savepoints, and returns the newest commit that it saw or made. */
  long discard() {
    Snapshot old = base;
    WriteTransaction changes = draft;
    long newest = old == null ? 0 : old.version().commit();
    if (changes != null && changes.version().commit() > newest) {
      newest = changes.version().commit();
      if (alone) {
        shared.compactor.noteReplaced(changes.replacedTables());
        shared.history.addWhole(
            newest, base().catalog(), store.head().catalog(), changes.replacedTables());
      }
    }
    base = null;
    draft = null;
    alone = false;
    statements.clear();
    footprintBytes = 0;
    if (old != null) {
      old.close();
    }
    if (changes != null) {
      changes.close();
    }
    return newest;
  }
}
