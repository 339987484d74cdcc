package dev.tenon.sql.format;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileErrors;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.PatternSyntaxException;

/** Finds the files that a pattern or a folder stands for. */
public final class Glob {
  private static final CharMatcher WILD = CharMatcher.anyOf("*?[");
  private static final String ANY_DEPTH = "**";

  private final SortedSet<Path> found = new TreeSet<>();
  private final List<String> parts;

  private Glob(List<String> parts) {
    this.parts = parts;
  }

  /** Whether a name is a pattern. That of a file that exists never is. */
  static boolean isPattern(String name) {
    return WILD.matchesAnyOf(name) && !new File(name).exists();
  }

  /** The one file that COPY names, or all that match its pattern. */
  public static List<Path> files(String name, FileAccess access) {
    return isPattern(name)
        ? matching(name).stream().map(file -> access.resolve("COPY", file.toString())).toList()
        : List.of(access.resolve("COPY", name));
  }

  /** The files that match a pattern, in the order of their names. */
  static List<Path> matching(String pattern) {
    int fixed =
        Math.max(
                pattern.lastIndexOf('/', WILD.indexIn(pattern)),
                pattern.lastIndexOf(File.separatorChar, WILD.indexIn(pattern)))
            + 1;
    try {
      Glob glob =
          new Glob(
              Splitter.on(CharMatcher.anyOf("/" + File.separator))
                  .omitEmptyStrings()
                  .splitToList(pattern.substring(fixed)));
      glob.walk(Path.of(pattern.substring(0, fixed)), 0);
      return some(List.copyOf(glob.found), "no file matches " + pattern);
    } catch (PatternSyntaxException | InvalidPathException invalid) {
      throw new TenonException(
          SqlState.UNDEFINED_FILE,
          "there is no file " + pattern + ", and it is not a valid pattern",
          invalid);
    }
  }

  /** The files of a format at any depth below a folder. */
  static List<Path> below(Path folder, FileFormat format) {
    Glob glob = new Glob(List.of(ANY_DEPTH));
    glob.walk(folder, 0);
    return some(
        glob.found.stream().filter(file -> format.isNamedBy(file.toString())).toList(),
        folder + " is a directory, and holds no " + format + " file");
  }

  private static List<Path> some(List<Path> files, String otherwise) {
    if (files.isEmpty()) {
      throw new TenonException(SqlState.UNDEFINED_FILE, otherwise);
    }
    return files;
  }

  private void walk(Path reached, int part) {
    Cancellation.poll();
    if (part == parts.size()) {
      if (Files.isRegularFile(reached)) {
        found.add(reached);
      }
      return;
    }
    String pattern = parts.get(part);
    boolean deep = pattern.equals(ANY_DEPTH);
    if (deep) {
      walk(reached, part + 1);
    }
    if (!Files.isDirectory(reached)) {
      return;
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(reached, pattern)) {
      for (Path entry : entries) {
        // As in a shell, a wildcard passes over hidden files, and ** follows no link to a folder.
        boolean hidden =
            String.valueOf(entry.getFileName()).startsWith(".") && !pattern.startsWith(".");
        if (!hidden) {
          walk(
              entry, deep && Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS) ? part : part + 1);
        }
      }
    } catch (IOException cause) {
      throw FileErrors.cannot("read", reached, cause);
    }
  }
}
