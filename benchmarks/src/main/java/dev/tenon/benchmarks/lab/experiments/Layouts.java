package dev.tenon.benchmarks.lab.experiments;

import com.google.common.base.Splitter;
import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Row against PAX pages, under FlashScan and RARE join (Alencar, sections 5.2 and 5.3). */
final class Layouts {
  private static final int COLUMNS = 8;
  private static final List<String> LAYOUTS = List.of("row", "pax");

  private final Lab lab;
  private final Thesis thesis;
  private final int rows;

  Layouts(Lab lab) {
    this.lab = lab;
    this.thesis = new Thesis(lab);
    this.rows = lab.size.pick(1000, 200_000, 10_000_000);
  }

  /** Every layout has r, and s of a quarter as many rows; k scatters the rows of r over s. */
  private Path database() {
    String text =
        IntStream.rangeClosed(1, COLUMNS)
            .mapToObj(
                column ->
                    "CAST(id * "
                        + (6 * column + 1)
                        + " + 100000000000000 AS VARCHAR) AS c"
                        + column)
            .collect(Collectors.joining(", "));
    List<String> statements = new ArrayList<>();
    for (String layout : LAYOUTS) {
      for (int count : List.of(rows, rows / 4)) {
        statements.add(
            "CREATE TABLE "
                + (count == rows ? "r_" : "s_")
                + layout
                + " WITH (layout = '"
                + layout
                + "') AS SELECT id, "
                + Databases.scattered(rows / 4)
                + " AS k, "
                + text
                + " FROM generate_series(CAST(0 AS BIGINT), "
                + (count - 1)
                + ") AS g(id)");
      }
    }
    return lab.databases.generated(statements.toArray(String[]::new));
  }

  private static String projection(String table, int columns) {
    return IntStream.rangeClosed(1, columns)
        .mapToObj(column -> ", max(" + table + ".c" + column + ")")
        .collect(Collectors.joining());
  }

  private Trial inLayout(String sql, String layout) {
    return thesis
        .onDrive(database(), sql)
        .rephrased(sql.replace("_layout", "_" + layout))
        .inMemory(Thesis.LEAST_MEMORY * thesis.scale / Thesis.SCALE);
  }

  private Trial scan(String layout, int columns, double percent) {
    return inLayout(
        "SELECT count(*)"
            + projection("r", columns)
            + " FROM r_layout r WHERE k % 10000 < "
            + Math.round(100 * percent),
        layout);
  }

  /** Takes an algorithm and a layout, with a comma between. */
  private Trial join(String series, int columns, double percent) {
    List<String> parts = Splitter.on(", ").splitToList(series);
    String sql =
        "SELECT count(*)"
            + projection("r", columns)
            + projection("s", columns)
            + " FROM r_layout r JOIN s_layout s ON r.k = s.id + "
            + Math.round(rows / 4.0 * (1 - percent / 100));
    return Thesis.by(inLayout(sql, parts.get(1)), parts.get(0));
  }

  private static Trial unhindered(Trial trial) {
    return trial
        .with("threads", 32)
        .with("device.channel_rate", 1000)
        .with("device.read_time", 7.5);
  }

  Findings run() {
    Sweep<Integer> columns =
        lab.sweep("columns of 8 that are read (projectivity)", List.of(1, 2, 4, COLUMNS));
    Sweep<Double> percents = lab.sweep("rows that pass (%)", List.of(0.01, 0.1, 1.0, 10.0, 100.0));
    List<String> joins =
        List.of("hybrid_hash, row", "hybrid_hash, pax", "rare, row", "rare, pax", "flash, pax");
    return new Findings(
        "Tables of "
            + rows
            + " and "
            + rows / 4
            + " rows with eight text columns of 15 bytes, in 32 KB pages on "
            + Thesis.DRIVE
            + ", with one worker in the thesis's least memory. A join reads all rows, and the result has a share of the larger table's. The thesis relays one figure from the authors of Flash join (5.3), and otherwise only directions.",
        List.of(
            columns.lines(
                "Scan against projectivity, all rows",
                Trial.SECONDS,
                LAYOUTS,
                (count, layout) -> scan(layout, count, 100).seconds()),
            percents.lines(
                "Scan against selectivity, four columns",
                Trial.SECONDS,
                LAYOUTS,
                (percent, layout) -> scan(layout, 4, percent).seconds()),
            columns.lines(
                "Join against projectivity, 10% of the rows",
                Trial.SECONDS, joins, (count, series) -> join(series, count, 10).seconds()),
            percents.lines(
                "Join against selectivity, two columns",
                Trial.SECONDS,
                joins,
                (percent, series) -> join(series, 2, percent).seconds())),
        List.of(
            Claim.aboveOne(
                "Scan time, row over PAX, one column",
                scan("row", 1, 100).seconds() / scan("pax", 1, 100).seconds()),
            Claim.aboveOne(
                "FlashScan's time, all rows over 0.01%",
                scan("pax", 4, 100).seconds() / scan("pax", 4, 0.01).seconds()),
            Claim.aboveOne(
                "rare's time, row over PAX, one column",
                join("rare, row", 1, 10).seconds() / join("rare, pax", 1, 10).seconds()),
            Claim.aboveOne(
                "Time, hybrid_hash on rows over rare on PAX, 0.1% of the rows",
                join("hybrid_hash, row", 2, 0.1).seconds() / join("rare, pax", 2, 0.1).seconds()),
            Claim.ratio(
                "Time, hybrid_hash on rows over flash on PAX, all columns, 0.1% of the rows",
                7,
                join("hybrid_hash, row", COLUMNS, 0.1).seconds()
                    / join("flash, pax", COLUMNS, 0.1).seconds())),
        lab.causes(
            () ->
                List.of(
                    new Experiment.Answer(
                        "Scan time, row over PAX, one column, if neither the three reads of a PAX page nor their falling on a few channels is the limit",
                        unhindered(scan("row", 1, 100)).seconds()
                            / unhindered(scan("pax", 1, 100)).seconds()),
                    new Experiment.Answer(
                        "rare's time, row over PAX, one column, with 32 workers",
                        join("rare, row", 1, 10).with("threads", 32).seconds()
                            / join("rare, pax", 1, 10).with("threads", 32).seconds()))));
  }
}
