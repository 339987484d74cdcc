package dev.tenon.sql.format.file;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A file as it is now. Another is equal until the file is changed or replaced. */
public record FileVersion(Path path, @Nullable Object identity, long bytes, FileTime modified) {
  /** File systems keep times coarsely, so a file changed this lately may change again unnoticed. */
  private static final Duration SETTLING_TIME = Duration.ofSeconds(2);

  /** Refuses a pipe or a device, which cannot be read twice. */
  public static FileVersion of(Path path, String reader) {
    BasicFileAttributes attributes = TextInput.attributes(path);
    if (attributes.isOther()) {
      throw new TenonException(
          SqlState.NOT_SUPPORTED,
          reader
              + " reads its file twice, and "
              + path
              + " is a pipe or a device; use COPY FROM for CSV");
    }
    return new FileVersion(
        path, attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
  }

  /** Whether any later change is sure to show. */
  public boolean isSettled() {
    return modified.toInstant().plus(SETTLING_TIME).isBefore(Instant.now());
  }

  public void checkUnchanged() {
    if (!of(path, "a query").equals(this)) {
      throw new TenonException(SqlState.OBJECT_IN_USE, path + " changed while it was being read");
    }
  }
}
