package dev.tenon.storage.device;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.io.Closer;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.EngineThreads;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A database's file, which is used only while its {@link DatabaseLock} holds. */
public final class DatabaseVolume implements Volume {
  /**
   * Files that were refused because another copy of the engine, in this process, has them locked.
   * They stay open: on POSIX, closing any descriptor of a file drops the process's lock on it.
   */
  private static final Map<Path, DatabaseVolume> REFUSED = new HashMap<>();

  private final Closer handles;
  private final FileChannel channel;
  private final FileVolume file;
  private final DatabaseLock lock;

  /**
   * Syncs for an application's thread. Only a channel's {@code force} flushes the drive on macOS,
   * and this kind of channel is not closed by an interrupt.
   */
  private final AsynchronousFileChannel uninterruptible;

  private DatabaseVolume(Path path, boolean readOnly, Closer handles) throws IOException {
    this.handles = handles;
    RandomAccessFile plain =
        handles.register(new RandomAccessFile(path.toFile(), readOnly ? "r" : "rw"));
    channel = handles.register(FileChannel.open(path, READ, readOnly ? READ : WRITE));
    uninterruptible = handles.register(AsynchronousFileChannel.open(path, readOnly ? READ : WRITE));
    file = new FileVolume(path, channel, plain, () -> {});
    lock = new DatabaseLock(path, channel, readOnly);
    handles.register(lock::close);
  }

  /** Opens a database file, creating it unless read-only, and locks it against other writers. */
  public static synchronized DatabaseVolume open(Path path, boolean readOnly) {
    REFUSED.values().removeIf(DatabaseVolume::closeUnlessLockedHere);
    if (REFUSED.containsKey(path)) {
      throw inUse(path, readOnly);
    }
    Closer handles = Closer.create();
    TenonException refusal = inUse(path, readOnly);
    try {
      DatabaseVolume volume = new DatabaseVolume(path, readOnly, handles);
      try {
        if (volume.lock.tryAcquire()) {
          if (!readOnly && volume.size() == 0) {
            FileVolume.syncName(path);
          }
          return volume;
        }
      } catch (OverlappingFileLockException heldInThisProcess) {
        volume.lock.close();
        REFUSED.put(path, volume);
        throw refusal;
      }
    } catch (FileNotFoundException cause) {
      refusal =
          new TenonException(
              SqlState.CANNOT_CONNECT, "cannot open the database " + cause.getMessage(), cause);
    } catch (IOException cause) {
      refusal = FileVolume.failure("lock", path, cause);
    }
    try {
      handles.close();
    } catch (IOException alsoFailed) {
      refusal.addSuppressed(alsoFailed);
    }
    throw refusal;
  }

  private boolean closeUnlessLockedHere() {
    try {
      new RenewableLock(channel, true).isFree();
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    } catch (IOException notHeldInThisProcess) {
      // The JVM looks among its own locks before it asks the system.
    }
    close();
    return true;
  }

  private static TenonException inUse(Path path, boolean readOnly) {
    return new TenonException(
        SqlState.OBJECT_IN_USE,
        "the database "
            + path
            + (readOnly
                ? " is open elsewhere for writing; it can be read once that has closed it"
                : " is open elsewhere; one process may write to it, or many may open it with read_only=on"));
  }

  @Override
  public void confirmLock() {
    lock.renew();
    locked();
  }

  private FileVolume locked() {
    String loss = lock.loss();
    if (loss != null) {
      throw Volume.takenOver(name(), loss);
    }
    return file;
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public void read(long offset, List<ByteBuffer> buffers) {
    locked().read(offset, buffers);
  }

  @Override
  public void write(long offset, List<ByteBuffer> buffers) {
    locked().write(offset, buffers);
  }

  @Override
  public void sync() {
    if (EngineThreads.isCurrent()) {
      file.sync();
      return;
    }
    try {
      uninterruptible.force(false);
    } catch (IOException cause) {
      throw file.failure("sync", cause);
    }
  }

  @Override
  public long size() {
    return file.size();
  }

  @Override
  public void truncate(long size) {
    locked().truncate(size);
  }

  @Override
  public void close() {
    try {
      handles.close();
    } catch (IOException cause) {
      throw file.failure("close", cause);
    }
  }
}
