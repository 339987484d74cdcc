package dev.tenon.benchmarks.lab;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Size;
import dev.tenon.benchmarks.lab.method.Verdict;
import dev.tenon.shell.report.Figure;
import dev.tenon.shell.report.Grid;
import dev.tenon.shell.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The findings so far, as one page, a CSV file for each figure, and one of all verdicts. */
final class LabReport {
  private static final String SOURCES =
      "The papers: Alencar, Scan and Join Operators for Asymmetric Media (2019). Riedel, Faloutsos and Nagle, Active Disk Architecture for Databases (2000). "
          + "Stoumpos and Delis, GRACE-based joins on active storage devices (2006). Myllymaki and Livny, Relational Joins for Data on Tertiary Storage (1997). "
          + "Chakravarthy, Zhang and Yokota, Performance of Grace Hash Join Algorithm on the KSR-1 (1995).";

  private final Path directory;
  private final Size size;
  private final List<Outcome> results = new ArrayList<>();

  LabReport(Path directory, Size size) {
    this.directory = directory;
    this.size = size;
  }

  Path page() {
    return directory.resolve("report.html");
  }

  /** Writes the files anew, so that a run that is cut short keeps what it found. */
  void add(Outcome outcome) throws IOException {
    results.add(outcome);
    for (int run = 0; run < outcome.runs().size(); run++) {
      int number = 0;
      for (Figure figure : outcome.runs().get(run).figures()) {
        Files.writeString(
            directory.resolve(outcome.nameOf(run) + "-" + ++number + ".csv"), figure.data().csv());
      }
    }
    List<List<String>> verdicts =
        results.stream().flatMap(done -> done.verdicts().stream()).toList();
    Files.writeString(
        directory.resolve("verdicts.csv"),
        new Grid(List.of("experiment", "claim", "paper or target", "ours", "verdict"), verdicts)
            .csv());
    Files.writeString(page(), html());
  }

  private Grid headlines() {
    List<List<String>> rows = new ArrayList<>();
    for (Outcome outcome : results) {
      for (List<String> row : outcome.claims(Claim::isHeadline).rows()) {
        rows.add(Stream.concat(Stream.of(outcome.experiment().name()), row.stream()).toList());
      }
    }
    return new Grid(
        Stream.concat(Stream.of("experiment"), Outcome.HEADINGS.stream()).toList(), rows);
  }

  private String html() {
    Page page = new Page("Tenon lab: five papers' joins in one engine");
    for (Verdict verdict : Verdict.values()) {
      page.colour(verdict.label, verdict.tone);
      page.colour(Outcome.survival(verdict), verdict.tone);
    }
    List<List<String>> summary = new ArrayList<>();
    for (Outcome outcome : results) {
      Experiment experiment = outcome.experiment();
      page.link(experiment.name(), experiment.name());
      summary.add(
          List.of(
              experiment.name(),
              experiment.title(),
              outcome.judged().verdict().label,
              outcome.hasBoth() ? Outcome.survival(outcome.runs().get(1).verdict()) : ""));
    }
    if (!headlines().rows().isEmpty()) {
      page.table(headlines());
    }
    page.paragraph(
            "As published models each fact that a paper states of its testbed and algorithms. Tuned is Tenon's defaults on the same work: it shows which gains survive a modern engine. "
                + size.description
                + " Every query ran in Tenon on real rows, and all runs of a query gave the same answer. Times are modelled, on emulated devices without a page cache, unless they are called elapsed.")
        .paragraph(Claim.RULES)
        .section("experiments", "All experiments")
        .table(new Grid(List.of("experiment", "question", "verdict", "once tuned"), summary))
        .paragraph(SOURCES);
    results.forEach(outcome -> describe(page, outcome));
    return page.html();
  }

  private static void describe(Page page, Outcome outcome) {
    Experiment experiment = outcome.experiment();
    page.section(experiment.name(), experiment.name() + ": " + outcome.judged().verdict().label)
        .paragraph(experiment.title() + ". " + outcome.judged().setUp());
    outcome.tables().forEach(page::table);
    for (int run = 0; run < outcome.runs().size(); run++) {
      List<? extends Figure> figures = outcome.runs().get(run).figures();
      if (outcome.hasBoth() && !figures.isEmpty()) {
        page.subheading("Charts, " + experiment.modes().get(run).label);
      }
      page.figures(figures);
    }
  }
}
