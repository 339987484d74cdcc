package dev.tenon.shell.compare;

import dev.tenon.shell.report.Grid;
import dev.tenon.shell.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A comparison as {@code report.html} and {@code compare.csv}. */
record CompareReport(String database, String sql, List<Standings> all) {
  /** Returns the page's path. */
  Path write(Path directory) throws IOException {
    Page page = new Page("Join algorithms compared").paragraph("Database: " + database).code(sql);
    List<String> headings =
        new ArrayList<>(List.of("query", "device", "work_memory", "unit of time"));
    headings.addAll(all.get(0).grid().headings());
    headings.set(headings.indexOf(all.get(0).timeLabel()), "time");
    List<List<String>> rows = new ArrayList<>();
    for (Standings standings : all) {
      page.section("part-" + rows.size(), standings.heading())
          .table(standings.grid())
          .code(String.join("\n", standings.advice()))
          .figures(standings.charts());
      for (List<String> row : standings.grid().rows()) {
        rows.add(
            Stream.concat(
                    Stream.of(sql, standings.device(), standings.memory(), standings.timeLabel()),
                    row.stream())
                .toList());
      }
    }
    Files.writeString(directory.resolve("compare.csv"), new Grid(headings, rows).csv());
    return Files.writeString(directory.resolve("report.html"), page.html());
  }
}
