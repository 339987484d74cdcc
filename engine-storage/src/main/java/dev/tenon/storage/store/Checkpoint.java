package dev.tenon.storage.store;

import com.google.common.primitives.Longs;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.FileHeader;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.RedoLog;
import dev.tenon.storage.store.WriteTransaction.Log;

/**
 * Commits a transaction by writing a catalog, a new log if one is due, and then the header.
 *
 * @param allocated the pages that the transaction has taken
 * @param dropped those that it no longer uses
 */
record Checkpoint(
    WriteTransaction transaction, PageSet allocated, PageSet dropped, boolean keepsReserve) {
  /** A log takes this share of its file, within bounds: a larger one means fewer checkpoints. */
  private static final int LOG_SHARES = 32;

  private static final long MIN_LOG_BYTES = 1 << 20;
  private static final long MAX_LOG_BYTES = 4 << 20;

  /** Returns whether the catalog lies well beyond where it should. */
  boolean write(Worker worker, Log log) {
    Store store = transaction.store();
    PageFile file = store.file();
    FileHeader old = store.header();
    int logPage = log == Log.DROP ? 0 : old.logPage();
    int logPages = log == Log.DROP ? 0 : old.logPages();
    long wantedBytes = (long) store.freeSpace().end() * file.pageBytes() / LOG_SHARES;
    int wanted =
        (int)
            (Longs.constrainToRange(wantedBytes, MIN_LOG_BYTES, MAX_LOG_BYTES) / file.pageBytes());
    int newLogPages = log == Log.CREATE && logPages <= wanted / 2 ? wanted : 0;
    StoredCatalog.Next next =
        store.storedCatalog().next(file, transaction.catalog(), log == Log.DROP);
    int count = file.blobPages(next.bytes().length);
    int inUse =
        store.freeSpace().used()
            - dropped.count()
            - (log == Log.DROP ? old.logPages() : 0)
            + newLogPages;
    int reserve =
        Reserve.pages(file, inUse, next.pagesInAll(file), Math.max(logPages, newLogPages));
    int first =
        keepsReserve ? takeBeyond(inUse + reserve, count, log == Log.DROP || givesRoom()) : -1;
    if (first < 0) {
      first = transaction.allocateMetadata(count);
    } else if (newLogPages > 0) {
      logPages = newLogPages;
      logPage = transaction.allocateMetadata(logPages);
      RedoLog.prepare(file, logPage, logPages);
    }
    file.writeBlob(
        worker,
        transaction.metadataAccess(StoredCatalog.OWNER),
        first,
        next.bytes(),
        0,
        next.bytes().length);
    StoredCatalog written = next.writtenAt(first, transaction.catalog());
    store.publish(
        new FileHeader(
            written.formatVersion(),
            old.pageBytes(),
            transaction.version().commit() + 1,
            first,
            next.bytes().length,
            logPage,
            logPages),
        written,
        transaction.version(),
        dropped);
    return keepsReserve && first > inUse + 2 * reserve;
  }

  /**
   * Takes pages at or after one, and makes sure that the disk holds all before them.
   *
   * @param optional whether a full disk gives -1 in place of a failure
   */
  private int takeBeyond(int page, int count, boolean optional) {
    int mark = transaction.mark();
    int first = transaction.allocateBeyond(page, count);
    if (!optional) {
      Reserve.extend(transaction.store().file(), first + count);
    } else if (!Reserve.tryExtend(transaction.store().file(), first + count)) {
      transaction.rollBack(mark);
      return -1;
    }
    transaction.release(mark);
    return first;
  }

  /** Whether the changes leave fewer pages or fewer rows, and so may use the {@link Reserve}. */
  private boolean givesRoom() {
    return dropped.count() > allocated.count()
        || rows(transaction.catalog()) < rows(transaction.base().catalog());
  }

  private static long rows(Catalog catalog) {
    return catalog.tables().values().stream().mapToLong(Table::rows).sum();
  }
}
