package dev.tenon.storage.store;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageFormat;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * A writer's changes. Closing it without a commit leaves the database as it was.
 *
 * <p>One at a time owns the store, and may write pages and commit. Any number of others are drafts,
 * which change only tails and deletions, in memory.
 */
public final class WriteTransaction implements AutoCloseable {
  private final Store store;
  private final List<Step> steps = new ArrayList<>();
  private final Set<String> replacedTables = new HashSet<>(0);
  private final BooleanSupplier tryTakeStore;
  private volatile boolean ownsStore;
  private IoCounters io;
  private volatile Version version;
  private boolean touchedPages;
  private boolean ownershipConfirmed;
  private boolean keepsReserve = true;
  private int firstPage;

  /** What has been done since a mark. */
  private static final class Step {
    final Version before;
    final PageSet allocated = new PageSet();
    final PageSet dropped = new PageSet();

    /** Whether the log could not describe it. */
    boolean structural;

    Step(Version before) {
      this.before = before;
    }
  }

  /** Thrown by a draft that must own the store to go on, and cannot have it without a wait. */
  public static final class StoreNeeded extends RuntimeException {
    private static final long serialVersionUID = 1;

    private StoreNeeded() {
      super(null, null, false, false);
    }
  }

  WriteTransaction(Store store, Version base, IoCounters io, BooleanSupplier tryTakeStore) {
    this.tryTakeStore = tryTakeStore;
    this.store = store;
    this.version = base;
    this.io = io;
    steps.add(new Step(base));
  }

  public Store store() {
    return store;
  }

  public boolean ownsStore() {
    return ownsStore;
  }

  /** Makes a draft the store's owner. It must stand on the head, which no one else may move. */
  public void takeStore() {
    store.acquire();
    ownsStore = true;
    checkState(base().commit() == store.head().commit(), "the draft is behind");
  }

  /** Makes sure that it owns the store. */
  public synchronized void requireStore() {
    if (!ownsStore && !tryTakeStore.getAsBoolean()) {
      throw new StoreNeeded();
    }
  }

  /** The commit that it stands on. */
  public Version base() {
    return steps.get(0).before;
  }

  /** Moves a draft, with its marks, onto a later commit. Returns how many rows that took. */
  public long rebase(Version later, Replay.RowIds rowIds) {
    Replay replay = new Replay(store.file(), base().catalog(), later.catalog(), rowIds);
    List<Step> moved = new ArrayList<>();
    Version state = later;
    for (int i = 0; i < steps.size(); i++) {
      moved.add(new Step(state));
      Version end = i + 1 < steps.size() ? steps.get(i + 1).before : version;
      Catalog before = steps.get(i).before.catalog();
      for (Table after : end.catalog().tables().changedSince(before.tables())) {
        state =
            withRecentChanges(
                state,
                replay.apply(
                    before.table(after.name()), after, state.catalog().table(after.name())));
      }
    }
    steps.clear();
    steps.addAll(moved);
    version = state;
    return replay.rows();
  }

  /** The tables that differ from those of its base. */
  public List<String> changedTables() {
    return Lists.transform(catalog().tables().changedSince(base().catalog().tables()), Table::name);
  }

  /** The tables that it has dropped, renamed or rewritten, even if that was undone. */
  public Set<String> replacedTables() {
    return replacedTables;
  }

  public IoCounters io() {
    return io;
  }

  /** Starts another statement, and counts further I/O for it. */
  public void countIn(IoCounters counters) {
    io = counters;
    ownershipConfirmed = false;
  }

  /** The database with this transaction's changes so far. */
  public Version version() {
    return version;
  }

  public Catalog catalog() {
    return version.catalog();
  }

  /** A table that is known to exist, as it is now. */
  public Table table(String name) {
    return catalog().table(name);
  }

  /** Keeps the changes so far readable, whatever becomes of them. */
  public Snapshot snapshot() {
    return new Snapshot(store.reclaimer(), version);
  }

  public void setCatalog(Catalog changed) {
    requireStore();
    replacedTables.addAll(changed.tables().goneSince(catalog().tables()));
    step().structural = true;
    version = new Version(changed, version.commit(), store.nextGeneration());
  }

