package dev.tenon.storage.transaction;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.TenonException;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Compactor;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** What the transactions of one database share. docs/transactions.md tells how they work. */
public final class Coordinator {
  private static final long SEQUENCE_WAIT_MILLIS = 50;

  final Store store;
  final Compactor compactor;
  final LockTable locks = new LockTable();
  final CommitHistory history = new CommitHistory();

  /** The commit that each open transaction reads, if it has one. */
  private final Map<LockTable.Owner, Long> bases = new HashMap<>();

  /** The identity counters, by table, as open transactions have left them. */
  private final Map<LockTable.Owner, Map<String, Rules.Identity>> counters = new HashMap<>();

  private final Map<LockTable.Owner, Guard> guards = new ConcurrentHashMap<>();

  /** A transaction whose reads no commit may change, and the thread that began it. */
  private record Guard(ReadSet reads, Thread thread) {}

  public Coordinator(Store store) {
    this.store = store;
    this.compactor = new Compactor(store);
  }

  /** For the store's owner. */
  public Compactor compactor() {
    return compactor;
  }

  /** Begins a transaction of any number of statements. */
  public Transaction begin(Isolation isolation) {
    return new Transaction(this, isolation, false);
  }

  /** Begins a transaction that commits with its one statement. */
  public Transaction beginAutoCommit(Isolation isolation) {
    return new Transaction(this, isolation, true);
  }

  /**
   * Commits the positions of sequences that have passed those stored. It never waits for long: if
   * another transaction is in the way, the next commit stores them.
   */
  public void storeSequences(Caller caller) {
    if (store.head().catalog().sequences().values().stream().allMatch(Sequence::isStored)) {
      return;
    }
    LockTable.Owner owner = new LockTable.Owner();
    owner.rank = LockTable.Rank.RESTARTABLE;
    long commit;
    try {
      if (!locks.tryLock(owner, Resource.DATABASE, LockMode.SHARED)) {
        return;
      }
      locks.lock(owner, Resource.COMMITS, LockMode.EXCLUSIVE, SEQUENCE_WAIT_MILLIS, () -> {});
      try (WriteTransaction positions = store.beginWrite(caller.worker(), caller.io())) {
        Upkeep.commit(caller.worker(), positions, caller.syncsCommits());
        commit = positions.version().commit();
      }
    } catch (TenonException leftToTheNextCommit) {
      return;
    } finally {
      locks.unlockAll(owner);
    }
    store.awaitVisible(commit);
  }

  /** Takes a first snapshot, and keeps the history of all that follows it. */
  synchronized Snapshot open(LockTable.Owner owner, Supplier<Snapshot> source) {
    Snapshot snapshot = source.get();
    moved(owner, snapshot.version());
    return snapshot;
  }

  synchronized void moved(LockTable.Owner owner, Version base) {
    bases.put(owner, base.commit());
  }

  /** The most heap that one transaction's footprints may take before it must write alone. */
  long footprintLimitBytes() {
    return store.pendingLimitBytes() / 4;
  }

  synchronized Rules.Identity advance(
      LockTable.Owner owner, String table, Rules.Identity own, UnaryOperator<Rules.Identity> take) {
    Table committed = store.head().catalog().tables().get(table);
    Rules.Identity counter = own.orFurther(committed == null ? null : committed.rules().identity());
    for (Map<String, Rules.Identity> taken : counters.values()) {
      counter = counter.orFurther(taken.get(table));
    }
    counter = take.apply(counter);
    counters.computeIfAbsent(owner, any -> new HashMap<>()).put(table, counter);
    return counter;
  }

  /** Gives back the identity values that a transaction took after a state of its own. */
  synchronized void rollBackCounters(LockTable.Owner owner, Catalog state) {
    Map<String, Rules.Identity> taken = counters.get(owner);
    if (taken != null) {
      taken.replaceAll((table, counter) -> requireNonNull(state.table(table).rules().identity()));
    }
  }

  /**
   * Waits until no other transaction is guarded, and then guards one's reads. Two that are guarded
   * could deadlock, which is why they take turns. But a thread that waited for a transaction of its
   * own would wait for good, so a nested one shares the turn.
   */
  void guard(LockTable.Owner owner, ReadSet reads, Caller caller) {
    boolean nested =
        guards.entrySet().stream()
            .anyMatch(
                other ->
                    other.getValue().thread.equals(caller.thread())
                        && locks.tryJoin(owner, Resource.TURN, other.getKey()));
    if (!nested) {
      locks.lock(
          owner,
          Resource.TURN,
          LockMode.EXCLUSIVE,
          caller.lockTimeoutMillis(),
          caller.worker()::checkCancelled);
      checkState(locks.tryLock(owner, Resource.TURN, LockMode.SHARED));
      locks.unlock(owner, Resource.TURN, LockMode.EXCLUSIVE);
    }
    guards.put(owner, new Guard(reads, caller.thread()));
  }

  /** Whether one transaction's changes would change what another, which is guarded, has read. */
  boolean disturbsGuarded(LockTable.Owner owner, Catalog catalog, List<Footprint> statements) {
    for (Map.Entry<LockTable.Owner, Guard> other : guards.entrySet()) {
      if (other.getKey() != owner
          && CommitHistory.findChangedRead(catalog, statements, other.getValue().reads)
              .isPresent()) {
        return true;
      }
    }
    return false;
  }

  /** Forgets a transaction, and frees its locks. */
  void end(LockTable.Owner owner) {
    guards.remove(owner);
    synchronized (this) {
      bases.remove(owner);
      counters.remove(owner);
      long seenByAll = store.visibleCommit();
      for (long base : bases.values()) {
        seenByAll = Math.min(seenByAll, base);
      }
      history.forget(seenByAll, store.pendingLimitBytes());
    }
    locks.unlockAll(owner);
  }
}
