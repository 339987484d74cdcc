package dev.tenon.shell;

import com.google.common.collect.Iterables;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A table in GitHub's Markdown, whose cells show their text as it is. */
final class MarkdownPrinter implements ResultPrinter {
  /** What could begin markup or a link. An underscore within a word cannot. */
  private static final Pattern SPECIAL =
      Pattern.compile(
          "[\\\\|*`~\\[\\]<>&$@]|(?<![\\p{L}\\p{N}])_|_(?![\\p{L}\\p{N}])|:(?=//|[a-zA-Z_]\\w*:)|(?<=(?i:www))\\.");

  private static final Pattern OUTER_SPACE = Pattern.compile("^ | $");
  private static final int MIN_WIDTH = 3;

  private final Writer out;

  MarkdownPrinter(Writer out) {
    this.out = out;
  }

  private static String escape(String text) {
    String plain = SPECIAL.matcher(Terminal.escape(text)).replaceAll("\\\\$0");
    return OUTER_SPACE.matcher(plain).replaceAll("&#32;");
  }

  @Override
  public void print(ResultSet rows, boolean plan) throws SQLException, IOException {
    if (plan) {
      // An indented block is code, and nothing within it can end it.
      while (rows.next()) {
        out.write("    " + Terminal.escape(rows.getString(1)) + "\n");
      }
      out.write('\n');
      return;
    }
    List<List<String>> measured =
        TextColumns.read(rows, TablePrinter.MEASURED_ROWS, MarkdownPrinter::escape);
    TextColumns columns = TextColumns.of(rows, measured, MarkdownPrinter::escape);
    List<String> rules = new ArrayList<>();
    for (int column = 0; column < columns.widths.length; column++) {
      columns.widths[column] = Math.max(MIN_WIDTH, columns.widths[column]);
      rules.add("-".repeat(columns.widths[column] - 1) + (columns.numbers[column] ? ":" : "-"));
    }
    for (List<String> cells : Iterables.concat(List.of(columns.labels, rules), measured)) {
      line(columns, cells);
    }
    while (rows.next()) {
      line(columns, TextColumns.cells(rows, MarkdownPrinter::escape));
    }
    // Without a blank line, the next result would continue this table.
    out.write('\n');
  }

  private void line(TextColumns columns, List<String> cells) throws IOException {
    out.write("| " + columns.line(cells, true) + " |\n");
  }
}
