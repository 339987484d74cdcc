package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import com.google.common.collect.Range;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.parser.SqlText;
import java.io.BufferedWriter;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The shell's own commands, which start with a backslash or a point and end with their line. */
final class Commands {
  private static final Pattern COMMAND =
      Pattern.compile("\\s*+(\\\\|\\.[a-z]|(help|quit|exit);?\\s*$)", Pattern.CASE_INSENSITIVE);
  private static final Pattern WORD = Pattern.compile("'(?:[^']|'')*+'|\"(?:[^\"]|\"\")*+\"|\\S+");

  private static final int USAGE_WIDTH = 22;

  @SuppressWarnings("ImmutableEnumChecker")
  private enum Kind {
    HELP("", 0, 0, "Show this.", "?", "h"),
    TABLES("", 0, 0, "List tables and views.", "dt"),
    SCHEMA("[NAME]", 0, 1, "Show the SQL that makes a table or view, or all of them.", "d"),
    IMPORT("FILE [TABLE]", 1, 2, "Load a file, into a new table if there is none."),
    DUMP("[NAME]", 0, 1, "Print SQL that rebuilds a table, or the whole database."),
    READ("FILE", 1, 1, "Run the statements in a file.", "i"),
    OUTPUT("[FILE]", 0, 1, "Write results to a file, or to the screen again.", "o"),
    FORMAT("[table|csv|json|markdown]", 0, 1, "Show or choose how results are printed.", "mode"),
    MAXROWS("N|all", 1, 1, "Set the most rows that a terminal shows."),
    MAXWIDTH("N|all|auto", 1, 1, "Set the width that a table is cut to."),
    TIMING("[on|off]", 0, 1, "Say how long each statement takes.", "timer"),
    QUIT("", 0, 0, "Leave. So does Ctrl-D.", "q", "exit");

    private final String arguments;
    private final Range<Integer> count;
    private final String help;
    private final List<String> synonyms;

    Kind(String arguments, int fewest, int most, String help, String... synonyms) {
      this.arguments = arguments;
      this.count = Range.closed(fewest, most);
      this.help = help;
      this.synonyms = List.of(synonyms);
    }

    String word() {
      return Ascii.toLowerCase(name());
    }

    String usage() {
      return ("\\" + word() + " " + arguments).strip();
    }
  }

  private final ScriptRunner runner;
  private final Connection connection;
  private final Output output;

  /**
   * The key of the \restrict that is in force, by which a dump keeps its own text from being
   * commands.
   */
  private @Nullable String restriction;

  Commands(ScriptRunner runner, Connection connection, Output output) {
    this.runner = runner;
    this.connection = connection;
    this.output = output;
  }

  static boolean isCommand(String line) {
    return COMMAND.matcher(line).lookingAt();
  }

  static List<String> names() {
    return Arrays.stream(Kind.values()).map(Kind::word).toList();
  }

  /** Ends a \restrict that its script has left in force. */
  void lift() {
    restriction = null;
  }

  /** Returns false if it ran a script that failed, and has said so. */
  boolean run(String line) throws SQLException, IOException {
    List<String> words =
        WORD.matcher(CharMatcher.is(';').trimTrailingFrom(line.strip()))
            .results()
            .map(MatchResult::group)
            .toList();
    if (restriction != null) {
      if (!words.equals(List.of("\\unrestrict", restriction))) {
        throw new SQLException(
            "no command can run between \\restrict and its \\unrestrict",
            SqlState.NOT_PERMITTED.code());
      }
      lift();
      return true;
    } else if (words.size() == 2 && words.get(0).equals("\\restrict")) {
      restriction = words.get(1);
      return true;
    }
    Kind kind = find(Ascii.toLowerCase(words.get(0).replaceFirst("^[\\\\.]", "")));
    if (!kind.count.contains(words.size() - 1)) {
      throw misuse(kind);
    }
    Optional<String> first = words.stream().skip(1).findFirst();
    switch (kind) {
      case HELP -> help();
      case TABLES ->
          runner.execute(
              "SELECT CASE table_schema WHEN 'public' THEN '' ELSE table_schema || '.' END || table_name AS name, CASE table_type WHEN 'VIEW' THEN 'view' ELSE 'table' END AS kind"
                  + " FROM information_schema.tables ORDER BY 1",
              true);
      case SCHEMA -> new Dump(connection, runner, output).schema(first.map(Commands::name));
      case DUMP -> new Dump(connection, runner, output).all(first.map(Commands::name));
      case IMPORT -> importFile(unquoted(words.get(1)), words.stream().skip(2).findFirst());
      case READ -> {
        return read(unquoted(words.get(1)));
      }
      case OUTPUT -> redirect(first.map(Commands::unquoted));
      case FORMAT -> format(first);
      case MAXROWS -> output.setMaxRows(limit(kind, words.get(1)));
      case MAXWIDTH ->
          output.setMaxWidth(words.get(1).equalsIgnoreCase("auto") ? 0 : limit(kind, words.get(1)));
      case TIMING -> timing(first);
      case QUIT -> runner.quit();
    }
    return true;
  }

