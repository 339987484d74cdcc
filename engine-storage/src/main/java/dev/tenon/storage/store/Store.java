package dev.tenon.storage.store;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import com.google.common.primitives.Longs;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.DatabaseVolume;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.file.FileHeader;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.RedoLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * An open database file.
 *
 * <ol>
 *   <li>A page is never written again while anything can reach it.
 *   <li>A checkpoint syncs its pages, then the header that points to them. Until then the file
 *       holds the commit before, whole.
 *   <li>Any other commit is one record in the header's {@link RedoLog}, and changes no page.
 *   <li>Pages that are dropped become free once every older snapshot has closed.
 *   <li>After a failed sync the file may hold either commit, so nothing more is written.
 *   <li>A file that something else has changed is neither written nor read again.
 * </ol>
 */
public final class Store implements AutoCloseable {

  /**
   * How long a check of ownership serves commits that are not synced. It takes as many system calls
   * as several of them, and no other process opens a database this fast.
   */
  private static final long OWNERSHIP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  /** Changes that wait in memory may take this share of {@code memory_limit}, up to a bound. */
  private static final int PENDING_SHARES = 16;

  private static final long MAX_PENDING_BYTES = 32 << 20;

  private static final int STEP_SHARES = 64;
  private static final int MIN_STEP_PAGES = 16;
  private static final long MAX_STEP_BYTES = 2 << 20;

  /** The indexes of a larger table have several levels, each of which takes its share of a step. */
  private static final long LARGE_TABLE_ROWS = 1 << 20;

  private static final long LARGE_TABLE_STEP_BYTES = 640 << 10;

  private final Volume volume;
  private final Devices devices;
  private final boolean readOnly;
  private final PageFile file;
  private final FreeSpace freeSpace;
  private final Reclaimer reclaimer;
  private final MemoryBudget budget;
  private final Reservation pending;
  private final Semaphore writer = new Semaphore(1, true);
  private final AtomicLong generations = new AtomicLong();
  private final Object checkpoints = new Object();
  private FileHeader header;
  private StoredCatalog stored;
  private RedoLog log;

  /** Held during a sync. Commits that arrive meanwhile wait for it, and then share the next. */
  private final Object syncs = new Object();

  /** The last commit, on which writers build. */
  private volatile Version head;

  /** The last commit that readers see: one that is synced, or need not be. */
  private volatile Version visible;

  private volatile long syncedCommit;
  private boolean roomForLog;
  private volatile boolean syncFailed;
  private volatile boolean changedElsewhere;
  private long confirmedNanos = System.nanoTime() - OWNERSHIP_NANOS;

  /**
   * Opens a database, or creates one in an empty volume. The store owns the volume and the device
   * even if this fails.
   */
  public static Store open(
      Volume volume, Device mainDevice, MemoryBudget budget, int newPageBytes, boolean readOnly) {
    try {
      if (!readOnly && FileHeader.isAbsent(volume)) {
        new FileHeader(FileHeader.FIRST_VERSION, newPageBytes, 0, 0, 0, 0, 0).write(volume);
      }
      return new Store(volume, mainDevice, budget, readOnly);
    } catch (RuntimeException failure) {
      mainDevice.close();
      volume.close();
      throw failure;
    }
  }

  private Store(Volume volume, Device mainDevice, MemoryBudget budget, boolean readOnly) {
    this.volume = volume;
    this.readOnly = readOnly;
    this.budget = budget;
    pending = new StatementMemory(budget, Long.MAX_VALUE).reserve("recent changes");
    header = FileHeader.read(volume);
    file = new PageFile(volume, header.pageBytes(), budget);
    log = new RedoLog(file, header);
    stored = StoredCatalog.read(file, header);
    Catalog catalog = recover(stored.catalog());
    head = new Version(catalog, log.commit(), 0);
    visible = head;
    syncedCommit = head.commit();
    pending.grow(catalog.pendingBytes());
    RangeSet<Integer> used = TreeRangeSet.create(ownPages());
    for (Table table : catalog.tables().values()) {
      used.addAll(table.contents().data());
      used.addAll(table.metadataPages());
    }
    devices = new Devices(mainDevice, catalog, used, header.pageBytes());
    freeSpace = new FreeSpace(FileHeader.firstFreePage(header.pageBytes()), used);
    reclaimer = new Reclaimer(file, freeSpace);
    noteSize();
    if (!readOnly) {
      // A killed process may have left its last commit unsynced, or in one copy of the header.
      volume.sync();
      header.write(volume);
    }
  }

  private Catalog recover(Catalog checkpointed) {
    Catalog[] catalog = {checkpointed};
    log.replay(record -> catalog[0] = Redo.apply(file, catalog[0], record));
    return catalog[0];
  }

  /** The pages of the catalog and the log. */
  private RangeSet<Integer> ownPages() {
    RangeSet<Integer> pages = stored.pages(file);
    pages.add(Range.closedOpen(header.logPage(), header.logPage() + header.logPages()));
    return pages;
  }

