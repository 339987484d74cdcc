package dev.tenon.shell;

import dev.tenon.jdbc.internal.Watched;
import dev.tenon.shell.editor.LineEditor;
import dev.tenon.shell.editor.Vocabulary;
import dev.tenon.sql.function.builtin.Version;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.text.ScriptSplitter;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The conversation at a terminal. A failure ends nothing. */
final class Prompt implements Vocabulary {
  private final Connection connection;
  private final ScriptRunner runner;
  private final Output output;

  Prompt(Connection connection, ScriptRunner runner, Output output) {
    this.connection = connection;
    this.runner = runner;
    this.output = output;
  }

  /** Reads the process's terminal with an editor if it is the input and can have one. */
  void run(InputStream input, boolean editable) throws IOException, SQLException {
    runner.converse();
    output.println("Tenon " + Version.TEXT + ". End a statement with ; and type \\help for help.");
    output.flush();
    try (LineEditor editor =
        editable ? LineEditor.open(Prompt::isComplete, this).orElse(null) : null) {
      if (editor != null) {
        editor.onInterrupt(runner::cancel);
        output.fitTo(editor::width);
      }
      while (!runner.isQuitting()) {
        String typed = editor == null ? readPlainly(input) : editor.read(text());
        if (typed == null) {
          break;
        }
        runner.runTyped(typed);
      }
    }
  }

  private String text() throws SQLException {
    return Watched.isInTransaction(connection) ? "tenon*> " : "tenon> ";
  }

  private @Nullable String readPlainly(InputStream input) throws IOException, SQLException {
    StringBuilder typed = new StringBuilder();
    do {
      output.prompt(typed.isEmpty() ? text() : "   ..> ");
      String line = ScriptRunner.readLine(input, "standard input");
      if (line == null) {
        output.prompt("\n");
        return null;
      }
      typed.append(line);
    } while (!isComplete(typed.toString()));
    return typed.toString();
  }

  private static boolean isComplete(String input) {
    ScriptSplitter.Piece rest = ScriptSplitter.splitPartial(input).unfinished();
    return rest == null || (Commands.isCommand(rest.text()) && rest.text().lines().count() == 1);
  }

  @Override
  public List<String> commands() {
    return Commands.names();
  }

  @Override
  public Map<String, List<String>> relations() {
    Map<String, List<String>> relations = new TreeMap<>();
    try (ResultSet columns = connection.getMetaData().getColumns(null, null, null, null)) {
      while (columns.next()) {
        String schema = columns.getString("TABLE_SCHEM");
        String name =
            (schema.equals("public") ? "" : schema + ".")
                + SqlText.name(columns.getString("TABLE_NAME"));
        relations
            .computeIfAbsent(name, any -> new ArrayList<>())
            .add(SqlText.name(columns.getString("COLUMN_NAME")));
      }
    } catch (SQLException ignored) {
      // Completion offers less, and the next statement reports the cause.
    }
    return relations;
  }
}
