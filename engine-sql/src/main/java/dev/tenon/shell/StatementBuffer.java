package dev.tenon.shell;

import dev.tenon.sql.parser.text.ScriptSplitter;
import dev.tenon.sql.parser.text.ScriptSplitter.Piece;
import java.util.List;

/** Collects lines until they hold whole statements, and keeps track of where those started. */
final class StatementBuffer {
  private final StringBuilder pending = new StringBuilder();
  private int linesBefore;

  /** The statements that a line completes. */
  List<Piece> add(String line) {
    pending.append(line);
    if (line.indexOf(';') < 0) {
      return List.of();
    }
    String text = pending.toString();
    ScriptSplitter.Split split = ScriptSplitter.splitPartial(text);
    List<Piece> complete = inScript(split.complete());
    Piece rest = split.unfinished();
    pending.setLength(0);
    if (rest == null) {
      linesBefore += (int) text.lines().count();
    } else {
      linesBefore += rest.line() - 1;
      pending.append(" ".repeat(rest.column() - 1)).append(rest.text());
    }
    return complete;
  }

  /** The last statement, which needs no semicolon. */
  List<Piece> finish() {
    return inScript(ScriptSplitter.split(pending.toString()));
  }

  /** Counts lines that were read elsewhere. */
  void skip(int lines) {
    linesBefore += lines;
  }

  boolean isEmpty() {
    return finish().isEmpty();
  }

  private List<Piece> inScript(List<Piece> pieces) {
    return pieces.stream()
        .map(piece -> new Piece(piece.text(), linesBefore + piece.line(), piece.column()))
        .toList();
  }
}
