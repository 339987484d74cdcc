package dev.tenon.benchmarks.tpch;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Throwables;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import com.google.common.util.concurrent.ExecutionError;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.shell.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/**
 * {@code tenon tpch} and {@code tenon tpcds}. Exits with 1 if a query fails or an answer differs,
 * and 2 for a bad flag.
 */
@Command(sortOptions = false)
public final class TpchCommand implements Callable<Integer> {
  private static final double MIN_SCALE = 0.001;

  /** Beyond this the part keys would outgrow INTEGER. */
  private static final double MAX_SCALE = 10_000;

  @Spec private CommandSpec spec;

  @Option(
      names = "--scale",
      paramLabel = "N",
      description = "Scale factor; 1 is about 1 GB of text. Default: 0.1.")
  private double scale = 0.1;

  @Option(
      names = "--queries",
      paramLabel = "LIST",
      description = "Queries to run, such as 1,6,17-22. Default: all.")
  private String queryList;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Draws other legal parameters for TPC-H, or another order for TPC-DS.")
  private @Nullable Long seed;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      description = "memory_limit, such as 256MB, for Tenon and the peer.")
  private @Nullable String memory;

  @Option(
      names = "--work-memory",
      paramLabel = "SIZE",
      description = "Tenon's work_memory, such as 1MB.")
  private @Nullable String workMemory;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads for Tenon and the peer. Default: one a core.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--join",
      paramLabel = "NAME",
      description = "Forces a join algorithm, such as hybrid_hash.")
  private @Nullable String join;

  @Option(
      names = "--device",
      paramLabel = "PRESET",
      description = "Emulates a device, and adds its modelled time.")
  private @Nullable String device;

  @Option(
      names = "--against",
      paramLabel = "PEER",
      description = "Compares answers and times with duckdb, h2 or sqlite.")
  private @Nullable String against;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "Gives up on a peer's query after this long. Default: 60.")
  private int timeoutSeconds = 60;

  @Option(
      names = "--warmups",
      paramLabel = "N",
      description = "Untimed passes over the queries. Default: 2.")
  private int warmups = 2;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Timed passes, of which the median is shown. Default: 3.")
  private int runs = 3;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Keeps files and databases here. Default: tenon/tpch or tenon/tpcds in $XDG_CACHE_HOME or ~/.cache.")
  private Path data;

  @Option(names = "--keys", description = "Gives Tenon's tables primary keys and indexes.")
  private boolean keys;

  @Option(names = "--reload", description = "Loads the databases afresh.")
  private boolean reload;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Also writes the results to a JSON file.")
  private @Nullable Path json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  private final Workload workload;
  private final String name;

  private TpchCommand(Workload workload) {
    this.workload = workload;
    this.name = "tenon " + workload.name();
    this.queryList = "1-" + workload.queryCount();
    this.data = DataCache.defaultRoot(workload);
  }

  /** Returns {@code tenon tpch}. */
  public static CommandLine commandLine() {
    return commandLine(new TpcH());
  }

  /** Returns {@code tenon tpcds}, given the directory of its queries. */
  public static CommandLine tpcds(Path queries) {
    return commandLine(new TpcDs(queries));
  }

  /** The command, set to report bad flags and failures in a line or two. */
  private static CommandLine commandLine(Workload workload) {
    TpchCommand command = new TpchCommand(workload);
    CommandLine line = new CommandLine(command).setCommandName(command.name);
    line.getCommandSpec()
        .usageMessage()
        .description(
            "Generates and loads "
                + workload.title()
                + " data, runs the "
                + workload.queryCount()
                + " queries, and prints their times.");
    return line.setExpandAtFiles(false)
        .registerConverter(int.class, text -> number(Ints.tryParse(text), text))
        .registerConverter(Long.class, text -> number(Longs.tryParse(text), text))
        .setParameterExceptionHandler(
            (error, args) -> {
              error
                  .getCommandLine()
                  .getErr()
                  .println(
                      command.name
                          + ": "
                          + error.getMessage()
                          + "\nSee "
                          + command.name
                          + " --help.");
              return 2;
            });
  }

  @Override
  public Integer call() {
    checkFlags();
    PrintWriter err = spec.commandLine().getErr();
    try {
      Report report = run(new Progress(err, Terminal.showsErrors()));
      TextReport.print(report, spec.commandLine().getOut());
      if (json != null) {
        JsonReport.write(report, json);
      }
      return report.passed() ? 0 : 1;
    } catch (FileSystemException e) {
      err.println(
          name
              + ": cannot write "
              + e.getFile()
              + (e.getReason() == null ? "" : ": " + e.getReason()));
    } catch (IOException | SQLException e) {
      err.println(name + ": " + e.getMessage());
    } catch (OutOfMemoryError | ExecutionError e) {
      if (!(Throwables.getRootCause(e) instanceof OutOfMemoryError)) {
        throw e;
      }
      err.println(
          name
              + ": the Java heap is full; raise it, as with JAVA_OPTS=-Xmx2g (generating data needs about 400 MB, once)");
    }
    return 1;
  }

  private Report run(Progress progress) throws IOException, SQLException {
    List<Query> queries = queries();
    Engine peerEngine = peer();
    Engine.Limits limits = new Engine.Limits(threads, memoryBytes());
    Tenon tenon = new Tenon(workMemory, join, device, keys);
    tenon.checkSettings(limits);
    try (DataCache cache = new DataCache(workload, data, scale, progress);
        Contender own =
            new Contender(tenon, tenon.connect(cache.database(tenon, reload), limits), null);
        Contender peer =
            peerEngine == null
                ? null
                : new Contender(
                    peerEngine,
                    peerEngine.connect(cache.database(peerEngine, reload), limits),
                    Duration.ofSeconds(timeoutSeconds))) {
      List<Outcome> outcomes = new Runner(own, peer, warmups, runs, progress).run(queries);
      return new Report(
          workload.title(),
          setup(peer),
          tenon.name(),
          peerEngine == null ? null : peerEngine.name(),
          outcomes);
    }
  }

  private Map<String, Object> setup(@Nullable Contender peer) {
    Map<String, Object> setup = new LinkedHashMap<>();
    BiConsumer<String, @Nullable Object> given =
        (name, value) -> {
          if (value != null) {
            setup.put(name, value);
          }
        };
    setup.put("scale", new BigDecimal(DataCache.scaleText(scale)));
    given.accept("seed", seed);
    setup.put("threads", threads);
    given.accept("memory", memory);
    given.accept("work_memory", workMemory);
    given.accept("join", join);
    given.accept("device", device);
    given.accept("keys", keys ? "declared" : null);
    setup.put("warmups", warmups);
    setup.put("runs", runs);
    setup.put("java", System.getProperty("java.version", "unknown"));
    if (peer != null) {
      setup.put("against", peer.engine.name() + " " + peer.version);
      setup.put("timeout_seconds", timeoutSeconds);
    }
    return setup;
  }

  private void checkFlags() {
    require(scale >= MIN_SCALE && scale <= MAX_SCALE, "--scale must be from 0.001 to 10000");
    require(threads >= 1, "--threads must be at least 1");
    require(runs >= 1 && runs <= 10_000, "--runs must be from 1 to 10000");
    require(warmups >= 0 && warmups <= 10_000, "--warmups must be from 0 to 10000");
    require(timeoutSeconds >= 1, "--timeout must be at least 1 second");
    require(
        !Files.exists(data) || Files.isDirectory(data), "--data: " + data + " is not a directory");
    require(
        CharMatcher.anyOf("?;").matchesNoneOf(data.toAbsolutePath().toString()),
        "--data: a JDBC URL cannot hold a path with ? or ; in it");
    if (json != null) {
      Path parent = json.toAbsolutePath().getParent();
      require(
          parent != null && Files.isDirectory(parent) && !Files.isDirectory(json),
          "--json: " + json + " must be a file in a directory that exists");
    }
  }

  private List<Query> queries() throws IOException {
    Set<Integer> chosen = new HashSet<>();
    for (String item : Splitter.on(',').trimResults().split(queryList)) {
      Matcher range = Pattern.compile("[qQ]?(\\d\\d?)(?:-[qQ]?(\\d\\d?))?").matcher(item);
      String advice =
          "--queries: '"
              + item
              + "' is not a query from 1 to "
              + workload.queryCount()
              + " or a range like 3-7";
      require(range.matches(), advice);
      int first = Integer.parseInt(range.group(1));
      int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
      require(1 <= first && first <= last && last <= workload.queryCount(), advice);
      IntStream.rangeClosed(first, last).forEach(chosen::add);
    }
    return workload.queries(scale, seed).stream()
        .filter(query -> chosen.contains(query.number()))
        .toList();
  }

  private @Nullable Engine peer() {
    if (against == null) {
      return null;
    }
    return switch (against.toLowerCase(Locale.ROOT)) {
      case "duckdb" -> workload.duckDb();
      case "h2" -> new H2();
      case "sqlite" -> new Sqlite();
      default ->
          throw new ParameterException(
              spec.commandLine(),
              "--against: there is no peer '" + against + "'; use duckdb, h2 or sqlite");
    };
  }

  private @Nullable Long memoryBytes() {
    if (memory == null) {
      return null;
    }
    OptionalLong bytes = ByteSize.parse(memory);
    require(bytes.isPresent(), "--memory: '" + memory + "' is not a size, such as 256MB");
    return bytes.orElseThrow();
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }

  private static <T> T number(@Nullable T parsed, String text) {
    if (parsed == null) {
      throw new TypeConversionException("'" + text + "' is not a whole number");
    }
    return parsed;
  }
}