  public void setTable(Table table) {
    setCatalog(catalog().withTable(table.name(), table));
  }

  /** Replaces a table by one that differs only in what {@link Redo} records. */
  public void setRecentChanges(Table table) {
    version = withRecentChanges(version, table);
  }

  private Version withRecentChanges(Version state, Table table) {
    long generation =
        state.catalog().table(table.name()).plansSuit(table)
            ? state.generation()
            : store.nextGeneration();
    return new Version(state.catalog().withTable(table.name(), table), state.commit(), generation);
  }

  /**
   * Has the next commit keep sequences from repeating a value.
   *
   * @param exactly whether no more values will be taken, so that none need be skipped either
   */
  public void storeSequences(boolean exactly) {
    for (Sequence sequence : catalog().sequences().values()) {
      if (exactly ? !sequence.stored().equals(sequence.position()) : !sequence.isStored()) {
        version =
            new Version(
                catalog().withSequence(sequence.name(), sequence.storing(!exactly)),
                version.commit(),
                version.generation());
      }
    }
  }

  /** Adds a table without rows. */
  public Table createTable(String name, List<Column> columns, Layout layout, String device) {
    return createTable(Table.empty(name, columns, layout, device));
  }

  public Table createTable(Table empty) {
    int limit = PageFormat.maxColumns(store.file().pageBytes());
    if (empty.columns().size() > limit) {
      throw new TenonException(
          SqlState.TOO_MANY_COLUMNS,
          empty.label()
              + " has "
              + empty.columns().size()
              + " columns, and this database's page_size allows "
              + limit);
    }
    setTable(empty);
    return empty;
  }

  public void dropTable(Table table) {
    drop(store.access(table, io).device(), table.contents().data());
    dropMetadata(table.metadataPages());
    setCatalog(catalog().withTable(table.name(), null));
  }

  /** The way to pages that are kept on the main device wherever their table is. */
  public PageAccess metadataAccess(String owner) {
    return new PageAccess(owner, store.device(Table.MAIN_DEVICE), io);
  }

  /** Adds a device. Its options are a preset and the parameters that differ from the preset's. */
  public void createDevice(String name, Map<String, String> options) {
    store.devices().create(name, options);
    setCatalog(catalog().withDevice(name, options));
  }

  /** Takes consecutive free pages for rows, and returns the first's number. */
  public int allocate(Device device, int count) {
    device.requireRoom((long) count * store.file().pageBytes());
    return take(device, count);
  }

  /** The same for metadata, which a full device still takes, or no table could ever leave it. */
  public int allocateMetadata(int count) {
    return take(store.device(Table.MAIN_DEVICE), count);
  }

  /** Has its commits leave the file as small as it can be, with no {@link Reserve}. */
  public void keepNoReserve() {
    keepsReserve = false;
  }

  /** Leaves the gaps in the file unused from now on. */
  public void allocateAtEnd() {
    firstPage = store.freeSpace().end();
  }

  private int take(Device device, int count) {
    return take(device, firstPage, count);
  }

  private synchronized int take(Device device, int from, int count) {
    requireStore();
    // A transaction may have been idle for long since it last wrote a page.
    if (!ownershipConfirmed) {
      store.confirmOwnership();
      ownershipConfirmed = true;
    }
    Range<Integer> pages = store.freeSpace().allocate(from, count);
    store.reclaimer().noteAllocated(pages);
    step().allocated.add(device, ImmutableRangeSet.of(pages));
    touchedPages = true;
    return pages.lowerEndpoint();
  }

  /** Notes pages that the new commit will not use. */
  public synchronized void drop(Device device, RangeSet<Integer> pages) {
    step().dropped.add(device, pages);
  }

  public void drop(Device device, int first, int count) {
    drop(device, ImmutableRangeSet.of(Range.closedOpen(first, first + count)));
  }

  public void dropMetadata(RangeSet<Integer> pages) {
    drop(store.device(Table.MAIN_DEVICE), pages);
  }

