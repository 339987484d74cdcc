package dev.tenon.sql.function.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The version that the build wrote into the jar. */
public final class Version {
  public static final String TEXT = read();

  private Version() {}

  /** The major version for 0, the minor for 1. */
  public static int part(int index) {
    return Integer.parseInt(Splitter.onPattern("\\D").splitToList(TEXT).get(index));
  }

  private static String read() {
    try {
      return Resources.toString(
              Resources.getResource(Version.class, "/dev/tenon/jdbc/internal/version.txt"), UTF_8)
          .strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
