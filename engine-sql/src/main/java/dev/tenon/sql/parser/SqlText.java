package dev.tenon.sql.parser;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import dev.tenon.core.error.TenonException;
import dev.tenon.storage.catalog.QualifiedName;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Writes names and text so that the parser reads them back unchanged. */
public final class SqlText {
  private static final Pattern PLAIN_NAME = Pattern.compile("[a-z_][a-z0-9_]*");
  private static final CharMatcher CONTROL = CharMatcher.javaIsoControl();

  private SqlText() {}

  /** A name, in quotes only if it needs them. */
  public static String name(String name) {
    return PLAIN_NAME.matcher(name).matches() && !isReserved(name) ? name : quoted(name);
  }

  /** A name, with its schema unless that is public. */
  public static String name(QualifiedName name) {
    return (name.isPublic() ? "" : name(name.schema()) + ".") + name(name.name());
  }

  public static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  private static boolean isReserved(String word) {
    try {
      new TokenCursor(word, StatementParser.CONFORMANCE).name();
      return false;
    } catch (TenonException refused) {
      return true;
    }
  }

  public static String names(List<String> names) {
    return String.join(", ", Lists.transform(names, SqlText::name));
  }

  /** A literal that stays on one line, and holds nothing that commands a terminal. */
  public static String string(String text) {
    if (CONTROL.matchesNoneOf(text)) {
      return "'" + text.replace("'", "''") + "'";
    }
    StringBuilder literal = new StringBuilder("E'");
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '\n') {
        literal.append("\\n");
      } else if (CONTROL.matches(c) || c == '\\' || c == '\'') {
        literal.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
      } else {
        literal.append(c);
      }
    }
    return literal.append('\'').toString();
  }
}
