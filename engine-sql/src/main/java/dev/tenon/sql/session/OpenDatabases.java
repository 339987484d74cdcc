package dev.tenon.sql.session;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;

/** Lets connections to one file, or to one name in memory, share a database while any is open. */
public final class OpenDatabases {
  private static final String MEMORY = "mem:";

  private final Map<Object, Shared> open = new HashMap<>();

  private static final class Shared {
    final Database database;
    int sessions;
    boolean keptOpen;

    Shared(Database database) {
      this.database = database;
    }
  }

  /** Connects to a path, to {@code mem:NAME}, or to {@code mem:}, which no one else can reach. */
  public synchronized Session connect(String location, Settings settings) {
    Path file = location.startsWith(MEMORY) ? null : path(location);
    if (settings.get(Settings.KEEP_OPEN) && (file != null || location.equals(MEMORY))) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "keep_open is for a named database in memory, such as jdbc:tenon:mem:shop");
    }
    Object key = file != null ? identity(file) : location.equals(MEMORY) ? new Object() : location;
    Shared shared = open.get(key);
    if (shared == null) {
      shared = new Shared(new Database(file, settings));
      key = file == null ? key : identity(file);
      open.put(key, shared);
    }
    shared.sessions++;
    Object held = key;
    try {
      boolean kept =
          settings.isGiven(Settings.KEEP_OPEN) ? settings.get(Settings.KEEP_OPEN) : shared.keptOpen;
      Session session =
          new Session(
              shared.database,
              kept ? settings.with(Settings.KEEP_OPEN, "on") : settings,
              () -> release(held));
      shared.keptOpen = kept;
      return session;
    } catch (RuntimeException refused) {
      release(held);
      throw refused;
    }
  }

  private synchronized void release(Object key) {
    Shared shared = requireNonNull(open.get(key));
    if (--shared.sessions == 0 && !shared.keptOpen) {
      open.remove(key);
      shared.database.close();
    }
  }

  private static Path path(String location) {
    if (location.isBlank()) {
      throw new TenonException(
          SqlState.CANNOT_CONNECT, "no database is named; give a path, or mem: for one in memory");
    }
    try {
      return Path.of(location);
    } catch (InvalidPathException invalid) {
      throw new TenonException(
          SqlState.CANNOT_CONNECT, "cannot open the database: " + invalid.getMessage(), invalid);
    }
  }

  /** The same for every path to a file: opening it twice would cost the process its lock. */
  private static Object identity(Path file) {
    try {
      Object key = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
      return key == null ? file.toRealPath() : key;
    } catch (IOException notYetCreated) {
      return file.toAbsolutePath();
    }
  }
}
