package dev.tenon.shell;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Aligned columns for people, with numbers to the right. */
final class TablePrinter implements ResultPrinter {
  /** Widths come from this many rows, so that a result of any size streams. */
  static final int MEASURED_ROWS = 1000;

  /** A plan's line is not wrapped into less room than this. */
  private static final int MIN_PLAN_WIDTH = 30;

  private final Writer out;
  private final int screenWidth;

  TablePrinter(Writer out, int screenWidth) {
    this.out = out;
    this.screenWidth = screenWidth;
  }

  /** Wraps at spaces, and carries the tree's lines on down. */
  static List<String> wrapped(String line, int width) {
    int start = Math.max(0, CharMatcher.noneOf("|+- ").indexIn(line));
    String indent = line.substring(0, start).replace("+-", "| ") + "    ";
    List<String> lines = new ArrayList<>();
    String rest = line;
    while (rest.length() > width && width - indent.length() >= MIN_PLAN_WIDTH) {
      int space = rest.lastIndexOf(' ', width);
      if (space <= indent.length()) {
        break;
      }
      lines.add(rest.substring(0, space).stripTrailing());
      rest = indent + rest.substring(space + 1);
    }
    lines.add(rest);
    return lines;
  }

  static String rows(long count) {
    return count + (count == 1 ? " row" : " rows");
  }

  @Override
  public void print(ResultSet rows, boolean plan) throws SQLException, IOException {
    if (plan) {
      while (rows.next()) {
        out.write(
            String.join("\n", wrapped(Terminal.escape(rows.getString(1)), screenWidth)) + "\n");
      }
      return;
    }
    List<List<String>> measured = TextColumns.read(rows, MEASURED_ROWS, Terminal::escape);
    TextColumns columns = TextColumns.of(rows, measured, Terminal::escape);
    out.write(columns.header() + "\n");
    for (List<String> cells : measured) {
      out.write(columns.line(cells, false) + "\n");
    }
    long count = measured.size();
    for (; rows.next(); count++) {
      out.write(columns.line(TextColumns.cells(rows, Terminal::escape), false) + "\n");
    }
    out.write("(" + rows(count) + ")\n");
  }
}
