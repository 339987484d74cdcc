package dev.tenon.benchmarks.figures;

import static com.google.common.base.Preconditions.checkState;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.shell.report.Chart;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** TPC-H in small budgets, each in a process of its own so that the heap can be small too. */
final class BudgetFigures {
  private BudgetFigures() {}

  /**
   * All 22 queries at scale 1 with ample memory, with keys and other parameters, then in 32 MB on a
   * heap of 192 MB.
   */
  static void measure(Sheet sheet, Path scratch) throws IOException {
    List<List<Double>> ample = times(sheet, scratch, "-Xmx4g", "--scale 1 --against duckdb");
    draw(sheet, ample);
    List<Double> unlimited = ample.get(1);
    times(sheet, scratch, "-Xmx4g", "--scale 1 --against duckdb --keys --seed 1");
    List<List<Double>> limited =
        times(sheet, scratch, "-Xmx192m", "--scale 1 --against duckdb --memory 32MB");
    sheet.heading("TPC-H in 32 MB, ms", "Tenon", "DuckDB");
    for (int query = 0; query < unlimited.size(); query++) {
      double peer = limited.get(1).get(query);
      sheet.row(
          "Q" + (query + 1) + (Double.isNaN(peer) ? ", which DuckDB finishes only unlimited" : ""),
          limited.get(0).get(query),
          Double.isNaN(peer) ? unlimited.get(query) : peer);
    }
    sheet.geometricMean();
  }

  private static void draw(Sheet sheet, List<List<Double>> times) throws IOException {
    Chart chart =
        new Chart(
            Chart.Kind.BARS,
            "TPC-H at scale 1, warm",
            "query",
            "elapsed time (ms)",
            IntStream.rangeClosed(1, times.get(0).size()).mapToObj(Integer::toString).toList(),
            ImmutableMap.of("Tenon", times.get(0), "DuckDB", times.get(1)));
    Path file = Files.writeString(Files.createTempFile("tpch", ".svg"), chart.svg());
    sheet.note("The chart of these times is " + file);
  }

  /** Ten times the data in ten times the memory. */
  static void measureGrowth(Sheet sheet, Path scratch) throws IOException {
    List<Double> small = times(sheet, scratch, "-Xmx1g", "--scale 1 --memory 51MB").get(0);
    List<Double> large =
        times(sheet, scratch, "-Xmx1g", "--scale 10 --memory 512MB --warmups 1").get(0);
    sheet.heading("Growth, ms", "scale 10", "scale 1");
    sheet.row(
        "all 22 queries, in 512 MB and in 51 MB",
        large.stream().mapToDouble(time -> time).sum(),
        small.stream().mapToDouble(time -> time).sum());
  }

  /**
   * Runs {@code tenon tpch}, and returns Tenon's times and the peer's. A failure of the peer's is
   * NaN.
   */
  private static List<List<Double>> times(Sheet sheet, Path scratch, String heap, String flags)
      throws IOException {
    Path json = scratch.resolve("times.json");
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), heap));
    command.addAll(
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(option -> !option.startsWith("-Xmx"))
            .toList());
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            "dev.tenon.benchmarks.Benchmarks",
            "tpch",
            "--json",
            json.toString()));
    command.addAll(Splitter.on(' ').splitToList(flags));
    // Its exit status tells too little, since a query that the peer fails also makes it 1.
    Files.deleteIfExists(json);
    new ProcessBuilder(command).inheritIO().start().onExit().join();
    checkState(Files.exists(json), "tenon tpch %s gave no results", flags);
    List<List<Double>> times = List.of(new ArrayList<>(), new ArrayList<>());
    try (JsonParser parser = new JsonFactory().createParser(json.toFile())) {
      while (parser.nextToken() != null) {
        if (parser.currentToken().isScalarValue()) {
          List<Double> side =
              times.get(
                  "peer".equals(parser.getParsingContext().getParent().getCurrentName()) ? 1 : 0);
          switch (String.valueOf(parser.currentName())) {
            case "status" -> side.add(Double.NaN);
            case "elapsed_ms" -> side.set(side.size() - 1, parser.getDoubleValue());
            case "answer" ->
                sheet.checkSame("Q" + side.size(), parser.getText().equals("different"), false);
            default -> {}
          }
        }
      }
    }
    checkState(!times.get(0).contains(Double.NaN), "a query failed in tenon tpch %s", flags);
    return times;
  }
}
