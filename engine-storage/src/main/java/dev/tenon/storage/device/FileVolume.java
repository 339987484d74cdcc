package dev.tenon.storage.device;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.io.Closer;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.EngineThreads;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A real file.
 *
 * <p>A {@link FileChannel} closes for everyone when a thread that is using it is interrupted. So
 * only the engine's own threads use the channel; an application's take turns at the plain file. The
 * two are opened separately, because on Windows a channel's reads and writes move its file pointer.
 */
public final class FileVolume implements Volume {
  private static final String SCRATCH_PREFIX = "tenon-";
  private static final String SCRATCH_SUFFIX = ".spill";

  private final Path path;
  private final FileChannel channel;
  private final @Nullable RandomAccessFile plain;
  private final Closeable release;

  /**
   * Takes a file's open handles.
   *
   * @param plain null if no application's thread will use the file
   * @param release what closing the volume does
   */
  FileVolume(Path path, FileChannel channel, @Nullable RandomAccessFile plain, Closeable release) {
    this.path = path;
    this.channel = channel;
    this.plain = plain;
    this.release = release;
  }

  /** Makes a new file's name survive a power cut, where a directory can be synced. */
  static void syncName(Path path) {
    try (FileChannel directory = FileChannel.open(path.toAbsolutePath().getParent())) {
      directory.force(true);
    } catch (IOException notOnThisSystem) {
      // Windows cannot open a directory, and its file systems need no such step.
    }
  }

  /**
   * Removes the scratch files that a crash left. Those in use have no name, or cannot be removed.
   */
  public static void removeLeftovers(Path directory) {
    try (DirectoryStream<Path> leftovers =
        Files.newDirectoryStream(directory, SCRATCH_PREFIX + "[0-9]*" + SCRATCH_SUFFIX)) {
      for (Path leftover : leftovers) {
        leftover.toFile().delete();
      }
    } catch (IOException | DirectoryIteratorException noSuchDirectory) {
      // Then it holds nothing of ours, and a spill would say what is wrong with it.
    }
  }

  /** Creates a scratch file that goes when it is closed or, on POSIX, when the process dies. */
  public static FileVolume temporary(Path directory) {
    try {
      Files.createDirectories(directory);
      Path path = Files.createTempFile(directory, SCRATCH_PREFIX, SCRATCH_SUFFIX);
      Closer handles = Closer.create();
      handles.register(() -> Files.deleteIfExists(path));
      try {
        RandomAccessFile plain = handles.register(new RandomAccessFile(path.toFile(), "rw"));
        FileChannel channel = handles.register(FileChannel.open(path, READ, WRITE));
        path.toFile().delete();
        return new FileVolume(path, channel, plain, handles);
      } catch (IOException failure) {
        handles.close();
        throw failure;
      }
    } catch (IOException cause) {
      throw new TenonException(
          SqlState.IO_ERROR,
          "cannot spill to " + directory + ": " + reason(cause) + "; set temp_directory",
          cause);
    }
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public void read(long offset, List<ByteBuffer> buffers) {
    long at = offset;
    try {
      for (ByteBuffer buffer : buffers) {
        read(at, buffer.duplicate());
        at += buffer.remaining();
      }
    } catch (EOFException cause) {
      throw new TenonException(
          SqlState.DATA_CORRUPTED,
          path + " is truncated: it ends before byte " + at + " and what follows",
          cause);
    } catch (IOException cause) {
      throw failure("read", cause);
    }
  }

  private void read(long offset, ByteBuffer buffer) throws IOException {
    if (plain == null || EngineThreads.isCurrent()) {
      for (long at = offset - buffer.position(); buffer.hasRemaining(); ) {
        if (channel.read(buffer, at + buffer.position()) < 0) {
          throw new EOFException();
        }
      }
    } else {
      synchronized (plain) {
        plain.seek(offset);
        plain.readFully(
            buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.remaining());
      }
    }
  }

  @Override
  public void write(long offset, List<ByteBuffer> buffers) {
    long at = offset;
    try {
      for (ByteBuffer buffer : buffers) {
        write(at, buffer.duplicate());
        at += buffer.remaining();
      }
    } catch (IOException cause) {
      throw failure("write", cause);
    }
  }

  private void write(long offset, ByteBuffer buffer) throws IOException {
    if (plain == null || EngineThreads.isCurrent()) {
      for (long at = offset - buffer.position(); buffer.hasRemaining(); ) {
        channel.write(buffer, at + buffer.position());
      }
    } else {
      synchronized (plain) {
        plain.seek(offset);
        plain.write(buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.remaining());
      }
    }
  }

  /**
   * For the engine's threads only. Unlike {@code FileDescriptor.sync}, it flushes a Mac's drive.
   */
  @Override
  public void sync() {
    try {
      channel.force(false);
    } catch (IOException cause) {
      throw failure("sync", cause);
    }
  }

  @Override
  public long size() {
    try {
      if (plain == null) {
        return channel.size();
      }
      synchronized (plain) {
        return plain.length();
      }
    } catch (IOException cause) {
      throw failure("measure", cause);
    }
  }

  @Override
  public void truncate(long size) {
    try {
      if (plain == null) {
        channel.truncate(size);
        return;
      }
      synchronized (plain) {
        plain.setLength(Math.min(size, plain.length()));
      }
    } catch (IOException cause) {
      throw failure("truncate", cause);
    }
  }

  @Override
  public void close() {
    try {
      release.close();
    } catch (IOException cause) {
      throw failure("close", cause);
    }
  }

  TenonException failure(String action, IOException cause) {
    return failure(action, path, cause);
  }

  static TenonException failure(String action, Path path, IOException cause) {
    String reason = reason(cause);
    // The JDK reports a full disk only through the system's message.
    boolean full = Stream.of("space", "quota", "too large").anyMatch(reason::contains);
    SqlState state = full ? SqlState.DISK_FULL : SqlState.IO_ERROR;
    return new TenonException(state, "cannot " + action + " " + path + ": " + reason, cause);
  }

  /** A failure in plain words. */
  public static String reason(IOException cause) {
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    } else if (cause instanceof NoSuchFileException) {
      return "no such directory";
    } else if (cause instanceof FileSystemException named) {
      return Objects.requireNonNullElse(named.getReason(), "not a directory");
    }
    return Objects.requireNonNullElse(cause.getMessage(), "the file is closed");
  }
}
