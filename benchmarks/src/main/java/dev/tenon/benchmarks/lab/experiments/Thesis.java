package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Text;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** Alencar's testbed (section 8.3), at the size of a run. */
final class Thesis {
  static final String DRIVE = "samsung-840-evo";
  static final List<String> JOINS = List.of("hybrid_hash", "flash", "bt", "dac");
  static final double SCALE = 10;
  static final int LEAST_MEMORY = 50;
  static final int MOST_WORKERS = 8;

  private final Lab lab;
  final double scale;
  private final Map<ThesisQuery, String> summaries = new EnumMap<>(ThesisQuery.class);

  Thesis(Lab lab) {
    this.lab = lab;
    this.scale = lab.size.pick(0.001, 0.2, SCALE);
  }

  String data() {
    return "TPC-H at scale " + Text.number(scale, 3) + " (the thesis: 10) in 8 KB pages";
  }

  String setUp() {
    return data()
        + " on "
        + DRIVE
        + ", so that its 50 MB a join are "
        + Text.number(Math.max(1, memory(LEAST_MEMORY)), 3)
        + " MB here. Every column is read and summed up. As published, each page is one request (8.3), both inputs are stored before probing (algorithms 5 and 13 to 16), flash has a fetch pass for each table (5.3), bt and dac fetch row by row, scans have fixed runs (6.2), and only dac has several workers. Tuned, every join has as many workers as dac.";
  }

  private double memory(int thesisMegabytes) {
    return thesisMegabytes * scale / SCALE;
  }

  /** A size that shrinks with the data, down to the least that its setting takes. */
  private String scaled(double megabytes, int leastKilobytes) {
    return Trial.kilobytes(Math.max(leastKilobytes / 1024.0, megabytes * scale / SCALE));
  }

  /** The 8 MB block in J shrinks with the tables, so that J is about the thesis's. */
  Trial onDrive(Path database, String sql) {
    return lab.trial(database, sql)
        .with("device", DRIVE)
        .with("scan_block_size", scaled(8, 4))
        .asInThePapers()
        .published("read_ahead", "off")
        .published("scan_assignment", "fixed")
        .published("immediate_probing", "off")
        .published("fetch_grouping", "off")
        .published("min_worker_memory", scaled(0.25, 32));
  }

  Trial scan(int workers, Object runPages) {
    return onDrive(lab.databases.tpch(scale), "SELECT count(*), sum(l_quantity) FROM lineitem")
        .with("threads", workers)
        .with("scan_run_pages", runPages);
  }

  /** The query in the thesis's least memory, with its most workers. */
  Trial trial(ThesisQuery query) {
    Path database = lab.databases.tpch(scale);
    return onDrive(database, summaries.computeIfAbsent(query, absent -> query.summary(database)))
        .with("threads", MOST_WORKERS)
        .inMemory(memory(LEAST_MEMORY));
  }

  /** As published, each join materialises and fetches as in its paper. */
  static Trial by(Trial trial, String algorithm) {
    Trial forced = trial.by(algorithm);
    return switch (algorithm) {
      case "bt", "dac" ->
          forced.published("materialization", "mixed").published("fetch_method", "unsorted");
      case "flash" ->
          forced.published("materialization", "late").published("fetch_method", "sorted");
      case "rare" ->
          forced.published("materialization", "late").published("fetch_method", "partitioned");
      default -> forced.published("materialization", "early");
    };
  }

  /** A join in one of the thesis's budgets, where dac has so many workers. */
  Trial join(ThesisQuery query, String algorithm, int thesisMegabytes, int workers) {
    return by(trial(query), algorithm)
        .inMemory(memory(thesisMegabytes))
        .with("threads", lab.isPublished() && !algorithm.equals("dac") ? 1 : workers);
  }

  Trial join(ThesisQuery query, String algorithm, int thesisMegabytes) {
    return join(query, algorithm, thesisMegabytes, MOST_WORKERS);
  }

  /** A figure of one join over that of flash, in the least memory. */
  double overFlash(
      ThesisQuery query,
      String algorithm,
      UnaryOperator<Trial> change,
      ToDoubleFunction<Run> figure) {
    return change.apply(join(query, algorithm, LEAST_MEMORY)).figure(figure)
        / change.apply(join(query, "flash", LEAST_MEMORY)).figure(figure);
  }
}
