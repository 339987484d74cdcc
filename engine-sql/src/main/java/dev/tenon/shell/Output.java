package dev.tenon.shell;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import dev.tenon.sql.parser.text.ScriptSplitter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where results and messages go, and how they look. Results alone go to standard output. */
final class Output {
  private static final Pattern POSITION =
      Pattern.compile("^(?:syntax error at )?line (\\d+), column (\\d+)");
  private static final Pattern LISTING =
      Pattern.compile("(?i)(DESC|DESCRIBE|SHOW|SUMMARIZE|CHECK)\\b");
  private static final int CONTEXT_CHARACTERS = 60;
  private static final int SHOWN_ROWS = 40;

  private final Writer out;
  private final PrintWriter errors;
  private final ProgressLine progress;
  private final boolean toTerminal;
  private final boolean spreadsheetSafe;
  private Format format;
  private IntSupplier screenWidth = () -> Terminal.USUAL_COLUMNS;
  private int maxRows = SHOWN_ROWS;

  /** Or 0, for the window's. */
  private int maxWidth;

  /** Where {@code \output} sends results. */
  private @Nullable Writer file;

  Output(
      Writer results,
      PrintWriter errors,
      ProgressLine progress,
      boolean toTerminal,
      Format format,
      boolean spreadsheetSafe) {
    this.progress = progress;
    this.out = toTerminal ? progress.erasedBy(results) : results;
    this.errors = errors;
    this.toTerminal = toTerminal;
    this.format = format;
    this.spreadsheetSafe = spreadsheetSafe;
  }

  ProgressLine progress() {
    return progress;
  }

  void fitTo(IntSupplier width) {
    screenWidth = width;
  }

  Format format() {
    return format;
  }

  void setFormat(Format chosen) {
    format = chosen;
  }

  void setMaxRows(int rows) {
    maxRows = rows;
  }

  /** Takes 0 for the window's width. */
  void setMaxWidth(int width) {
    maxWidth = width;
  }

  /** Sends results to a file from now on, or with null to standard output again. */
  void redirect(@Nullable Writer next) throws IOException {
    try (Writer old = file) {
      file = next;
    }
  }

  /**
   * Whether a statement lists tables, columns or the like, whose rows are all wanted however many.
   */
  static boolean isListing(String sql) {
    return LISTING.matcher(sql).lookingAt();
  }

  /** Prints a result; {@code plan} says that its rows are the lines of an EXPLAIN. */
  void print(ResultSet rows, boolean plan, boolean everyRow) throws SQLException, IOException {
    Writer target = file == null ? out : file;
    boolean onScreen = toTerminal && file == null;
    ResultPrinter printer =
        switch (format) {
          case TABLE ->
              onScreen ? forScreen(plan, everyRow) : new TablePrinter(target, WindowPrinter.ALL);
          case CSV -> new CsvPrinter(target, spreadsheetSafe, onScreen, this::warn);
          case JSON -> new JsonPrinter(target);
          case MARKDOWN -> new MarkdownPrinter(target);
        };
    printer.print(rows, plan);
  }

  private ResultPrinter forScreen(boolean plan, boolean everyRow) {
    int width = maxWidth > 0 ? maxWidth : screenWidth.getAsInt();
    width = width > 0 ? width : Terminal.USUAL_COLUMNS;
    if (plan) {
      return new TablePrinter(out, width);
    }
    WindowPrinter window = new WindowPrinter(out, maxRows, width);
    return everyRow ? (rows, lines) -> window.printInBlocks(rows) : window;
  }

  /** Prints a line that goes where results do. */
  void printResult(String text) throws IOException {
    if (file == null) {
      println(text);
    } else {
      file.write(text + "\n");
    }
  }

  /** Prints text that may hold a user's, with its own line breaks. */
  void println(String text) throws IOException {
    out.write(
        toTerminal
            ? String.join(
                "\n", Iterables.transform(Splitter.on('\n').split(text), Terminal::escape))
            : text);
    out.write('\n');
  }

  void prompt(String text) throws IOException {
    out.write(text);
    flush();
  }

  void flush() throws IOException {
    if (file != null) {
      file.flush();
    }
    out.flush();
  }

  /** Says something that is no result. */
  void note(String message) {
    progress.erase();
    errors.println(Terminal.escape(message));
  }

  void warn(String message) {
    note("WARNING: " + message);
  }

  void warn(@Nullable SQLWarning first) {
    for (SQLWarning warning = first; warning != null; warning = warning.getNextWarning()) {
      warn(String.valueOf(warning.getMessage()));
    }
  }

  void report(SQLException failure) {
    note(describe(failure));
  }

  static String describe(SQLException failure) {
    return "ERROR " + failure.getSQLState() + ": " + failure.getMessage();
  }

  /** Reports a statement's failure, with its position counted in the whole input, and shows it. */
  void report(SQLException failure, ScriptSplitter.Piece statement, String where) {
    String message = String.valueOf(failure.getMessage());
    Matcher position = POSITION.matcher(message);
    List<String> lines = statement.text().lines().toList();
    int line = position.find() ? Integer.parseInt(position.group(1)) : 0;
    if (line < 1 || line > lines.size()) {
      note(describe(failure) + where);
      return;
    }
    int column = Integer.parseInt(position.group(2));
    note(
        "ERROR "
            + failure.getSQLState()
            + ": "
            + message.substring(0, position.start(1))
            + (statement.line() + line - 1)
            + ", column "
            + (line == 1 ? statement.column() + column - 1 : column)
            + message.substring(position.end())
            + where);
    pointAt(lines.get(line - 1).replace('\t', ' '), column - 1);
  }

  private void pointAt(String line, int offset) {
    int at = Math.max(0, Math.min(offset, line.length()));
    int from = Math.max(0, at - CONTEXT_CHARACTERS);
    String before = Terminal.escape((from > 0 ? "  ..." : "  ") + line.substring(from, at));
    note(before + Ascii.truncate(line.substring(at), CONTEXT_CHARACTERS, "..."));
    note(" ".repeat(Terminal.width(before)) + "^");
  }
}
