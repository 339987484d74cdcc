package dev.tenon.benchmarks.lab;

import com.google.common.base.CharMatcher;
import dev.tenon.benchmarks.lab.experiments.Alencar;
import dev.tenon.benchmarks.lab.experiments.Chakravarthy;
import dev.tenon.benchmarks.lab.experiments.Myllymaki;
import dev.tenon.benchmarks.lab.experiments.Ours;
import dev.tenon.benchmarks.lab.experiments.Riedel;
import dev.tenon.benchmarks.lab.experiments.Stoumpos;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Journal;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.LabFailure;
import dev.tenon.benchmarks.lab.method.Size;
import dev.tenon.benchmarks.tpch.TpchData;
import dev.tenon.core.error.TenonException;
import dev.tenon.shell.report.Grid;
import dev.tenon.shell.report.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tenon lab}. */
@Command(
    name = "tenon lab",
    sortOptions = false,
    description = "Runs the papers' experiments, and writes CSV files and one HTML report.")
public final class LabCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "EXPERIMENT",
      description = "Names from --list, or their first word, such as riedel. Default: all.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--list", description = "List the experiments, and run none.")
  private boolean list;

  @Option(
      names = "--full",
      description = "Use the papers' sizes, which takes hours and tens of gigabytes.")
  private boolean full;

  @Option(names = "--tiny", description = "Only show that the lab works, in seconds.")
  private boolean tiny;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the report goes (default: ${DEFAULT-VALUE}).")
  private Path directory = Path.of("lab-report");

  @Option(
      names = "--resume",
      description =
          "Reuse the modelled runs that are recorded there. They must be of the same build.")
  private boolean resume;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where TPC-H is kept, as for tenon tpch.")
  private Path data = TpchData.defaultDirectory();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help message and exit.")
  boolean help;

  @Spec private @Nullable CommandSpec spec;

  public static CommandLine commandLine() {
    return new CommandLine(new LabCommand());
  }

  @Override
  public Integer call() {
    CommandLine console = Objects.requireNonNull(spec).commandLine();
    Experiment rowCounts = Alencar.rowCounts();
    List<Experiment> all =
        Stream.of(
                Alencar.experiments(),
                List.of(rowCounts),
                Riedel.experiments(),
                Stoumpos.experiments(),
                Myllymaki.experiments(),
                Chakravarthy.experiments(),
                Ours.experiments())
            .flatMap(List::stream)
            .toList();
    if (list) {
      console
          .getOut()
          .print(
              new Grid(
                      List.of("experiment", "question"),
                      all.stream().map(one -> List.of(one.name(), one.title())).toList())
                  .text());
      console.getOut().flush();
      return 0;
    }
    check(console, all);
    List<Experiment> chosen =
        all.stream()
            .filter(one -> names.isEmpty() || names.stream().anyMatch(name -> isCalled(one, name)))
            .filter(one -> !one.equals(rowCounts) || full || names.contains(one.name()))
            .toList();
    try {
      return run(chosen, console.getOut(), console.getErr());
    } catch (IOException e) {
      console.getErr().println("tenon lab: cannot write the report: " + Text.line(e.toString()));
      return 1;
    }
  }

  private void check(CommandLine console, List<Experiment> all) {
    for (String name : names) {
      if (all.stream().noneMatch(one -> isCalled(one, name))) {
        throw new CommandLine.ParameterException(
            console, "there is no experiment " + Text.line(name) + "; --list names them");
      }
    }
    if (full && tiny) {
      throw new CommandLine.ParameterException(console, "choose one of --full and --tiny");
    }
    if (CharMatcher.anyOf("?;")
        .matchesAnyOf(directory.toAbsolutePath() + " " + data.toAbsolutePath())) {
      throw new CommandLine.ParameterException(
          console, "--out and --data: a JDBC URL cannot hold a path with ? or ; in it");
    }
  }

  private static boolean isCalled(Experiment experiment, String name) {
    return (experiment.name() + "-").startsWith(name.toLowerCase(Locale.ROOT) + "-");
  }

  private int run(List<Experiment> chosen, PrintWriter out, PrintWriter progress)
      throws IOException {
    Size size = full ? Size.FULL : tiny ? Size.TINY : Size.SCALED;
    Path home = Files.createDirectories(directory).toAbsolutePath().normalize();
    LabReport report = new LabReport(home, size);
    out.println(size.description);
    int failures = 0;
    try (Databases databases = new Databases(data, home.resolve("scratch"))) {
      Lab lab =
          new Lab(
              size,
              databases,
              new Journal(home.resolve("runs.journal"), resume),
              () -> progress.append('.').flush());
      for (Experiment experiment : chosen) {
        progress
            .printf(
                Locale.ROOT,
                "%n[%d/%d] %s ",
                chosen.indexOf(experiment) + 1,
                chosen.size(),
                experiment.name())
            .flush();
        long start = System.nanoTime();
        try {
          Outcome outcome =
              new Outcome(
                  experiment,
                  experiment.modes().stream().map(mode -> lab.run(experiment, mode)).toList());
          progress.printf(Locale.ROOT, " %.0f s%n", (System.nanoTime() - start) / 1e9).flush();
          report.add(outcome);
          out.printf("%s: %s%n", experiment.title(), outcome.judged().verdict().label);
          outcome.tables().forEach(table -> out.print(table.text().indent(2)));
          out.flush();
        } catch (LabFailure | TenonException e) {
          progress
              .printf(
                  "%ntenon lab: %s FAILED: %s%n",
                  experiment.name(), Text.line(String.valueOf(e.getMessage())))
              .flush();
          failures++;
        }
      }
    }
    if (failures < chosen.size()) {
      out.printf("%nReport: %s%n", Text.line(report.page().toString())).flush();
    }
    return failures == 0 ? 0 : 1;
  }
}
