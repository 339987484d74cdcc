package dev.tenon.storage.upkeep;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Has each commit do a step of the {@link Compaction} of a table that is too large to rewrite at
 * once. Only the store's owner calls it.
 */
public final class Compactor {
  /** A commit does this many times the work of its own rows, so that the copy gains on them. */
  private static final int PACE = 4;

  private final Store store;
  private @Nullable Compaction running;

  /** For each table whose compaction has failed, the count of dead rows at which to try again. */
  private final Map<String, Long> postponed = new HashMap<>();

  /** Is told of a table's new ids, before the commit that gives them can be seen. */
  public interface Listener {
    void renumbered(long commit, String table, Renumbering ids);
  }

  public Compactor(Store store) {
    this.store = store;
  }

  /**
   * Does a step after a commit, in the same transaction. A failure ends only the compaction.
   *
   * @param before what the commit was made on
   */
  public void step(
      Worker worker,
      WriteTransaction transaction,
      Catalog before,
      List<String> changed,
      Listener listener) {
    noteReplaced(transaction.replacedTables());
    if (running != null && !running.suits(transaction.table(running.table()))) {
      abandon();
    }
    for (int i = 0; running == null && i < changed.size(); i++) {
      Table table = transaction.table(changed.get(i));
      if (Upkeep.isWasteful(table)
          && Upkeep.canRewriteInSteps(store, table)
          && table.deletions().count() >= postponed.getOrDefault(table.name(), 0L)) {
        running = new Compaction(store, table.name());
      }
    }
    if (running != null) {
      Table table = transaction.table(running.table());
      long rows =
          Math.max(0, table.rowIds() - before.tables().getOrDefault(table.name(), table).rowIds());
      long rowBytes = 1 + Upkeep.storedBytes(store, table) / table.rowIds();
      advance(
          worker, transaction, running, store.upkeepStepBytes() + PACE * rows * rowBytes, listener);
    }
  }

  public boolean isRunning() {
    return running != null;
  }

  /** Completes what is under way, for a database that is closing. */
  public void finish(Worker worker, WriteTransaction transaction) {
    while (running != null) {
      advance(worker, transaction, running, Long.MAX_VALUE, (commit, table, ids) -> {});
    }
  }

  private void advance(
      Worker worker,
      WriteTransaction transaction,
      Compaction compaction,
      long bytes,
      Listener listener) {
    String table = compaction.table();
    boolean goesOn = false;
    try {
      if (compaction.advance(worker, transaction, bytes)) {
        long commit = transaction.version().commit() + 1;
        compaction.finish(worker, transaction, ids -> listener.renumbered(commit, table, ids));
        postponed.remove(table);
      } else {
        store.syncPages();
        goesOn = true;
      }
    } catch (TenonException failure) {
      transaction.startAfresh();
      if (failure.state() != SqlState.CANCELLED) {
        postponed.put(table, transaction.table(table).deletions().count() * 9 / 8);
      }
    } finally {
      if (!goesOn) {
        abandon();
      }
    }
  }

  /** Gives up the compaction of a table that has been dropped, renamed or rewritten. */
  public void noteReplaced(Set<String> tables) {
    postponed.keySet().removeAll(tables);
    if (running != null && tables.contains(running.table())) {
      abandon();
    }
  }

  /** Gives up what is under way, and frees its pages. */
  public void abandon() {
    if (running != null) {
      running.close();
      running = null;
    }
  }
}