  private static Kind find(String word) throws SQLException {
    for (Kind kind : Kind.values()) {
      if (kind.word().equals(word) || kind.synonyms.contains(word)) {
        return kind;
      }
    }
    String hint = Suggestions.didYouMean(word, names());
    throw new SQLException(
        "there is no command " + word + (hint.isEmpty() ? "; \\help lists them" : hint),
        SqlState.SYNTAX_ERROR.code());
  }

  private static SQLException misuse(Kind kind) {
    return new SQLException("write it as " + kind.usage(), SqlState.SYNTAX_ERROR.code());
  }

  private static String unquoted(String word) {
    String quote = word.substring(0, 1);
    return "'\"".contains(quote) && word.length() > 1 && word.endsWith(quote)
        ? word.substring(1, word.length() - 1).replace(quote + quote, quote)
        : word;
  }

  private static String name(String word) {
    return word.startsWith("\"") ? unquoted(word) : unquoted(word).toLowerCase(Locale.ROOT);
  }

  private void help() throws IOException {
    for (Kind kind : Kind.values()) {
      String usage = kind.usage();
      output.println(
          (usage.length() < USAGE_WIDTH
                  ? Strings.padEnd(usage, USAGE_WIDTH, ' ')
                  : usage + "\n" + " ".repeat(USAGE_WIDTH))
              + kind.help);
    }
    output.println(
        """

        A statement ends with a semicolon. Tab completes, Up and Ctrl-R recall, and
        Ctrl-C cancels. DESCRIBE and SUMMARIZE tell of a table, a query or a 'file'.
        EXPLAIN ANALYZE shows how a query ran; SHOW ALL lists settings.""");
  }

  private void importFile(String file, Optional<String> named) throws SQLException, IOException {
    String table =
        named
            .map(Commands::name)
            .orElseGet(
                () ->
                    new File(file)
                        .getName()
                        .replaceFirst("(?<=.)\\..*", "")
                        .replaceAll("[^\\p{L}\\p{N}]+", "_")
                        .toLowerCase(Locale.ROOT));
    try (PreparedStatement find =
        connection.prepareStatement(
            "SELECT 1 FROM information_schema.tables WHERE table_name = ? AND table_schema IN (current_schema, 'pg_temp')")) {
      find.setString(1, table);
      runner.execute(
          find.executeQuery().next()
              ? "COPY " + SqlText.name(table) + " FROM " + SqlText.string(file)
              : "CREATE TABLE "
                  + SqlText.name(table)
                  + " AS SELECT * FROM "
                  + FileFormat.of(file, Map.of()).function()
                  + "("
                  + SqlText.string(file)
                  + ")");
    }
  }

  private boolean read(String file) throws SQLException {
    try (InputStream script = new FileInputStream(file)) {
      return runner.run(script, file);
    } catch (IOException unreadable) {
      throw new SQLException(unreadable.getMessage(), SqlState.IO_ERROR.code(), unreadable);
    }
  }

  private static int limit(Kind kind, String word) throws SQLException {
    Integer limit =
        word.equalsIgnoreCase("all") ? Integer.valueOf(WindowPrinter.ALL) : Ints.tryParse(word);
    if (limit == null || limit < 1) {
      throw misuse(kind);
    }
    return limit;
  }

  private void redirect(Optional<String> file) throws SQLException, IOException {
    output.redirect(null);
    if (file.isEmpty()) {
      return;
    }
    try (Statement statement = connection.createStatement()) {
      if (statement.unwrap(Watched.class).isDatabaseFile(Path.of(file.get()))) {
        throw new SQLException(
            file.get() + " is the database itself; name another file",
            SqlState.OBJECT_IN_USE.code());
      }
      output.redirect(
          new BufferedWriter(new OutputStreamWriter(new FileOutputStream(file.get()), UTF_8)));
    } catch (FileNotFoundException | InvalidPathException unwritable) {
      throw new SQLException(
          "cannot write " + unwritable.getMessage(), SqlState.IO_ERROR.code(), unwritable);
    }
  }

  private void format(Optional<String> chosen) throws SQLException, IOException {
    if (chosen.isEmpty()) {
      output.println(Ascii.toLowerCase(output.format().name()));
      return;
    }
    output.setFormat(
        Arrays.stream(Format.values())
            .filter(format -> format.name().equalsIgnoreCase(chosen.get()))
            .findAny()
            .orElseThrow(() -> misuse(Kind.FORMAT)));
  }

  private void timing(Optional<String> chosen) throws SQLException {
    String state = chosen.map(Ascii::toLowerCase).orElse(runner.isTiming() ? "off" : "on");
    if (!state.equals("on") && !state.equals("off")) {
      throw misuse(Kind.TIMING);
    } else if (chosen.isEmpty()) {
      output.note("Timing is " + state + ".");
    }
    runner.setTiming(state.equals("on"));
  }
}
