package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Ints;
import java.io.Console;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jline.utils.AttributedString;

/** What the shell knows of terminals: whether there is one, and how text behaves on it. */
public final class Terminal {
  private static final char REPLACEMENT = 0xFFFD;

  static final int USUAL_COLUMNS = 80;

  private Terminal() {}

  /** Whether both input and output are a terminal. */
  @SuppressWarnings("SystemConsoleNull")
  static boolean isAttached() {
    Console console = System.console();
    try {
      // Some JDKs from 22 on have a console even when the streams are redirected.
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException olderJdk) {
      return true;
    }
  }

  /** Whether progress can be drawn on the error stream. */
  public static boolean showsErrors() {
    return isTerminal(2);
  }

  /** Whether one of the process's streams is a terminal. Only Linux tells of each by itself. */
  static boolean isTerminal(int descriptor) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
          .toString()
          .matches("/dev/(pts/|tty|console).*");
    } catch (IOException | UnsupportedOperationException unknown) {
      return isAttached();
    }
  }

  /** The width of the process's terminal, or a usual one if it cannot be asked. */
  static int columns() {
    try {
      Process stty =
          new ProcessBuilder("stty", "size")
              .redirectInput(new File("/dev/tty"))
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try (InputStream size = stty.getInputStream()) {
        Integer columns =
            Ints.tryParse(
                new String(size.readAllBytes(), UTF_8).strip().replaceFirst("^\\d+ ", ""));
        return columns == null || columns == 0 ? USUAL_COLUMNS : columns;
      }
    } catch (IOException noStty) {
      return USUAL_COLUMNS;
    }
  }

  /** Under an ASCII locale the JVM loses the other bytes of arguments. Linux still has them. */
  static String[] asUtf8(String[] arguments) {
    if (Arrays.stream(arguments).allMatch(argument -> argument.indexOf(REPLACEMENT) < 0)) {
      return arguments;
    }
    try {
      List<String> all =
          Splitter.on('\0').splitToList(Files.readString(Path.of("/proc/self/cmdline")));
      int end = all.size() - 1;
      return end <= arguments.length
          ? arguments
          : all.subList(end - arguments.length, end).toArray(String[]::new);
    } catch (IOException unavailable) {
      return arguments;
    }
  }

  /** Text with the characters that would command a terminal, or reorder a line, spelt out. */
  static String escape(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      switch (c) {
        case '\n' -> safe.append("\\n");
        case '\r' -> safe.append("\\r");
        case '\t' -> safe.append("\\t");
        default -> {
          if (isControl(c)) {
            safe.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
          } else {
            safe.append(c);
          }
        }
      }
    }
    return safe.toString();
  }

  private static boolean isControl(char c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202E)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** The cells that escaped text takes. */
  static int width(String text) {
    // ASCII alone does not load JLine.
    return CharMatcher.ascii().matchesAllOf(text)
        ? text.length()
        : new AttributedString(text).columnLength();
  }
}
