package dev.tenon.sql.parser.stored;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;

/** Replacements in a text, by the positions of its parse tree. They must not overlap. */
final class TextEdits {
  private final String sql;
  private final List<Edit> edits = new ArrayList<>();

  private record Edit(int from, int to, String text) {}

  TextEdits(String sql) {
    this.sql = sql;
  }

  void replace(int from, int to, String text) {
    edits.add(new Edit(from, to, text));
  }

  void replace(SqlNode node, String text) {
    replace(start(node), end(node), text);
  }

  boolean isEmpty() {
    return edits.isEmpty();
  }

  String textOf(SqlNode node) {
    return sql.substring(start(node), end(node));
  }

  int start(SqlNode node) {
    SqlParserPos at = node.getParserPosition();
    return SqlParserUtil.lineColToIndex(sql, at.getLineNum(), at.getColumnNum());
  }

  int end(SqlNode node) {
    SqlParserPos at = node.getParserPosition();
    return SqlParserUtil.lineColToIndex(sql, at.getEndLineNum(), at.getEndColumnNum()) + 1;
  }

  /** The text with every replacement made. */
  String result() {
    edits.sort(Comparator.comparingInt(Edit::from).reversed());
    StringBuilder text = new StringBuilder(sql);
    edits.forEach(edit -> text.replace(edit.from(), edit.to(), edit.text()));
    return text.toString();
  }
}
