package dev.tenon.sql.format.file;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipException;

/** Words the failures of files that users name. */
public final class FileErrors {
  private FileErrors() {}

  public static TenonException cannot(String verb, Path path, IOException cause) {
    SqlState state = SqlState.IO_ERROR;
    String reason =
        cause instanceof FileSystemException named ? named.getReason() : cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      state = SqlState.UNDEFINED_FILE;
      reason = "there is no such " + (verb.equals("read") ? "file" : "directory");
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    } else if (cause instanceof ZipException || cause instanceof EOFException) {
      reason = "its gzip data is damaged or cut short";
    } else if (String.valueOf(reason).contains("No space left")) {
      state = SqlState.DISK_FULL;
    }
    return new TenonException(state, "cannot " + verb + " " + path + ": " + reason, cause);
  }
}
