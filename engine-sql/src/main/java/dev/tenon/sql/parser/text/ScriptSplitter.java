package dev.tenon.sql.parser.text;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a script, or what a shell has read so far, at semicolons outside quotes and comments. */
public final class ScriptSplitter {
  /** A statement without its semicolon or leading comments, and where it starts, counted from 1. */
  public record Piece(String text, int line, int column) {}

  /** The statements that a semicolon has ended, and the one that follows them, if any. */
  public record Split(List<Piece> complete, @Nullable Piece unfinished) {}

  private ScriptSplitter() {}

  /** Returns every statement of a whole script; the last needs no semicolon. */
  public static List<Piece> split(String script) {
    Split split = splitPartial(script);
    List<Piece> pieces = new ArrayList<>(split.complete());
    if (split.unfinished() != null) {
      pieces.add(split.unfinished());
    }
    return pieces;
  }

  /** Splits input that may stop in the middle of a statement, a quote or a comment. */
  public static Split splitPartial(String input) {
    List<Piece> complete = new ArrayList<>();
    int offset = input.startsWith("\uFEFF") ? 1 : 0;
    int line = 1;
    int lineStart = offset;
    int start = -1;
    int startLine = 0;
    int startColumn = 0;
    while (offset < input.length()) {
      char c = input.charAt(offset);
      int next = Quoting.skip(input, offset);
      boolean unclosed = next == Quoting.UNCLOSED;
      if (c == ';') {
        if (start >= 0) {
          complete.add(new Piece(input.substring(start, offset), startLine, startColumn));
        }
        start = -1;
      } else if (start < 0
          && !Character.isWhitespace(c)
          && (unclosed || !Quoting.startsComment(input, offset))) {
        start = offset;
        startLine = line;
        startColumn = offset - lineStart + 1;
      }
      for (int end = unclosed ? input.length() : next; offset < end; offset++) {
        if (Quoting.endsLine(input, offset)) {
          line++;
          lineStart = offset + 1;
        }
      }
    }
    return new Split(
        complete, start < 0 ? null : new Piece(input.substring(start), startLine, startColumn));
  }
}
