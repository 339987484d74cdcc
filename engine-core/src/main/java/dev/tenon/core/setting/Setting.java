package dev.tenon.core.setting;

import dev.tenon.core.api.Offered;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.util.List;
import java.util.function.Function;

/**
 * One setting: its name, where it may be given, and how its text is read.
 *
 * @param parser reads a value, or throws {@link IllegalArgumentException} saying what is expected
 */
@Offered
public record Setting<T>(
    String name, Scope scope, String defaultText, String description, Function<String, T> parser) {

  /** How far a setting reaches. */
  public enum Scope {
    /** One connection. */
    CONNECTION,
    /** Every connection to the database. */
    DATABASE,
    /** Given only in the URL or the properties, and fixed from then on. */
    URL
  }

  /** A connection's setting that is on or off. */
  @Offered
  public static Setting<Boolean> toggle(String name, boolean initial, String description) {
    return new Setting<>(
        name, Scope.CONNECTION, initial ? "on" : "off", description, SettingParsers::onOrOff);
  }

  /**
   * One that is a whole number from 1 to {@code max}, or {@code auto}, which is the default and
   * reads as 0.
   */
  @Offered
  public static Setting<Integer> count(String name, int max, String description) {
    return new Setting<>(name, Scope.CONNECTION, "auto", description, SettingParsers.count(max, 0));
  }

  /**
   * One that is a size in bytes, such as {@code 64KB}, or {@code auto}, which is the default and
   * reads as 0.
   */
  @Offered
  public static Setting<Long> size(String name, long minBytes, String description) {
    return new Setting<>(
        name,
        Scope.CONNECTION,
        "auto",
        description,
        SettingParsers.size(minBytes, "auto", () -> 0));
  }

  /** One that is one of some lower-case words, by default the first. */
  @Offered
  public static Setting<String> choice(String name, List<String> words, String description) {
    return new Setting<>(
        name,
        Scope.CONNECTION,
        words.get(0),
        description,
        SettingParsers.oneOf(words.toArray(String[]::new)));
  }

  T parse(String text) {
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException expected) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "'" + text + "' is not a value for " + name + ": expected " + expected.getMessage(),
          expected);
    }
  }
}
