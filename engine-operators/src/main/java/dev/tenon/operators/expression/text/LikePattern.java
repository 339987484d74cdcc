package dev.tenon.operators.expression.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.vector.Text;
import java.util.ArrayList;
import java.util.List;

/**
 * A LIKE pattern, as the segments between its {@code %} signs. The first is tied to the start of
 * the text and the last to its end. Each one between takes the earliest place it can, which is
 * never worse than a later one, so nothing is retried.
 */
final class LikePattern {
  private final Segment[] segments;

  /** Literal pieces, with one {@code _} between each two. */
  private static final class Segment {
    final Needle[] pieces;
    final int characters;

    Segment(List<String> literals) {
      pieces = new Needle[literals.size()];
      int count = pieces.length - 1;
      for (int i = 0; i < pieces.length; i++) {
        byte[] bytes = literals.get(i).getBytes(UTF_8);
        pieces[i] = new Needle(bytes, 0, bytes.length);
        count += Utf8.length(bytes, 0, bytes.length);
      }
      characters = count;
    }

    /** The end of a match that starts at {@code from}, or -1. */
    int matchAt(byte[] bytes, int from, int to) {
      Needle first = pieces[0];
      return to - from >= first.length() && first.isAt(bytes, from)
          ? matchRest(bytes, from + first.length(), to)
          : -1;
    }

    private int matchRest(byte[] bytes, int from, int to) {
      Cancellation.pollIfLong(pieces.length);
      int at = from;
      for (int i = 1; i < pieces.length; i++) {
        at = Utf8.next(bytes, at, to);
        if (to - at < pieces[i].length() || !pieces[i].isAt(bytes, at)) {
          return -1;
        }
        at += pieces[i].length();
      }
      return at;
    }

    /** The end of the earliest match, or -1. */
    int find(byte[] bytes, int from, int to) {
      for (int at = from; at < to; at = Utf8.next(bytes, at, to)) {
        at = pieces[0].find(bytes, at, to);
        if (at < 0) {
          break;
        }
        int end = matchRest(bytes, at + pieces[0].length(), to);
        if (end >= 0) {
          return end;
        }
      }
      return -1;
    }

    boolean matchesEnd(byte[] bytes, int from, int to) {
      int start = to;
      if (pieces.length == 1) {
        start -= pieces[0].length();
      } else {
        for (int left = characters; left > 0 && start > from; ) {
          left -= Utf8.isContinuation(bytes[--start]) ? 0 : 1;
        }
      }
      return start >= from && matchAt(bytes, start, to) == to;
    }
  }

  /** The escape is one character, or empty for none. */
  LikePattern(String pattern, String escape) {
    if (escape.codePointCount(0, escape.length()) > 1) {
      throw new TenonException(SqlState.INVALID_ESCAPE, "ESCAPE must be one character, or empty");
    }
    int escapeCharacter = escape.isEmpty() ? -1 : escape.codePointAt(0);
    List<Segment> parsed = new ArrayList<>();
    List<String> literals = new ArrayList<>();
    StringBuilder literal = new StringBuilder();
    boolean escaped = false;
    for (int character : pattern.codePoints().toArray()) {
      if (!escaped && character == escapeCharacter) {
        escaped = true;
      } else if (escaped || (character != '%' && character != '_')) {
        literal.appendCodePoint(character);
        escaped = false;
      } else {
        Cancellation.poll();
        literals.add(literal.toString());
        literal.setLength(0);
        if (character == '%') {
          Segment segment = new Segment(literals);
          if (parsed.isEmpty() || segment.characters > 0) {
            parsed.add(segment);
          }
          literals.clear();
        }
      }
    }
    if (escaped) {
      throw new TenonException(
          SqlState.INVALID_ESCAPE, "a LIKE pattern must not end with its escape character");
    }
    literals.add(literal.toString());
    parsed.add(new Segment(literals));
    segments = parsed.toArray(Segment[]::new);
  }

  boolean matches(byte[] bytes, long text) {
    int at = Text.offset(text);
    int to = at + Text.length(text);
    int last = segments.length - 1;
    Cancellation.pollIfLong(to - at);
    if (segments[0].characters > 0) {
      at = segments[0].matchAt(bytes, at, to);
    }
    if (last == 0) {
      return at == to;
    }
    for (int i = 1; i < last && at >= 0; i++) {
      at = segments[i].find(bytes, at, to);
    }
    return at >= 0 && (segments[last].characters == 0 || segments[last].matchesEnd(bytes, at, to));
  }
}
