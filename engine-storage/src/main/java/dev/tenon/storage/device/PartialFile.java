package dev.tenon.storage.device;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A file that gets its name only when it is whole and on the disk. Until then it is hidden beside
 * its target, and locked; so one that is not locked was left by a killed process, and can go.
 *
 * <p>Only the engine's threads may use it, since an interrupt would close its channel.
 */
public final class PartialFile implements AutoCloseable {
  private static final String PREFIX = ".tenon-";
  private static final String SUFFIX = ".partial";

  /** The names that this process is writing. Opening one to test its lock would drop that lock. */
  private static final Set<String> IN_PROGRESS = ConcurrentHashMap.newKeySet();

  private final Path target;
  private final Path path;
  private final FileChannel channel;

  private PartialFile(Path target, boolean ownerOnly) throws IOException {
    this.target = target;
    path = target.resolveSibling(PREFIX + UUID.randomUUID() + SUFFIX);
    Set<OpenOption> options = Set.of(CREATE_NEW, READ, WRITE);
    IN_PROGRESS.add(name(path));
    try {
      channel =
          ownerOnly
              ? FileChannel.open(
                  path,
                  options,
                  PosixFilePermissions.asFileAttribute(
                      PosixFilePermissions.fromString("rw-------")))
              : FileChannel.open(path, options);
    } catch (IOException failure) {
      IN_PROGRESS.remove(name(path));
      throw failure;
    }
  }

  /**
   * Starts a file that is to become {@code target}.
   *
   * @param model a file whose group and permissions it takes; null for the system's defaults
   */
  public static PartialFile create(Path target, @Nullable Path model) throws IOException {
    removeAbandonedBeside(target);
    PosixFileAttributeView view =
        model == null ? null : Files.getFileAttributeView(model, PosixFileAttributeView.class);
    PosixFileAttributes access = view == null ? null : view.readAttributes();
    while (true) {
      PartialFile partial = new PartialFile(target, access != null);
      if (partial.claim()) {
        if (access != null) {
          partial.grant(access);
        }
        return partial;
      }
      partial.close();
    }
  }

  /** Returns false if another process took the file for abandoned before it could be locked. */
  private boolean claim() {
    try {
      return new RenewableLock(channel, false).tryAcquire() && Files.exists(path);
    } catch (IOException noLocksOnThisFileSystem) {
      // Then no one can find it unlocked, either.
      return true;
    }
  }

  private void grant(PosixFileAttributes access) {
    Set<PosixFilePermission> permissions = new HashSet<>(access.permissions());
    PosixFileAttributeView view = Files.getFileAttributeView(path, PosixFileAttributeView.class);
    try {
      view.setGroup(access.group());
    } catch (IOException notAMember) {
      // What the model's group may do must not pass to another group.
      permissions.removeAll(PosixFilePermissions.fromString("---rwx---"));
    }
    try {
      view.setPermissions(permissions);
    } catch (IOException noPermissionsOnThisFileSystem) {
      // It stays as private as it was made.
    }
  }

  /** Removes the partial files that killed processes left in a file's directory. */
  public static void removeAbandonedBeside(Path file) {
    Path directory = file.toAbsolutePath().resolveSibling("");
    try (DirectoryStream<Path> found =
        Files.newDirectoryStream(directory, PREFIX + "*-*-*-*-*" + SUFFIX)) {
      for (Path partial : found) {
        if (!IN_PROGRESS.contains(name(partial)) && Files.isRegularFile(partial, NOFOLLOW_LINKS)) {
          removeUnlessLocked(partial);
        }
      }
    } catch (IOException | DirectoryIteratorException unlisted) {
      // Whatever writes there next says what is wrong with the directory.
    }
  }

  private static void removeUnlessLocked(Path partial) {
    try (FileChannel channel = FileChannel.open(partial, READ, NOFOLLOW_LINKS)) {
      if (new RenewableLock(channel, true).tryAcquire()) {
        Files.delete(partial);
      }
    } catch (IOException | OverlappingFileLockException notOursToRemove) {
      // It is another user's, or another copy of the engine in this process is writing it.
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }

  public FileChannel channel() {
    return channel;
  }

  /** The file as a volume. Closing that leaves the file open. */
  public Volume volume() {
    return new FileVolume(target, channel, null, () -> {});
  }

  /** Syncs the file, gives it its name, and syncs that. */
  public void publish(CopyOption... options) throws IOException {
    channel.force(true);
    Files.move(path, target, options);
    FileVolume.syncName(target);
  }

  /** Discards the file unless it has been published. */
  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(path);
    } finally {
      IN_PROGRESS.remove(name(path));
    }
  }
}
