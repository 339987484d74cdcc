package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Stopwatch;
import dev.tenon.core.error.SqlState;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.sql.parser.text.ScriptSplitter.Piece;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs each statement or command of some input as soon as it has been read whole. */
final class ScriptRunner {
  private static final int MAX_NESTED_SCRIPTS = 16;

  private final Connection connection;
  private final Output output;
  private final Commands commands;
  private volatile @Nullable Statement running;
  private volatile boolean interrupted;

  /** What has been passed over in this run of scripts. A dump repeats it for every table. */
  private final Set<String> passedOver = new HashSet<>();

  private boolean conversing;
  private boolean timing;
  private boolean quitting;
  private int depth;

  ScriptRunner(Connection connection, Output output) {
    this.connection = connection;
    this.output = output;
    this.commands = new Commands(this, connection, output);
  }

  /** From now on, says how each statement went and how long it took. */
  void converse() {
    conversing = true;
    timing = true;
  }

  void setTiming(boolean on) {
    timing = on;
  }

  boolean isTiming() {
    return timing;
  }

  void quit() {
    quitting = true;
  }

  boolean isQuitting() {
    return quitting;
  }

  /**
   * Stops the statement that is running, and any after it in the same input. Any thread may call
   * it.
   */
  void cancel() {
    interrupted = true;
    Statement statement = running;
    try {
      if (statement != null) {
        statement.cancel();
      }
    } catch (SQLException ignored) {
      // It has just ended.
    }
  }

  void checkCancelled() throws SQLException {
    if (interrupted) {
      throw new SQLException("the statement was cancelled", SqlState.CANCELLED.code());
    }
  }

  /** Runs what was typed at the prompt. */
  void runTyped(String input) throws IOException {
    interrupted = false;
    run(new ByteArrayInputStream(input.getBytes(UTF_8)), "");
  }

  /** Runs a script up to its first failure, and returns whether there was none. */
  boolean run(InputStream script, String name) throws IOException {
    if (depth == MAX_NESTED_SCRIPTS) {
      throw new IOException("scripts read each other more than " + MAX_NESTED_SCRIPTS + " deep");
    }
    depth++;
    try {
      return runLines(new BufferedInputStream(script), name);
    } finally {
      if (--depth == 0) {
        passedOver.clear();
        commands.lift();
      }
      output.flush();
    }
  }

  private boolean runLines(InputStream input, String name) throws IOException {
    StatementBuffer buffer = new StatementBuffer();
    for (boolean ended = false; !ended && !quitting; ) {
      String line = readLine(input, name);
      ended = line == null;
      if (line != null && Commands.isCommand(line) && buffer.isEmpty()) {
        buffer.add("\n");
        if (!runCommand(line)) {
          return false;
        }
        continue;
      }
      for (Piece piece : line == null ? buffer.finish() : buffer.add(line)) {
        try {
          if (InlineCopy.is(piece.text())) {
            InlineCopy copy = new InlineCopy(connection, this, input, name);
            copy.run(piece.text());
            buffer.skip(copy.lines());
          } else {
            execute(piece.text());
          }
        } catch (SQLException failure) {
          output.flush();
          output.report(
              failure,
              piece,
              name.isEmpty() ? "" : " (statement at line " + piece.line() + " of " + name + ")");
          return false;
        }
      }
    }
    return true;
  }

  private boolean runCommand(String line) throws IOException {
    try {
      return commands.run(line);
    } catch (SQLException failure) {
      output.flush();
      output.report(failure);
      return false;
    } finally {
      output.flush();
    }
  }

  void execute(String sql) throws SQLException, IOException {
    execute(sql, Output.isListing(sql));
  }

  /** Takes whether even a terminal is to show every row. */
  void execute(String sql, boolean everyRow) throws SQLException, IOException {
    checkCancelled();
    Stopwatch clock = Stopwatch.createStarted();
    try (Statement statement = connection.createStatement()) {
      running = statement;
      output.progress().watch(statement.unwrap(Watched.class));
      if (statement.execute(sql)) {
        output.print(
            statement.getResultSet(),
            sql.regionMatches(true, 0, "EXPLAIN", 0, "EXPLAIN".length()),
            everyRow);
      } else if (conversing) {
        long count = statement.getLargeUpdateCount();
        output.println(count == 0 ? "OK" : "OK, " + TablePrinter.rows(count));
      }
      output.flush();
      warn(statement.getWarnings());
    } finally {
      running = null;
      output.progress().erase();
    }
    if (timing) {
      output.note(String.format(Locale.ROOT, "Time: %,.1f ms", clock.elapsed().toNanos() / 1e6));
    }
  }

  void warn(@Nullable SQLWarning warning) {
    if (warning == null
        || !String.valueOf(warning.getMessage()).contains(" was passed over: ")
        || passedOver.add(warning.getMessage())) {
      output.warn(warning);
    }
  }

  /** A line with its line break, or null at the end. */
  static @Nullable String readLine(InputStream input, String name) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int value = 0; value != '\n' && (value = input.read()) >= 0; ) {
      line.write(value);
    }
    try {
      return line.size() == 0
          ? null
          : UTF_8.newDecoder().decode(ByteBuffer.wrap(line.toByteArray())).toString();
    } catch (CharacterCodingException malformed) {
      throw new IOException(name + " is not valid UTF-8", malformed);
    }
  }
}
