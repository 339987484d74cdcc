package dev.tenon.sql.format.file;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.storage.store.Store;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.function.Function;

/**
 * What a statement needs to read or write a file that its SQL names.
 *
 * @param types finds a type by its name in SQL
 */
public record FileAccess(
    Store store,
    MemoryBudget budget,
    Settings settings,
    Worker worker,
    Feedback feedback,
    Rejects rejects,
    Function<String, DataType> types) {

  /** Refuses SQL that names a file or directory, if the connection forbids that. */
  public void checkAllowed(String what) {
    if (!settings.get(Settings.FILE_ACCESS)) {
      throw new TenonException(SqlState.NOT_PERMITTED, what + " is forbidden by file_access=off");
    }
  }

  /** The file, unless the connection may not touch it. */
  public Path resolve(String what, String name) {
    checkAllowed(what);
    Path file;
    try {
      file = Path.of(name);
    } catch (InvalidPathException invalid) {
      throw new TenonException(
          SqlState.UNDEFINED_FILE, "cannot use the file: " + invalid.getMessage(), invalid);
    }
    // On POSIX, closing any handle of a file would drop this process's lock on it.
    if (store.isIn(file)) {
      throw new TenonException(
          SqlState.OBJECT_IN_USE, file + " is the database itself; name another file");
    }
    return file;
  }
}
