package dev.tenon.storage.store;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.file.PageFile;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Free pages that the file holds on to, so that rows can be deleted when the disk is full. A
 * checkpoint puts its catalog far enough out to leave them free before it, and fails if the disk
 * has no room for that. Only one that gives room back may do without.
 */
public final class Reserve {
  /** The share of the file that is kept for bitmaps of deleted rows, samples and index nodes. */
  private static final int FILE_SHARES = 32;

  private static final long MAX_SHARE_BYTES = 64 << 20;
  private static final int MIN_PAGES = 4;
  private static final int WRITE_BYTES = 1 << 16;

  private Reserve() {}

  /** Room for a whole catalog, half of the log's rows, and a share of the pages in use. */
  static int pages(PageFile file, int inUse, int catalogPages, int logPages) {
    return MIN_PAGES
        + catalogPages
        + logPages / 2
        + (int) Math.min(inUse / FILE_SHARES, MAX_SHARE_BYTES / file.pageBytes());
  }

  /** Writes zeros up to a page. A hole in the file would claim nothing of the disk. */
  static void extend(PageFile file, int end) {
    Volume volume = file.volume();
    long missing = file.offset(end) - volume.size();
    if (missing > 0) {
      List<ByteBuffer> zeros =
          new ArrayList<>(
              Collections.nCopies((int) (missing / WRITE_BYTES), ByteBuffer.allocate(WRITE_BYTES)));
      zeros.add(ByteBuffer.allocate((int) (missing % WRITE_BYTES)));
      volume.write(volume.size(), zeros);
    }
  }

  /** The same, returning false if there is no room. */
  static boolean tryExtend(PageFile file, int end) {
    try {
      extend(file, end);
      return true;
    } catch (TenonException failure) {
      if (isExhausted(failure)) {
        return false;
      }
      throw failure;
    }
  }

  /** Whether a failure says that there is no room for more pages, on a disk or in the heap. */
  public static boolean isExhausted(TenonException failure) {
    return failure.state() == SqlState.DISK_FULL || failure.state() == SqlState.OUT_OF_MEMORY;
  }
}
