package dev.tenon.shell.compare;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.tenon.shell.report.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tenon compare}. */
@Command(
    name = "compare",
    sortOptions = false,
    description =
        "Runs a query under each join algorithm that applies, and shows them side by side. It changes no data.")
public final class CompareCommand implements Callable<Integer> {
  private static final String URL_PREFIX = "jdbc:tenon:";

  @Parameters(paramLabel = "DATABASE", description = "A database file, or its JDBC URL.")
  private String database = "";

  @Option(
      names = {"-c", "--command"},
      required = true,
      paramLabel = "SQL",
      description = "The query.")
  private String sql = "";

  @Option(
      names = "--memory",
      split = ",",
      paramLabel = "SIZE",
      description = "Values of work_memory to try, such as 4MB,64MB.")
  private List<String> budgets = new ArrayList<>();

  @Option(
      names = "--device",
      split = ",",
      paramLabel = "DEVICE",
      description =
          "Devices to try: file, or a preset with any parameters, such as hdd or 'nvme&device.write_penalty=10'.")
  private List<String> devices = new ArrayList<>();

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description =
          "The longest that one run may take, or 0 for no limit (default: ${DEFAULT-VALUE}).")
  private int timeoutSeconds = 60;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Runs on a real file, of which the fastest counts (default: ${DEFAULT-VALUE}).")
  private int runs = 5;

  @Option(
      names = "--class-path",
      paramLabel = "JARS",
      defaultValue = "${env:CLASSPATH:-}",
      description =
          "Jars or directories of plug-ins, written as for java (default: the variable CLASSPATH).")
  private String classPath = "";

  @Option(
      names = "--report",
      paramLabel = "DIRECTORY",
      description = "Also write report.html and compare.csv there.")
  private @Nullable Path report;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help message and exit.")
  boolean help;

  @Spec private @Nullable CommandSpec spec;

  private final BooleanSupplier showsProgress;

  private CompareCommand(BooleanSupplier showsProgress) {
    this.showsProgress = showsProgress;
  }

  /** Takes whether standard error is a terminal. */
  public static CommandLine commandLine(BooleanSupplier showsProgress) {
    return new CommandLine(new CompareCommand(showsProgress)).setExpandAtFiles(false);
  }

  @Override
  public Integer call() {
    CommandLine console = Objects.requireNonNull(spec).commandLine();
    if (runs < 1 || timeoutSeconds < 0) {
      throw new CommandLine.ParameterException(
          console, "--runs must be at least 1, and --timeout at least 0");
    }
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader plugIns = new URLClassLoader(plugInLocations(), before)) {
      Thread.currentThread().setContextClassLoader(plugIns);
      return compare(console.getOut(), console.getErr());
    } catch (SQLException | IOException | java.nio.file.InvalidPathException e) {
      console
          .getErr()
          .println(
              "tenon compare: "
                  + Text.line(
                      e instanceof java.nio.file.FileSystemException
                          ? "cannot write the report: " + e
                          : String.valueOf(e.getMessage())));
      return 1;
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  private URL[] plugInLocations() throws IOException {
    List<URL> locations = new ArrayList<>();
    for (String entry :
        Splitter.on(java.io.File.pathSeparatorChar).omitEmptyStrings().split(classPath)) {
      Path path = Path.of(entry.replaceFirst("\\*$", ""));
      if (!Files.exists(path)) {
        throw new IOException("the class path names " + entry + ", which does not exist");
      } else if (entry.endsWith("*")) {
        try (java.nio.file.DirectoryStream<Path> jars = Files.newDirectoryStream(path, "*.jar")) {
          for (Path jar : jars) {
            locations.add(jar.toUri().toURL());
          }
        }
      } else {
        locations.add(path.toUri().toURL());
      }
    }
    return locations.toArray(URL[]::new);
  }

  private int compare(PrintWriter out, PrintWriter errors) throws SQLException, IOException {
    List<String> tried = devices.isEmpty() ? List.of("") : devices;
    // A misspelt device or size is refused before anything is timed.
    for (String device : tried) {
      try (Connection connection = open(device)) {
        Race race = new Race(connection, sql, runs, timeoutSeconds, algorithm -> {});
        race.check();
        for (String memory : budgets) {
          race.set("work_memory", memory);
        }
      }
    }
    if (report != null) {
      Files.createDirectories(report);
    }
    List<Standings> all = new ArrayList<>();
    for (String device : tried) {
      try (Connection connection = open(device)) {
        Race race =
            new Race(connection, sql, runs, timeoutSeconds, algorithm -> show(errors, algorithm));
        if (!Run.column(
                connection,
                "SELECT name FROM sys.devices WHERE preset <> 'file' AND (name = 'main' OR tables <> '')")
            .isEmpty()) {
          // Cached pages would never reach an emulated device.
          race.set("page_cache", "off");
        }
        String name = device.isEmpty() ? Run.column(connection, "SHOW device").get(0) : device;
        for (String memory :
            budgets.isEmpty() ? Run.column(connection, "SHOW work_memory") : budgets) {
          race.set("work_memory", memory);
          Standings standings = new Standings(name, memory, race.plannersPick(), race.run());
          show(errors, "");
          print(out, standings);
          all.add(standings);
        }
      }
    }
    return conclude(out, errors, all);
  }

  private int conclude(PrintWriter out, PrintWriter errors, List<Standings> all)
      throws IOException {
    if (report != null) {
      out.println(
          "Report: " + Text.line(new CompareReport(database, sql, all).write(report).toString()));
    }
    out.flush();
    if (all.stream().anyMatch(Standings::answersDiffer)) {
      errors.println(
          "tenon compare: the answers differ. That is a fault, unless the query leaves its rows open, as a LIMIT with ties or random() does.");
      return 1;
    }
    return all.stream().anyMatch(standings -> standings.winner().isPresent()) ? 0 : 1;
  }

  private static void print(PrintWriter out, Standings standings) {
    out.println(Text.line(standings.heading()));
    out.println(standings.grid().text());
    standings.advice().forEach(line -> out.println(Text.line(line)));
    out.println();
    out.flush();
  }

  private void show(PrintWriter errors, String algorithm) {
    if (showsProgress.getAsBoolean()) {
      errors.print("\r" + Strings.padEnd(Text.line(algorithm), 40, ' ') + "\r");
      errors.flush();
    }
  }

  private Connection open(String device) throws SQLException {
    String url = database.startsWith(URL_PREFIX) ? database : URL_PREFIX + database;
    String settings = (device.isEmpty() ? "" : "device=" + device + "&") + "read_only=on";
    Connection connection =
        DriverManager.getConnection(url + (url.contains("?") ? "&" : "?") + settings);
    connection.setReadOnly(true);
    return connection;
  }
}