  /** Whether a path leads to the file that holds this database. */
  public boolean isIn(Path path) {
    try {
      return Files.isSameFile(path, Path.of(volume.name()));
    } catch (IOException noSuchFile) {
      return false;
    }
  }

  /** The file that holds this database, unless it is in memory or has lost its name. */
  public Optional<Path> path() {
    return volume instanceof DatabaseVolume
        ? Optional.of(Path.of(volume.name())).filter(Files::exists)
        : Optional.empty();
  }

  public PageFile file() {
    return file;
  }

  /** The device of a name that the catalog holds. */
  public Device device(String name) {
    return devices.get(name);
  }

  Devices devices() {
    return devices;
  }

  /**
   * What a device's work costs. For the real file, that is what calibration found, if it has run.
   */
  public DeviceProfile profile(String name) {
    return devices.profile(name);
  }

  /** The way to a table's row pages. */
  public PageAccess access(Table table, IoCounters io) {
    return new PageAccess(table.label(), device(table.device()).forTable(table.name()), io);
  }

  /** The most heap that changes may take before they are stored in pages. */
  public long pendingLimitBytes() {
    return Math.min(MAX_PENDING_BYTES, budget.limitBytes() / PENDING_SHARES);
  }

  /** About how much one step of upkeep takes in or writes, and so what a small commit may pay. */
  public long upkeepStepBytes() {
    long wanted =
        Math.max(budget.limitBytes() / STEP_SHARES, (long) MIN_STEP_PAGES * file.pageBytes());
    return Longs.min(wanted, MAX_STEP_BYTES, pendingLimitBytes());
  }

  /** The same for one table's tail and indexes. */
  public long upkeepStepBytes(Table table) {
    return table.rows() > LARGE_TABLE_ROWS
        ? Math.min(LARGE_TABLE_STEP_BYTES, upkeepStepBytes())
        : upkeepStepBytes();
  }

  /** The latest commit, which stays readable until the snapshot is closed. */
  public synchronized Snapshot snapshot() {
    refuseIfChangedElsewhere();
    return new Snapshot(reclaimer, visible);
  }

  /** The same with the commits that are still waiting for their sync. */
  public synchronized Snapshot headSnapshot() {
    refuseIfChangedElsewhere();
    return new Snapshot(reclaimer, head);
  }

  /** The last commit, synced or not. Nothing keeps its pages readable. */
  public Version head() {
    return head;
  }

  public long visibleCommit() {
    return visible.commit();
  }

  /** Starts from the last commit as the store's owner, for a caller that is its only writer. */
  public WriteTransaction beginWrite(Worker worker, IoCounters io) {
    worker.checkCancelled();
    WriteTransaction transaction = beginDraft(head, io, () -> false);
    transaction.takeStore();
    return transaction;
  }

  /**
   * Starts a draft on a commit that the caller keeps readable.
   *
   * @param tryTakeStore has the draft {@link WriteTransaction#takeStore} if it can without a wait
   */
  public WriteTransaction beginDraft(Version base, IoCounters io, BooleanSupplier tryTakeStore) {
    return new WriteTransaction(this, base, io, tryTakeStore);
  }

  /** Refuses if nothing may be written. */
  public void checkWritable() {
    refuseIfChangedElsewhere();
    if (readOnly) {
      throw new TenonException(SqlState.READ_ONLY, "the database was opened with read_only=on");
    } else if (syncFailed) {
      throw new TenonException(
          SqlState.IO_ERROR,
          "an earlier commit could not be saved; reopen the database to write again");
    }
  }

  void acquire() {
    checkWritable();
    writer.acquireUninterruptibly();
  }

  /**
   * Makes sure that the file is as this store left it, before a transaction first writes to it and
   * before it commits. Any other writer's first commit is a checkpoint, and so changes the header.
   */
  void confirmOwnership() {
    if (volume.isDurable() && !changedElsewhere) {
      volume.confirmLock();
      changedElsewhere = header.isReplacedIn(volume) || log.isOverwritten();
      confirmedNanos = System.nanoTime();
    }
    refuseIfChangedElsewhere();
  }

  private void refuseIfChangedElsewhere() {
    if (changedElsewhere) {
      throw Volume.takenOver(volume.name(), "something else has changed its file");
    }
  }

  /** Checks the header's copies and the catalog, as the file holds them. */
  public void checkOwnPages() {
    synchronized (checkpoints) {
      header.check(volume);
      for (Range<Integer> part : stored.pages(file).asRanges()) {
        for (int page = part.lowerEndpoint(); page < part.upperEndpoint(); page++) {
          file.check(StoredCatalog.OWNER, page);
        }
      }
    }
  }

  /** Whether the file has a log, which a checkpoint could do away with. */
  public boolean hasLog() {
    return !readOnly && !syncFailed && header.logPages() > 0;
  }

  FileHeader header() {
    return header;
  }

