package dev.tenon.shell;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A table for a terminal: the first and last rows of a long result, cut to the window's width. */
final class WindowPrinter implements ResultPrinter {
  /** Stands for a limit that is not to apply. */
  static final int ALL = Integer.MAX_VALUE;

  private static final String MORE = "\u2026";
  private static final String CUT_NOTE = "(text was cut to fit; \\maxwidth all shows it whole)\n";
  private static final int GAP_WIDTH = " | ".length();

  /** Columns are left out rather than cut to less than this. */
  private static final int MIN_TEXT_WIDTH = 12;

  /** In place of a column's position, the one that stands for those left out. */
  private static final int LEFT_OUT = -1;

  private final Writer out;
  private final int maxRows;
  private final int maxWidth;
  private boolean hasCutText;

  WindowPrinter(Writer out, int maxRows, int maxWidth) {
    this.out = out;
    this.maxRows = maxRows;
    this.maxWidth = maxWidth;
  }

  @Override
  public void print(ResultSet rows, boolean plan) throws SQLException, IOException {
    List<List<String>> first =
        TextColumns.read(
            rows,
            maxRows == ALL ? TablePrinter.MEASURED_ROWS : maxRows - maxRows / 2,
            Terminal::escape);
    Queue<List<String>> kept = EvictingQueue.create(maxRows == ALL ? 0 : maxRows / 2);
    long count = first.size();
    for (; maxRows != ALL && rows.next(); count++) {
      kept.add(TextColumns.cells(rows, UnaryOperator.identity()));
    }
    List<List<String>> last =
        kept.stream().map(cells -> cells.stream().map(Terminal::escape).toList()).toList();
    TextColumns whole =
        TextColumns.of(rows, ImmutableList.copyOf(Iterables.concat(first, last)), Terminal::escape);
    List<Integer> shown = choose(whole);
    TextColumns fitted = fit(whole, shown);
    out.write(fitted.header() + "\n");
    for (List<String> cells : first) {
      line(fitted, shown, cells);
    }

    if (count > maxRows) {
      line(fitted, shown, Collections.nCopies(whole.widths.length, MORE));
    }
    for (List<String> cells : last) {
      line(fitted, shown, cells);
    }
    for (; maxRows == ALL && rows.next(); count++) {
      line(fitted, shown, TextColumns.cells(rows, Terminal::escape));
    }
    out.write(
        "("
            + TablePrinter.rows(count)
            + (count > maxRows ? ", " + maxRows + " shown; \\maxrows all shows the rest" : "")
            + ")\n");
    if (shown.contains(LEFT_OUT)) {
      out.write(
          "("
              + whole.widths.length
              + " columns, "
              + (shown.size() - 1)
              + " shown; \\maxwidth all shows the rest)\n");
    } else if (hasCutText) {
      out.write(CUT_NOTE);
    }
  }

  /**
   * Prints every row and column. Columns that do not fit follow below, beside the first one again.
   */
  void printInBlocks(ResultSet rows) throws SQLException, IOException {
    List<List<String>> all = TextColumns.read(rows, ALL, Terminal::escape);
    TextColumns whole = TextColumns.of(rows, all, Terminal::escape);
    int next = 1;
    do {
      out.write(next > 1 ? "\n" : "");
      List<Integer> shown = new ArrayList<>(List.of(0));
      for (long used = whole.widths[0];
          next < whole.widths.length
              && (shown.size() == 1 || used + GAP_WIDTH + whole.widths[next] <= maxWidth);
          used += GAP_WIDTH + whole.widths[next++]) {
        shown.add(next);
      }
      TextColumns fitted = fit(whole, shown);
      out.write(fitted.header() + "\n");
      for (List<String> cells : all) {
        line(fitted, shown, cells);
      }
    } while (next < whole.widths.length);
    out.write("(" + TablePrinter.rows(all.size()) + ")\n" + (hasCutText ? CUT_NOTE : ""));
  }

  /** A number is never cut, since its start would pass for another number. */
  private static int leastWidth(TextColumns whole, int column) {
    return column == LEFT_OUT
        ? 1
        : whole.numbers[column]
            ? whole.widths[column]
            : Math.min(whole.widths[column], MIN_TEXT_WIDTH);
  }

  /** The columns that fit: those in the middle go first. */
  private List<Integer> choose(TextColumns whole) {
    int count = whole.widths.length;
    List<Integer> shown = IntStream.range(0, count).boxed().toList();
    for (int kept = count - 1;
        kept > 0
            && shown.stream().mapToLong(column -> leastWidth(whole, column) + GAP_WIDTH).sum()
                    - GAP_WIDTH
                > maxWidth;
        kept--) {
      shown =
          Streams.concat(
                  IntStream.range(0, kept - kept / 2),
                  IntStream.of(LEFT_OUT),
                  IntStream.range(count - kept / 2, count))
              .boxed()
              .toList();
    }
    return shown;
  }

  /** Shares the spare width out evenly among the columns that need more than their least. */
  private TextColumns fit(TextColumns whole, List<Integer> shown) {
    int[] widths = shown.stream().mapToInt(column -> leastWidth(whole, column)).toArray();
    boolean[] numbers = new boolean[widths.length];
    long spare =
        (long) maxWidth - Arrays.stream(widths).sum() - (long) GAP_WIDTH * (widths.length - 1);
    for (long before = -1; spare != before; ) {
      before = spare;
      for (int at = 0; at < widths.length; at++) {
        int column = shown.get(at);
        numbers[at] = column != LEFT_OUT && whole.numbers[column];
        if (spare > 0 && column != LEFT_OUT && widths[at] < whole.widths[column]) {
          widths[at]++;
          spare--;
        }
      }
    }
    List<String> labels = new ArrayList<>();
    for (int column : shown) {
      labels.add(column == LEFT_OUT ? MORE : cut(whole.labels.get(column), widths[labels.size()]));
    }
    return new TextColumns(labels, widths, numbers);
  }

  private void line(TextColumns fitted, List<Integer> shown, List<String> row) throws IOException {
    List<String> cells = new ArrayList<>();
    for (int column : shown) {
      int at = cells.size();
      cells.add(
          column == LEFT_OUT
              ? MORE
              : fitted.numbers[at] ? row.get(column) : cut(row.get(column), fitted.widths[at]));
    }
    out.write(fitted.line(cells, false) + "\n");
  }

  private String cut(String text, int width) {
    if (maxWidth == ALL || Terminal.width(text) <= width) {
      return text;
    }
    hasCutText = true;
    int end = 0;
    for (int used = 0; end < text.length(); ) {
      int next = text.offsetByCodePoints(end, 1);
      used += Terminal.width(text.substring(end, next));
      if (used >= width) {
        break;
      }
      end = next;
    }
    return text.substring(0, end) + MORE;
  }
}
