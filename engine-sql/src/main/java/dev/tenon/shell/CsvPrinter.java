package dev.tenon.shell;

import com.google.common.collect.Lists;
import dev.tenon.sql.format.csv.CsvOptions;
import dev.tenon.sql.format.csv.CsvWriter;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** CSV with a header, as COPY writes it. */
final class CsvPrinter implements ResultPrinter {
  private final Writer out;
  private final CsvWriter writer;
  private final boolean toTerminal;
  private final Consumer<String> warnings;

  CsvPrinter(Writer out, boolean spreadsheetSafe, boolean toTerminal, Consumer<String> warnings) {
    this.out = out;
    this.writer =
        new CsvWriter(
            new CsvOptions(
                CsvOptions.Use.COPY_TO,
                Map.of("spreadsheet_safe", String.valueOf(spreadsheetSafe))));
    this.toTerminal = toTerminal;
    this.warnings = warnings;
  }

  @Override
  public void print(ResultSet rows, boolean plan) throws SQLException, IOException {
    List<String> labels = ResultPrinter.labels(rows);
    StringBuilder line = new StringBuilder();
    writer.appendHeader(line, Lists.transform(labels, this::shown));
    out.append(line);
    boolean[] text = new boolean[labels.size()];
    for (int column = 0; column < text.length; column++) {
      text[column] = rows.getMetaData().isCaseSensitive(column + 1);
    }
    while (rows.next()) {
      line.setLength(0);
      for (int column = 0; column < text.length; column++) {
        String value = rows.getString(column + 1);
        writer.append(
            line, value == null ? null : shown(value), text[column], column == text.length - 1);
      }
      out.append(line);
    }
    out.flush();
    writer.formulaWarning("--spreadsheet-safe").ifPresent(warnings);
  }

  private String shown(String text) {
    return toTerminal ? Terminal.escape(text) : text;
  }
}