  StoredCatalog storedCatalog() {
    return stored;
  }

  FreeSpace freeSpace() {
    return freeSpace;
  }

  Reclaimer reclaimer() {
    return reclaimer;
  }

  long nextGeneration() {
    return generations.incrementAndGet();
  }

  /** Commits changes that no page holds, unless the log lacks room for them. */
  boolean tryPublish(Version changed, boolean sync) {
    if (volume.isDurable()) {
      if (!log.hasRoom(Redo.leastBytes(head.catalog(), changed.catalog()))) {
        return false;
      }
      byte[] record = Redo.between(file, head.catalog(), changed.catalog());
      if (!log.hasRoom(record.length) || !hasRoomToStore(changed.catalog())) {
        return false;
      }
      if (sync || System.nanoTime() - confirmedNanos > OWNERSHIP_NANOS) {
        confirmOwnership();
      }
      log.append(record, syncedCommit);
    }
    advance(changed, !sync || !volume.isDurable());
    return true;
  }

  /** Rows in the log that the {@link Reserve} could not take in pages claim more of the disk. */
  private boolean hasRoomToStore(Catalog changed) {
    if (!roomForLog
        && changed.tailBytes() > head.catalog().tailBytes()
        && changed.tailBytes() > (long) header.logPages() * file.pageBytes() / 2) {
      confirmOwnership();
      roomForLog = Reserve.tryExtend(file, freeSpace.end() + logRoomPages());
      return roomForLog;
    }
    return true;
  }

  private int logRoomPages() {
    return header.logPages() * 3 / 4;
  }

  /** Makes the commits up to one durable and visible, along with any that have followed it. */
  public void sync(long commit) {
    if (!volume.isDurable()) {
      return;
    }
    synchronized (syncs) {
      if (syncedCommit < commit) {
        Version logged = head;
        writeDurably(volume::sync);
        syncedCommit = logged.commit();
        show(logged);
      }
    }
  }

  /** Waits until readers see a commit, unless they never will. */
  public void awaitVisible(long commit) {
    try {
      if (visible.commit() < commit) {
        sync(commit);
      }
    } catch (TenonException reportedToItsWriter) {
      // Its own transaction finds the failure too, and so does every later write.
    }
  }

  private void writeDurably(Runnable writes) {
    checkWritable();
    try {
      writes.run();
    } catch (RuntimeException | Error failure) {
      syncFailed = true;
      throw failure;
    }
  }

  /** Makes a checkpoint durable, then visible. */
  void publish(FileHeader next, StoredCatalog written, Version changed, PageSet dropped) {
    confirmOwnership();
    RangeSet<Integer> old = ownPages();
    synchronized (syncs) {
      writeDurably(
          () -> {
            volume.sync();
            synchronized (checkpoints) {
              next.write(volume);
              header = next;
              stored = written;
            }
          });
      devices.takeCalibration(changed.catalog());
      advance(changed, true);
      syncedCommit = next.commit();
    }
    old.removeAll(ownPages());
    dropped.add(device(Table.MAIN_DEVICE), old);
    log = new RedoLog(file, next);
    reclaimer.retire(dropped);
    noteSize();
  }

  private void noteSize() {
    budget.noteDatabaseBytes((long) freeSpace.end() * file.pageBytes());
  }

  private void advance(Version changed, boolean shown) {
    pending.grow(changed.catalog().pendingBytes() - pending.usedBytes());
    synchronized (this) {
      head = new Version(changed.catalog(), head.commit() + 1, changed.generation());
      visible = shown ? head : visible;
    }
  }

  private synchronized void show(Version synced) {
    visible = synced.commit() > visible.commit() ? synced : visible;
  }

  /** Gives up pages that were written and will not be committed. */
  void discard(PageSet unused) {
    if (!syncFailed) {
      reclaimer.retire(unused);
    }
  }

  /** The same for a table that was {@link WriteTransaction#setAside}. */
  public void discard(Table unused) {
    PageSet pages = new PageSet();
    pages.add(access(unused, new IoCounters()).device(), unused.contents().data());
    pages.add(device(Table.MAIN_DEVICE), unused.metadataPages());
    discard(pages);
  }

  /** Syncs pages that no commit needs yet, so that the one that does finds little left to sync. */
  public void syncPages() {
    synchronized (syncs) {
      writeDurably(volume::sync);
    }
  }

  /** Ends the writer's turn, and returns the free pages at the file's end to the system. */
  void endWrite(boolean touchedPages) {
    try {
      if (touchedPages && !syncFailed) {
        confirmOwnership();
        roomForLog &= head.catalog().pendingBytes() > 0;
        volume.truncate(file.offset(freeSpace.end() + (roomForLog ? logRoomPages() : 0)));
      }
    } catch (TenonException keptAsFreePages) {
      // A commit that is durable must not be reported as failed.
    } finally {
      writer.release();
    }
  }

  @Override
  public void close() {
    devices.close();
    volume.close();
  }
}
