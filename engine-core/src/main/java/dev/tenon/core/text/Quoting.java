package dev.tenon.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Shows a piece of a user's text in an error message. */
public final class Quoting {
  private static final int MAX_CHARACTERS = 60;

  private Quoting() {}

  public static String excerpt(byte[] bytes, int from, int to) {
    int end = Utf8.skip(bytes, from, to, MAX_CHARACTERS);
    return "'" + new String(bytes, from, end - from, UTF_8) + (end < to ? "...'" : "'");
  }
}