  public void dropMetadata(int page) {
    drop(store.device(Table.MAIN_DEVICE), page, 1);
  }

  private Step step() {
    return steps.get(steps.size() - 1);
  }

  /** Marks a state to go back to. Marks nest. */
  public int mark() {
    steps.add(new Step(version));
    return steps.size() - 1;
  }

  /** The catalog as it was at the last mark. */
  public Catalog marked() {
    return step().before.catalog();
  }

  /** Forgets a mark and those after it, keeping the changes. */
  public void release(int mark) {
    while (steps.size() > mark) {
      Step last = steps.remove(steps.size() - 1);
      step().allocated.addAll(last.allocated);
      step().dropped.addAll(last.dropped);
      step().structural |= last.structural;
    }
    recycle();
  }

  /** Undoes the changes since a mark, and forgets it and those after it. */
  public void rollBack(int mark) {
    while (steps.size() > mark) {
      Step last = steps.remove(steps.size() - 1);
      version = last.before;
      store.discard(last.allocated);
    }
    if (ownsStore) {
      store.devices().restore(catalog());
    }
  }

  /**
   * Frees the pages that were both written and dropped since the last mark. Whoever still reads an
   * earlier state of this transaction must hold a snapshot.
   */
  public void recycle() {
    if (!step().dropped.isEmpty()) {
      store.discard(step().allocated.removeCommon(step().dropped));
    }
  }

  @SuppressWarnings("ReferenceEquality") // Every change makes a new version.
  public boolean hasChanges() {
    return version != base();
  }

  /** Whether a record in the log could describe all of the changes. */
  public boolean changedOnlyRecentRows() {
    return steps.stream().noneMatch(step -> step.structural);
  }

  /** Commits such changes through the log, unless it lacks room. */
  public boolean tryCommitToLog(boolean sync) {
    return store.tryPublish(version, sync) && committed();
  }

  /** What a checkpoint does about the log. */
  public enum Log {
    KEEP,
    CREATE,
    DROP
  }

  /** Commits by a checkpoint, once no table has changes that wait in memory. */
  public void commit(Worker worker) {
    commit(worker, Log.KEEP);
  }

  public void commit(Worker worker, Log log) {
    if (checkpoint(worker, log) && log == Log.DROP) {
      // The pages that kept the catalog at the file's end are free now.
      checkpoint(worker, log);
    }
  }

  /** Returns whether the catalog lies well beyond where it should. */
  private boolean checkpoint(Worker worker, Log log) {
    checkState(catalog().pendingBytes() == 0, "changes are not stored");
    worker.awaitTurn();
    release(1);
    storeSequences(false);
    boolean far =
        new Checkpoint(this, step().allocated, step().dropped, keepsReserve).write(worker, log);
    committed();
    return far;
  }

  /** Takes pages for metadata at or after one. */
  int allocateBeyond(int page, int count) {
    return take(store.device(Table.MAIN_DEVICE), Math.max(firstPage, page), count);
  }

  /** Fails unless the disk would still hold a catalog after the pages written so far. */
  public void checkRoomToCommit() {
    Reserve.extend(
        store.file(),
        store.freeSpace().used() + 1 + FreeSpace.count(store.storedCatalog().pages(store.file())));
  }

  /** Undoes all since the last commit, even if the next has failed half-way. */
  public void startAfresh() {
    rollBack(0);
    steps.add(new Step(version));
    firstPage = 0;
  }

  /**
   * Goes back to the last commit, but keeps the pages written since. They must all belong to one
   * table that no commit knows, and so must those that were dropped.
   */
  public void setAside() {
    release(1);
    store.discard(step().dropped);
    version = base();
    steps.set(0, new Step(version));
  }

  /** The writer keeps its turn, and may go on to another commit. */
  private boolean committed() {
    version = new Version(catalog(), version.commit() + 1, version.generation());
    steps.clear();
    steps.add(new Step(version));
    firstPage = 0;
    return true;
  }

  @Override
  public void close() {
    try {
      rollBack(0);
    } finally {
      if (ownsStore) {
        store.endWrite(touchedPages);
      }
    }
  }
}
