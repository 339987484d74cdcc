package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.tenon.core.error.SqlState;
import dev.tenon.jdbc.TenonDriver;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.shell.compare.CompareCommand;
import dev.tenon.sql.function.builtin.Version;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs SQL from the command line, from files, from a pipe or from a prompt. */
@Command(
    name = "tenon",
    mixinStandardHelpOptions = true,
    sortOptions = false,
    description = "Runs SQL on a Tenon database. Without -c or -f, it reads standard input.",
    footer = "%nA script stops at its first failed statement, and the exit status is 1.")
public final class Shell implements Callable<Integer> {
  static final String URL_PREFIX = "jdbc:tenon:";

  private static final Pattern SUBCOMMAND_OR_HELP =
      Pattern.compile("calibrate|check|compare|--help|-V?h.*");

  @Parameters(
      arity = "0..1",
      paramLabel = "DATABASE",
      description = "A file, created if absent, or a jdbc:tenon: URL. Default: in memory.")
  private String database = "mem:";

  @ArgGroup(multiplicity = "0..*")
  private List<Input> inputs = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), csv, json or markdown.")
  private Format format = Format.TABLE;

  @Option(
      names = "--spreadsheet-safe",
      description =
          "In csv, put an apostrophe before text that a spreadsheet would run as a formula.")
  private boolean spreadsheetSafe;

  private final InputStream in;
  private final Writer out;
  private final PrintWriter errors;
  private final boolean terminal;

  /** Whether the streams are the process's own. */
  private boolean ownProcess;

  /** One -c or one -f; they run in the order given. */
  private static final class Input {
    @Option(
        names = {"-c", "--command"},
        paramLabel = "SQL",
        description = "Run these statements.")
    @Nullable String sql;

    @Option(
        names = {"-f", "--file"},
        paramLabel = "FILE",
        description = "Run the statements in a UTF-8 file.")
    @Nullable String file;
  }

  Shell(InputStream in, OutputStream out, OutputStream errors, boolean terminal) {
    this.in = in;
    this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    this.errors = new PrintWriter(new OutputStreamWriter(errors, UTF_8), true);
    this.terminal = terminal;
  }

  public static void main(String[] arguments) {
    // System.out would hide a closed pipe, and the query would run on for no one.
    Shell shell =
        new Shell(
            System.in, new FileOutputStream(FileDescriptor.out), System.err, Terminal.isAttached());
    shell.ownProcess = true;
    Thread warmUp = new Thread(Shell::loadEngine, "tenon-warm-up");
    warmUp.setDaemon(true);
    warmUp.start();
    System.exit(shell.run(Terminal.asUtf8(arguments)));
  }

  /** Loads the engine's classes on another core while the arguments are read. */
  private static void loadEngine() {
    try {
      connect("mem:", new Properties()).close();
    } catch (SQLException metAgainByTheRealConnection) {
      // That one reports it.
    }
  }

  /** Takes a path or a URL. */
  static Connection connect(String database, Properties settings) throws SQLException {
    String url = database.startsWith(URL_PREFIX) ? database : URL_PREFIX + database;
    return requireNonNull(new TenonDriver().connect(url, settings));
  }

  /** The shell's options and subcommands, to be looked at. */
  public static CommandLine.Model.CommandSpec specification() {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return new Shell(InputStream.nullInputStream(), nowhere, nowhere, false)
        .commandLine(true)
        .getCommandSpec();
  }

  int run(String... arguments) {
    // Reading the subcommands' annotations takes as long as opening a database.
    boolean subcommands = Stream.of(arguments).anyMatch(SUBCOMMAND_OR_HELP.asMatchPredicate());
    return commandLine(subcommands).execute(arguments);
  }

  private CommandLine commandLine(boolean subcommands) {
    CommandLine command = new CommandLine(this);
    if (subcommands) {
      command
          .addSubcommand(new Calibrate(new PrintWriter(out, true), errors, Calibrate.STEP))
          .addSubcommand(new Check(new PrintWriter(out, true), errors))
          .addSubcommand(CompareCommand.commandLine(Terminal::showsErrors));
    }
    command
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOut(new PrintWriter(out, true))
        .setErr(errors)
        .setParameterExceptionHandler(
            (misuse, given) -> {
              errors.println(
                  "tenon: "
                      + Terminal.escape(String.valueOf(misuse.getMessage()))
                      + "; see --help");
              return CommandLine.ExitCode.USAGE;
            });
    command.getCommandSpec().version("Tenon " + Version.TEXT);
    return command;
  }

  @Override
  public Integer call() {
    boolean toTerminal = ownProcess ? Terminal.isTerminal(1) : terminal;
    ProgressLine progress =
        new ProgressLine(errors, toTerminal && ownProcess && Terminal.showsErrors());
    Output output = new Output(out, errors, progress, toTerminal, format, spreadsheetSafe);
    if (ownProcess) {
      output.fitTo(Suppliers.memoize(Terminal::columns)::get);
    }
    try (Connection connection = connect(database, new Properties())) {
      output.warn(connection.getWarnings());
      if (ownProcess) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> closeOnSignal(connection, output)));
      }
      boolean succeeded = runInputs(connection, output);
      output.redirect(null);
      if (!connection.isClosed() && Watched.isInTransaction(connection)) {
        output.warn("the open transaction was rolled back");
      }
      return succeeded ? 0 : 1;
    } catch (SQLException failure) {
      output.report(failure);
    } catch (IOException failure) {
      output.report(new SQLException(failure.getMessage(), SqlState.IO_ERROR.code()));
    }
    return 1;
  }

  /** Stops a running statement in good order, so that it leaves no half-written file. */
  private static void closeOnSignal(Connection connection, Output output) {
    try {
      connection.close();
    } catch (SQLException failure) {
      output.report(failure);
    }
  }

  private boolean runInputs(Connection connection, Output output) throws IOException, SQLException {
    ScriptRunner runner = new ScriptRunner(connection, output);
    if (inputs.isEmpty() && terminal) {
      new Prompt(connection, runner, output).run(in, ownProcess);
      return true;
    } else if (inputs.isEmpty()) {
      return runner.run(in, "standard input");
    }
    for (Input input : inputs) {
      try (InputStream script =
          input.file == null
              ? new ByteArrayInputStream(requireNonNull(input.sql).getBytes(UTF_8))
              : new FileInputStream(input.file)) {
        if (!runner.run(script, input.file == null ? "the command" : input.file)) {
          return false;
        }
      }
    }
    return true;
  }
}
