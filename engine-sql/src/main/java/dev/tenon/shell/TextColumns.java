package dev.tenon.shell;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Iterables;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;

/** A result's columns as text, and the lines that show them side by side. */
final class TextColumns {
  /** A longer value is printed whole, but its neighbours are not padded to match. */
  private static final int MAX_WIDTH = 200;

  final List<String> labels;
  final int[] widths;

  /** Whether each is set to the right. */
  final boolean[] numbers;

  TextColumns(List<String> labels, int[] widths, boolean[] numbers) {
    this.labels = labels;
    this.widths = widths;
    this.numbers = numbers;
  }

  /**
   * The columns of a result, wide enough for some of its rows. Takes what makes text safe to show.
   */
  static TextColumns of(ResultSet result, List<List<String>> rows, UnaryOperator<String> escape)
      throws SQLException {
    List<String> labels = ResultPrinter.labels(result).stream().map(escape).toList();
    int[] widths = new int[labels.size()];
    boolean[] numbers = new boolean[labels.size()];
    for (int column = 0; column < widths.length; column++) {
      numbers[column] = result.getMetaData().isSigned(column + 1);
      for (List<String> cells : Iterables.concat(List.of(labels), rows)) {
        widths[column] =
            Math.max(widths[column], Math.min(MAX_WIDTH, Terminal.width(cells.get(column))));
      }
    }
    return new TextColumns(labels, widths, numbers);
  }

  /** The next rows, up to so many. */
  static List<List<String>> read(ResultSet result, int most, UnaryOperator<String> escape)
      throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    while (rows.size() < most && result.next()) {
      rows.add(cells(result, escape));
    }
    return rows;
  }

  /** The current row. */
  static List<String> cells(ResultSet result, UnaryOperator<String> escape) throws SQLException {
    int count = result.getMetaData().getColumnCount();
    List<String> cells = new ArrayList<>(count);
    for (int column = 1; column <= count; column++) {
      cells.add(escape.apply(Objects.requireNonNullElse(result.getString(column), "NULL")));
    }
    return cells;
  }

  String header() {
    return line(labels, false)
        + "\n"
        + Arrays.stream(widths).mapToObj("-"::repeat).collect(joining("-+-"));
  }

  String line(List<String> cells, boolean padsLast) {
    StringJoiner line = new StringJoiner(" | ");
    for (int column = 0; column < widths.length; column++) {
      String cell = cells.get(column);
      String padding = " ".repeat(Math.max(0, widths[column] - Terminal.width(cell)));
      line.add(
          numbers[column]
              ? padding + cell
              : padsLast || column < widths.length - 1 ? cell + padding : cell);
    }
    return line.toString();
  }
}
