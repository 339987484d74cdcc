package dev.tenon.shell.report;

import com.google.common.base.Strings;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table of text under a row of headings. */
public record Grid(List<String> headings, List<List<String>> rows) {
  public String csv() {
    return lines()
        .map(row -> row.stream().map(Text::csvField).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** Aligned for a terminal, with columns of numbers to the right. */
  public String text() {
    List<List<String>> lines = lines().map(row -> row.stream().map(Text::line).toList()).toList();
    StringBuilder text = new StringBuilder();
    for (List<String> row : lines) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        int at = column;
        int width = lines.stream().mapToInt(cells -> cells.get(at).length()).max().orElse(0);
        line.append(
                isNumeric(at)
                    ? Strings.padStart(row.get(at), width, ' ')
                    : Strings.padEnd(row.get(at), width, ' '))
            .append("  ");
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }

  boolean isNumeric(int column) {
    return rows.stream().allMatch(row -> row.get(column).matches("[\\d.]*"));
  }

  private Stream<List<String>> lines() {
    return Stream.concat(Stream.of(headings), rows.stream());
  }
}
