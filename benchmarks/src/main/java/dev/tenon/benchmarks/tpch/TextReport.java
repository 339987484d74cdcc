package dev.tenon.benchmarks.tpch;

import com.google.common.base.CharMatcher;
import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import dev.tenon.core.memory.ByteSize;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Prints a report as a table with a summary. */
final class TextReport {
  private record Column(String title, boolean numeric, Function<Outcome, String> cell) {}

  private TextReport() {}

  static void print(Report report, PrintWriter out) {
    out.println(
        report.title() + ": " + Joiner.on(", ").withKeyValueSeparator(' ').join(report.setup()));
    out.println("Times are the medians of the timed runs.");
    if (report.setup().containsKey("device")) {
      out.println(
          "Modelled time, spills and joins are from one more run, with the page cache off.");
    }
    out.println();
    printTable(columns(report), report.outcomes(), out);
    out.println();
    List<Outcome> finished =
        report.outcomes().stream().filter(outcome -> outcome.own().succeeded()).toList();
    out.printf(
        Locale.ROOT,
        "%s finished %d of %d queries in %,.1f ms.%n",
        report.ownName(),
        finished.size(),
        report.outcomes().size(),
        finished.stream().mapToDouble(outcome -> outcome.own().medianMillis()).sum());
    report
        .worst()
        .ifPresent(
            worst ->
                out.printf(
                    Locale.ROOT,
                    "%s's time over %s's: geometric mean %.2f, worst %.2f (%s).%nIn the first pass, the geometric mean was %.2f.%n%d of %d answers compared are the same.%n",
                    report.ownName(),
                    report.peerName(),
                    report.geometricMeanRatio().orElseThrow(),
                    worst.ratio().orElseThrow(),
                    worst.query().name(),
                    report.firstPassRatio().orElseThrow(),
                    report.compared().stream()
                        .filter(outcome -> outcome.difference() == null)
                        .count(),
                    report.compared().size()));
    for (Outcome outcome : report.outcomes()) {
      Measurement peer = outcome.peer();
      if (peer != null && peer.timedOut) {
        out.println(
            outcome.query().name()
                + " timed out in "
                + report.peerName()
                + ", so it is unchecked and left out of the ratios.");
      }
      outcome
          .problem()
          .ifPresent(
              problem ->
                  out.println(
                      outcome.query().name()
                          + " "
                          + CharMatcher.javaIsoControl().replaceFrom(problem, ' ')));
    }
    out.flush();
  }

  private static List<Column> columns(Report report) {
    List<Column> columns = new ArrayList<>();
    columns.add(new Column("query", false, outcome -> outcome.query().name()));
    columns.add(new Column(report.ownName() + " ms", true, outcome -> time(outcome.own())));
    if (report.setup().containsKey("device")) {
      columns.add(
          new Column(
              "modelled ms",
              true,
              counter(
                  counters ->
                      counters.modelledMillis() == null
                          ? "-"
                          : millis(counters.modelledMillis()))));
    }
    if (report.peerName() != null) {
      columns.add(
          new Column(
              report.peerName() + " ms",
              true,
              outcome -> time(Objects.requireNonNull(outcome.peer()))));
      columns.add(
          new Column(
              "ratio",
              true,
              outcome ->
                  outcome.ratio().isEmpty()
                      ? "-"
                      : String.format(Locale.ROOT, "%.2f", outcome.ratio().orElseThrow())));
      columns.add(new Column("answer", false, Outcome::verdict));
    }
    columns.add(
        new Column(
            "rows",
            true,
            outcome -> outcome.own().succeeded() ? String.valueOf(outcome.own().rows()) : "-"));
    columns.add(
        new Column("spilled", true, counter(counters -> ByteSize.format(counters.bytesSpilled()))));
    columns.add(new Column("joins", false, counter(counters -> joins(counters.joins()))));
    return columns;
  }

  private static void printTable(List<Column> columns, List<Outcome> outcomes, PrintWriter out) {
    List<StringBuilder> lines =
        Stream.generate(StringBuilder::new).limit(outcomes.size() + 1L).toList();
    for (Column column : columns) {
      List<String> cells =
          Stream.concat(Stream.of(column.title()), outcomes.stream().map(column.cell())).toList();
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      for (int i = 0; i < cells.size(); i++) {
        String cell = cells.get(i);
        lines
            .get(i)
            .append(
                column.numeric()
                    ? Strings.padStart(cell, width, ' ')
                    : Strings.padEnd(cell, width, ' '))
            .append("  ");
      }
    }
    lines.forEach(line -> out.println(line.toString().stripTrailing()));
  }

  private static Function<Outcome, String> counter(Function<QueryCounters, String> show) {
    return outcome -> {
      QueryCounters counters = outcome.own().counters;
      return counters == null ? "-" : show.apply(counters);
    };
  }

  /** Names each algorithm once, with a count if it is repeated. */
  private static String joins(String names) {
    Multiset<String> counts =
        LinkedHashMultiset.create(Splitter.on(',').trimResults().omitEmptyStrings().split(names));
    return counts.isEmpty() ? "-" : Joiner.on(", ").join(counts.entrySet());
  }

  private static String time(Measurement measurement) {
    if (measurement.succeeded()) {
      return millis(measurement.medianMillis());
    }
    return measurement.timedOut ? "timeout" : "FAILED";
  }

  private static String millis(double millis) {
    return String.format(Locale.ROOT, "%,.1f", millis);
  }
}
