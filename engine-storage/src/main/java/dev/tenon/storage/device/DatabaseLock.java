package dev.tenon.storage.device;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Admits one writing process to a database file, or many reading ones.
 *
 * <p>On POSIX, an application that merely reads the file drops its process's lock on it. So:
 *
 * <ol>
 *   <li>A writer also locks an empty file beside the database, which nothing has a reason to read.
 *   <li>The locks are renewed ten times a second, for the openers that do not see that file:
 *       version 0.1.0, and one that comes by a hard link in another directory.
 *   <li>If another process got in between two renewals, the lock is {@linkplain #loss lost} for
 *       good.
 * </ol>
 */
final class DatabaseLock implements AutoCloseable {
  private static final Duration RENEWAL_PERIOD = Duration.ofMillis(100);

  private final Path path;
  private final boolean shared;
  private final RenewableLock onDatabase;
  private final @Nullable Object inode;
  private final CountDownLatch closed = new CountDownLatch(1);
  private @Nullable LockFile lockFile;
  private @Nullable Thread renewer;
  private volatile @Nullable String loss;

  private record LockFile(Path path, FileChannel channel, RenewableLock lock) {}

  /** A lock that is not yet held, on the file that {@code channel} has open. */
  DatabaseLock(Path path, FileChannel channel, boolean shared) {
    this.path = path;
    this.shared = shared;
    this.onDatabase = new RenewableLock(channel, shared);
    this.inode = inode(path);
  }

  /** Null if there is no such file, or on Windows, which drops no locks. */
  private static @Nullable Object inode(Path file) {
    try {
      return Files.getAttribute(file, "unix:ino");
    } catch (IOException | UnsupportedOperationException none) {
      return null;
    }
  }

  /**
   * Returns false if another process is in the way.
   *
   * @throws OverlappingFileLockException if another copy of the engine in this process is
   */
  synchronized boolean tryAcquire() throws IOException {
    if (!passLockFile() || !onDatabase.tryAcquire()) {
      return false;
    }
    if (inode != null) {
      renewer = new Thread(this::renewUntilClosed, "tenon-lock");
      renewer.setDaemon(true);
      renewer.start();
    }
    return true;
  }

  /** A writer takes the lock file, and a reader sees that no writer has it. */
  private boolean passLockFile() throws IOException {
    if (inode == null) {
      return true;
    }
    // Named after the inode, so that it follows a renamed file and is no obstacle to a copy.
    Path name = path.toRealPath().resolveSibling(".tenon-" + inode + ".lock");
    FileChannel channel;
    try {
      channel =
          shared
              ? FileChannel.open(name, READ, NOFOLLOW_LINKS)
              : FileChannel.open(name, CREATE, WRITE, NOFOLLOW_LINKS);
    } catch (IOException absentOrForbidden) {
      // A database in a directory that cannot be written to has only its own lock.
      return true;
    }
    try {
      RenewableLock lock = new RenewableLock(channel, shared);
      if (shared) {
        return lock.isFree();
      } else if (lock.tryAcquire()) {
        lockFile = new LockFile(name, channel, lock);
      }
      return lockFile != null;
    } finally {
      if (lockFile == null) {
        channel.close();
      }
    }
  }

  private void renewUntilClosed() {
    while (loss == null && !Uninterruptibles.awaitUninterruptibly(closed, RENEWAL_PERIOD)) {
      renew();
      renewLockFile();
      Object now = inode(path);
      if (!shared && now != null && !now.equals(inode)) {
        loss = "another file has taken its name";
      }
    }
  }

  /** Takes the lock again if it was dropped, or finds that it is lost. */
  synchronized void renew() {
    try {
      if (inode != null && loss == null && !onDatabase.renew()) {
        loss = "another process has opened it";
      }
    } catch (IOException | OverlappingFileLockException cause) {
      loss = "its lock could not be renewed (" + cause + ")";
    }
  }

  private synchronized void renewLockFile() {
    try {
      if (lockFile != null) {
        lockFile.lock().renew();
      }
    } catch (IOException | OverlappingFileLockException triedAgainNextTime) {
      // Whoever has it for the moment is refused by the lock on the database itself.
    }
  }

  /** Why the file is no longer this process's to use, or null if it still is. */
  @Nullable String loss() {
    return loss;
  }

  /** Removes the lock file. The lock on the database itself goes with its channel. */
  @Override
  public void close() throws IOException {
    closed.countDown();
    if (renewer != null) {
      Uninterruptibles.joinUninterruptibly(renewer);
    }
    LockFile taken = lockFile;
    lockFile = null;
    if (taken != null) {
      taken.path().toFile().delete();
      taken.channel().close();
    }
  }
}
