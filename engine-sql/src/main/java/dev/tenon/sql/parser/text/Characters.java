package dev.tenon.sql.parser.text;

import dev.tenon.sql.parser.grammar.SimpleCharStream;
import java.io.IOException;
import java.io.Reader;

/**
 * A statement's text, as the generated lexer reads it. Unlike the generated stream, which takes ten
 * bytes a character, it copies nothing, and it can be moved to any offset. A tab is one column.
 */
@SuppressWarnings("checkstyle:MethodName")
public final class Characters extends SimpleCharStream {
  private final String sql;
  private int tokenStart;
  private int next;

  /** An offset whose line is known, and where that line starts. */
  private int cursor;

  private int cursorLine = 1;
  private int lineStart;

  public Characters(String sql) {
    super(Reader.nullReader(), 1, 1, 1);
    this.sql = sql;
  }

  /** A place to come back to. */
  public record Mark(int next, int cursor, int line, int lineStart) {}

  public String sql() {
    return sql;
  }

  public int tokenStart() {
    return tokenStart;
  }

  /** Has the token that was just read end before another offset. */
  public void endTokenAt(int offset) {
    next = offset;
  }

  public Mark mark() {
    return new Mark(next, cursor, cursorLine, lineStart);
  }

  public void reset(Mark mark) {
    next = mark.next;
    cursor = mark.cursor;
    cursorLine = mark.line;
    lineStart = mark.lineStart;
  }

  @Override
  public char BeginToken() throws IOException {
    tokenStart = next;
    return readChar();
  }

  @Override
  public char readChar() throws IOException {
    if (next == sql.length()) {
      throw new EndOfText();
    }
    return sql.charAt(next++);
  }

  @Override
  public void backup(int amount) {
    next -= amount;
  }

  @Override
  public String GetImage() {
    return sql.substring(Math.min(tokenStart, next), next);
  }

  @Override
  public char[] GetSuffix(int length) {
    return sql.substring(next - length, next).toCharArray();
  }

  @Override
  public int getBeginLine() {
    return lineOf(tokenStart);
  }

  @Override
  public int getBeginColumn() {
    return columnOf(tokenStart);
  }

  @Override
  public int getEndLine() {
    return lineOf(next - 1);
  }

  @Override
  public int getEndColumn() {
    return columnOf(next - 1);
  }

  private int columnOf(int offset) {
    lineOf(offset);
    return cursor - lineStart + 1;
  }

  private int lineOf(int offset) {
    int target = Math.max(0, Math.min(offset, sql.length() - 1));
    if (target < lineStart) {
      cursor = 0;
      cursorLine = 1;
      lineStart = 0;
    }
    for (; cursor < target; cursor++) {
      if (Quoting.endsLine(sql, cursor)) {
        cursorLine++;
        lineStart = cursor + 1;
      }
    }
    cursor = target;
    return cursorLine;
  }

  /** How the lexer is told of the end. Every statement meets it, so it has no stack trace. */
  private static final class EndOfText extends IOException {
    private static final long serialVersionUID = 1;

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }
}
