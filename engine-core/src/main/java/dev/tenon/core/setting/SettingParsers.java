package dev.tenon.core.setting;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.primitives.Ints;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.type.TimeZones;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Readers for the kinds of value that settings take. */
public final class SettingParsers {
  private static final Pattern LISTED_NAME =
      Pattern.compile("\\s*+(?:\"((?:[^\"]++|\"\")*+)\"|([^\\s,\"]++))\\s*+(?:,|$)");

  private SettingParsers() {}

  static Boolean onOrOff(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "on", "true", "yes", "1" -> true;
      case "off", "false", "no", "0" -> false;
      default -> throw new IllegalArgumentException("on or off");
    };
  }

  /** A size of at least {@code minBytes}, or a word that stands for {@code wordBytes}. */
  public static Function<String, Long> size(long minBytes, String word, LongSupplier wordBytes) {
    return text -> {
      if (text.equalsIgnoreCase(word)) {
        return wordBytes.getAsLong();
      }
      long bytes = ByteSize.parse(text).orElse(-1);
      checkArgument(
          bytes >= minBytes,
          "a size of %s or more, such as '64MB', or %s",
          ByteSize.format(minBytes),
          word);
      return bytes;
    };
  }

  /** A whole number from 1 to {@code max}, or {@code auto}, which stands for {@code auto}. */
  static Function<String, Integer> count(int max, int auto) {
    return text -> {
      if (text.equalsIgnoreCase("auto")) {
        return auto;
      }
      Integer count = Ints.tryParse(text);
      if (count == null || count < 1 || count > max) {
        throw new IllegalArgumentException("a whole number from 1 to " + max + ", or auto");
      }
      return count;
    };
  }

  public static Function<String, String> oneOf(String... words) {
    return text -> {
      String word = text.toLowerCase(Locale.ROOT);
      checkArgument(List.of(words).contains(word), "one of %s", String.join(", ", words));
      return word;
    };
  }

  static Integer pageSize(String text) {
    long bytes = ByteSize.parse(text).orElse(-1);
    checkArgument(
        bytes >= 4 << 10 && bytes <= 64 << 10 && Long.bitCount(bytes) == 1,
        "4KB, 8KB, 16KB, 32KB or 64KB");
    return (int) bytes;
  }

  static Path directory(String text) {
    try {
      return Path.of(text.isEmpty() ? System.getProperty("java.io.tmpdir") : text);
    } catch (InvalidPathException invalid) {
      throw new IllegalArgumentException("the path of a directory", invalid);
    }
  }

  static ZoneId zone(String text) {
    try {
      return text.equalsIgnoreCase("auto") ? ZoneId.systemDefault() : TimeZones.ofSetting(text);
    } catch (TenonException unknown) {
      throw new IllegalArgumentException(
          "a name such as 'Europe/Vienna', an offset such as '+02:00', or auto", unknown);
    }
  }

  /** A time such as 500ms, 10s or 2min; a bare number is milliseconds, and none is no limit. */
  static long millis(String text) {
    Matcher time =
        Pattern.compile("(\\d{1,9}) *(ms|s|min|)").matcher(text.toLowerCase(Locale.ROOT));
    if (text.equalsIgnoreCase("none")) {
      return Long.MAX_VALUE;
    } else if (!time.matches()) {
      throw new IllegalArgumentException("a time such as 500ms, 10s or 2min, or none");
    }
    return Long.parseLong(time.group(1))
        * Map.of("s", 1000, "min", 60_000).getOrDefault(time.group(2), 1);
  }

  /** Names with commas between, in lower case unless they are in double quotes. */
  static List<String> names(String text) {
    List<String> names = new ArrayList<>();
    Matcher name = LISTED_NAME.matcher(text);
    for (int at = 0; at < text.length(); at = name.end()) {
      if (!name.region(at, text.length()).lookingAt()) {
        throw new IllegalArgumentException("names with commas between");
      }
      names.add(
          name.group(1) != null
              ? name.group(1).replace("\"\"", "\"")
              : name.group(2).toLowerCase(Locale.ROOT));
    }
    return List.copyOf(names);
  }
}
