package dev.tenon.sql.parser.text;

/** Finds the stretches of SQL text in which punctuation means nothing: quotes and comments. */
public final class Quoting {
  /** What {@link #skip} returns when the text ends inside a quote or a block comment. */
  public static final int UNCLOSED = -1;

  private Quoting() {}

  /** Returns the offset after the quote or comment that starts at an offset, else the next one. */
  public static int skip(String sql, int offset) {
    char first = sql.charAt(offset);
    if (first == '\'' || first == '"') {
      return skipQuote(sql, offset);
    }
    int tag = dollarTag(sql, offset);
    if (tag > 0) {
      int close = sql.indexOf(sql.substring(offset, offset + tag), offset + tag);
      return close < 0 ? UNCLOSED : close + tag;
    }
    if (sql.startsWith("/*", offset)) {
      int close = sql.indexOf("*/", offset + 2);
      return close < 0 ? UNCLOSED : close + 2;
    }
    int end = offset + 1;
    if (sql.startsWith("--", offset)) {
      while (end < sql.length() && sql.charAt(end) != '\n' && sql.charAt(end) != '\r') {
        end++;
      }
    }
    return end;
  }

  /** The length of the {@code $tag$} that opens a dollar quote at an offset, or 0 if none does. */
  public static int dollarTag(String sql, int offset) {
    if (sql.charAt(offset) != '$'
        || (offset > 0 && Character.isJavaIdentifierPart(sql.charAt(offset - 1)))) {
      return 0;
    }
    int end = offset + 1;
    while (end < sql.length()
        && (sql.charAt(end) == '_'
            || Character.isLetter(sql.charAt(end))
            || (end > offset + 1 && Character.isDigit(sql.charAt(end))))) {
      end++;
    }
    return sql.startsWith("$", end) ? end + 1 - offset : 0;
  }

  public static boolean startsComment(String sql, int offset) {
    return sql.startsWith("--", offset) || sql.startsWith("/*", offset);
  }

  /** Whether a line ends with the character at an offset: LF, or a CR that no LF follows. */
  public static boolean endsLine(String sql, int offset) {
    char c = sql.charAt(offset);
    return c == '\n' || (c == '\r' && !sql.startsWith("\n", offset + 1));
  }

  private static int skipQuote(String sql, int open) {
    char quote = sql.charAt(open);
    boolean backslashEscapes =
        quote == '\''
            && open > 0
            && Character.toLowerCase(sql.charAt(open - 1)) == 'e'
            && (open == 1 || !Character.isJavaIdentifierPart(sql.charAt(open - 2)));
    for (int i = open + 1; i < sql.length(); i++) {
      char c = sql.charAt(i);
      if (c == quote && (i + 1 == sql.length() || sql.charAt(i + 1) != quote)) {
        return i + 1;
      }
      if (c == quote || (backslashEscapes && c == '\\')) {
        i++;
      }
    }
    return UNCLOSED;
  }
}
