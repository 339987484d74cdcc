package dev.tenon.storage.transaction;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.table.RowReader;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** The locks on rows that one run of a SELECT ... FOR UPDATE or FOR SHARE has found. */
public final class RowLocks {
  private final Coordinator shared;
  private final LockTable.Owner owner;
  private final Caller caller;
  private final Catalog catalog;
  private final Waiting waiting;
  private final Map<String, RowReader> readers = new HashMap<>();
  final Map<Resource, LockMode> wanted = new LinkedHashMap<>(4);

  /** What to do about a row that another transaction has locked. */
  public enum Waiting {
    WAIT,
    NOWAIT,
    SKIP_LOCKED
  }

  RowLocks(
      Coordinator shared, LockTable.Owner owner, Caller caller, Catalog catalog, Waiting waiting) {
    this.shared = shared;
    this.owner = owner;
    this.caller = caller;
    this.catalog = catalog;
    this.waiting = waiting;
  }

  /** Asks for a row by its id. Returns false if it is to be skipped. */
  public boolean add(Worker worker, String name, long rowId, LockMode mode) {
    Table table = catalog.table(name);
    RowReader reader =
        readers.computeIfAbsent(
            name, any -> RowReader.ofAll(shared.store, table, false, caller.io()));
    Resource row = Footprint.rowOf(new KeyBytes(), table, reader.encoded(worker, rowId));
    if (waiting != Waiting.WAIT && !shared.locks.tryLock(owner, row, mode)) {
      if (waiting == Waiting.NOWAIT) {
        throw refusal(row);
      }
      return false;
    }
    wanted.put(Resource.table(name), LockMode.INTENTION_SHARED);
    if (wanted.put(row, mode) == null
        && wanted.size() > shared.store.pendingLimitBytes() / Footprint.CLAIM_BYTES) {
      throw new TenonException(
          SqlState.OUT_OF_MEMORY,
          "the query would lock more rows than memory_limit has room for; lock fewer, or use LOCK TABLE");
    }
    return true;
  }

  static TenonException refusal(Resource locked) {
    return new TenonException(
        SqlState.LOCK_TIMEOUT,
        "another transaction has locked " + locked.label() + ", and NOWAIT was given");
  }
}
