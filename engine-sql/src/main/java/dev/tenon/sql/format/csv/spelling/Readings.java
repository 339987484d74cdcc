package dev.tenon.sql.format.csv.spelling;

import org.jspecify.annotations.Nullable;

/** A value as SQL spells it under each {@link Reading}; null where it makes no sense. */
public record Readings(@Nullable String usual, @Nullable String other) {
  public static final Readings NONE = new Readings(null, null);

  public static Readings certain(@Nullable String text) {
    return new Readings(text, text);
  }

  public @Nullable String under(Reading reading) {
    return reading == Reading.USUAL ? usual : other;
  }

  public boolean isNone() {
    return usual == null && other == null;
  }

  public boolean isCertain() {
    return usual != null && usual.equals(other);
  }

  public boolean isDoubtful() {
    return usual != null && other != null && !usual.equals(other);
  }
}
