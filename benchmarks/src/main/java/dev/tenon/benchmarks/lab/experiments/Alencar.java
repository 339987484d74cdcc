package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.LabFailure;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/** Alencar, Scan and Join Operators for Asymmetric Media, 2019, chapter 8. */
public final class Alencar {
  private Alencar() {}

  public static List<Experiment> experiments() {
    List<Experiment> all = new ArrayList<>();
    all.add(
        new Experiment(
            "alencar-least",
            "DaC Join against Flash join on all six queries, in the least memory",
            lab -> new ThesisJoins(lab).leastMemory()));
    all.add(
        new Experiment("alencar-scan", "DaC Scan against workers and run length", Alencar::scan));
    for (ThesisQuery query : ThesisQuery.values()) {
      all.add(
          new Experiment(
              "alencar-" + query.name().toLowerCase(Locale.ROOT),
              query + ": three joins against memory and workers",
              lab -> new ThesisJoins(lab).sweep(query)));
    }
    all.add(
        new Experiment(
            "alencar-primes",
            "DaC Join with prime numbers of workers",
            lab -> new ThesisJoins(lab).primes()));
    all.add(
        new Experiment(
            "alencar-bt", "Bt-Join against Flash join", lab -> new ThesisJoins(lab).bt()));
    all.add(
        new Experiment(
            "alencar-materialisation",
            "Early, late and mixed materialisation",
            lab -> new ThesisJoins(lab).materialisation()));
    all.add(
        new Experiment(
            "alencar-pax",
            "Row against PAX pages, with FlashScan and RARE join",
            lab -> new Layouts(lab).run()));
    return all;
  }

  /** It needs TPC-H at scale 10, whatever the size of the run. */
  public static Experiment rowCounts() {
    return new Experiment(
        "alencar-rows",
        "The queries' rows at scale 10",
        lab -> {
          Path database = lab.databases.tpchWithUsualPages(Thesis.SCALE);
          List<Claim> claims = new ArrayList<>();
          for (ThesisQuery query : ThesisQuery.values()) {
            try (Connection connection =
                DriverManager.getConnection("jdbc:tenon:" + database + "?read_only=on")) {
              claims.add(
                  Claim.same(
                      query + ", rows",
                      Long.toString(query.rowsAtScale10),
                      Run.column(connection, query.count()).get(0)));
            } catch (SQLException e) {
              throw new LabFailure(query.toString(), e);
            }
          }
          return new Findings(
              "TPC-H at scale 10 on the real file, with the planner's own joins.",
              List.of(),
              claims);
        });
  }

  private static Findings scan(Lab lab) {
    Thesis thesis = new Thesis(lab);
    Sweep<Integer> workers =
        lab.sweep("workers", List.of(1, 2, 3, 4, 7, 8, 16, 17, 31, 32, 61, 64));
    Sweep<Integer> runs = lab.sweep("run length (pages)", List.of(1, 4, 16, 64, 256));
    IntToDoubleFunction computed = count -> thesis.scan(count, "auto").seconds();
    IntToDoubleFunction inTurn = count -> thesis.scan(count, 1).seconds();
    double best =
        runs.points().stream()
            .mapToDouble(pages -> thesis.scan(8, pages).seconds())
            .min()
            .orElseThrow();
    return new Findings(
        thesis.data()
            + ". The 8 MB block in J shrinks with the data, so that J stays near the thesis's. Its scans ran on an Apple SM0256F (8.2), of which it gives no rates, so "
            + Thesis.DRIVE
            + " stands in. As published, each page is one request and the runs are fixed.",
        List.of(
            workers.lines(
                "Scan time against workers",
                Trial.SECONDS,
                List.of("J = 1", "computed J"),
                (count, jump) -> (jump.equals("J = 1") ? inTurn : computed).applyAsDouble(count)),
            runs.lines(
                "Scan time against run length",
                Trial.SECONDS,
                List.of("2 workers", "8 workers", "32 workers"),
                (pages, count) ->
                    thesis.scan(Integer.parseInt(count.replace(" workers", "")), pages).seconds())),
        List.of(
            Claim.ratio(
                "Time, 8 workers over 4, with J = 1",
                1 - 0.538,
                inTurn.applyAsDouble(8) / inTurn.applyAsDouble(4)),
            Claim.turningPoint(
                "Workers at which gains flatten, with J = 1",
                32,
                workers.levelsOffAt(inTurn::applyAsDouble)),
            Claim.ratio(
                "Time with the computed J over J = 1, 2 workers",
                0.84,
                computed.applyAsDouble(2) / inTurn.applyAsDouble(2)),
            Claim.ratio(
                "Time with the computed J over J = 1, 32 workers",
                0.44,
                computed.applyAsDouble(32) / inTurn.applyAsDouble(32)),
            Claim.atMost(
                "Time with the computed J over the best J, 8 workers",
                1.05,
                computed.applyAsDouble(8) / best),
            Claim.ratio(
                "Time with 31 workers over 32",
                1,
                computed.applyAsDouble(31) / computed.applyAsDouble(32))),
        lab.causes(
            () ->
                List.of(
                    new Experiment.Answer(
                        "Rate (MB/s) of 32 workers with J = 1, where the link carries 458 in requests of 8 KB, so that no J can gain",
                        thesis
                            .scan(32, 1)
                            .figure(run -> run.busBytes() / run.modelledMillis() / 1000)),
                    new Experiment.Answer(
                        "Workers at which gains flatten if the link and channels are ten times as fast",
                        workers.levelsOffAt(count -> fast(thesis.scan(count, 1)).seconds())),
                    new Experiment.Answer(
                        "Time with the computed J over J = 1, 32 workers, on that drive",
                        fast(thesis.scan(32, "auto")).seconds()
                            / fast(thesis.scan(32, 1)).seconds()),
                    clustered(thesis, 2),
                    clustered(thesis, 32))));
  }

  /** The thesis takes neighbouring pages to share a plane (6.2), where ours go round the dies. */
  private static Experiment.Answer clustered(Thesis thesis, int workers) {
    return new Experiment.Answer(
        "Time with the computed J over J = 1, "
            + workers
            + " workers, on that drive if eight neighbouring pages share a die",
        fast(thesis.scan(workers, "auto")).with("device.flash_page_size", "64KB").seconds()
            / fast(thesis.scan(workers, 1)).with("device.flash_page_size", "64KB").seconds());
  }

  private static Trial fast(Trial trial) {
    return trial
        .with("device.link_rate", 5500)
        .with("device.channel_rate", 1000)
        .with("device.read_command_time", 0.3);
  }
}
