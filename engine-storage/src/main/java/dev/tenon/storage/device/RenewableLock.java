package dev.tenon.storage.device;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import org.jspecify.annotations.Nullable;

/**
 * A file lock that can be taken again without ever being let go. POSIX drops a process's locks on a
 * file, silently, when the process closes any descriptor of it.
 *
 * <p>It covers two bytes. A newcomer asks for both at once, and a renewal takes one again while the
 * other still keeps newcomers out. They lie far past any data, since Windows denies a locked range
 * to every other handle, and within the whole-file lock that version 0.1.0 takes.
 */
final class RenewableLock {
  private static final long FIRST_BYTE = 1L << 62;
  private static final int BYTES = 2;

  private final FileChannel channel;
  private final boolean shared;
  private final @Nullable FileLock[] held = new FileLock[BYTES];
  private int next;

  /** A lock that is not yet held. Closing the channel releases it. */
  RenewableLock(FileChannel channel, boolean shared) {
    this.channel = channel;
    this.shared = shared;
  }

  /**
   * Whether no other process's lock stands in the way.
   *
   * @throws OverlappingFileLockException if this process has a lock on the file
   */
  boolean isFree() throws IOException {
    try (FileLock both = channel.tryLock(FIRST_BYTE, BYTES, shared)) {
      return both != null;
    }
  }

  /** Takes the lock if it {@linkplain #isFree is free}. */
  boolean tryAcquire() throws IOException {
    return isFree() && renew() && renew();
  }

  /** Returns false if the lock had been dropped, and another process has taken it. */
  boolean renew() throws IOException {
    int index = next;
    next = (next + 1) % BYTES;
    FileLock old = held[index];
    if (old != null) {
      old.release();
    }
    held[index] = channel.tryLock(FIRST_BYTE + index, 1, shared);
    return held[index] != null;
  }
}
