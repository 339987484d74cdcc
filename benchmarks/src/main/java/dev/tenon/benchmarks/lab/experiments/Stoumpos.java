package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Answer;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Processors;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;

/** Stoumpos and Delis, GRACE-based joins on active storage devices, 2006, section 5. */
public final class Stoumpos {
  private static final String GRACE = "grace_hash";
  private static final String ACTIVE = "active_hash";
  private static final String DISK = "disk_hash";
  private static final List<String> JOINS = List.of(GRACE, ACTIVE, DISK);

  private static final double USUAL = 0.01;

  /** Section 5.2: 200 MB in 2.3 million rows, and 400 MB in 3.5 million. */
  private static final int R_ROW_BYTES = 87;

  private static final int S_ROW_BYTES = 114;

  /** What disks and buses keep of their nominal rates (5.1). */
  private static final double DISK_SHARE = 0.8;

  private static final double BUS_SHARE = 0.95;

  /**
   * The paper gives no cost for building and probing. Section 5.2.2 bounds it: a disk of 150 MHz
   * cannot keep up with 16 MB/s, and 2 GHz are under half used by 64 MB/s. This is the middle.
   */
  private static final double CYCLES_PER_BYTE = (150 / 16.0 + 1000 / 64.0) / 2;

  private final Lab lab;
  private final double share;

  private Stoumpos(Lab lab) {
    this.lab = lab;
    this.share = lab.size.pick(0.001, 0.1, 1.0);
  }

  public static List<Experiment> experiments() {
    return List.of(
        new Experiment(
            "stoumpos-disks",
            "Three Grace joins against the number of disks",
            lab -> new Stoumpos(lab).disks()),
        new Experiment(
            "stoumpos-steps",
            "Redistribution's share of the time",
            lab -> new Stoumpos(lab).steps()),
        new Experiment(
            "stoumpos-speed",
            "The three joins against the disks' processors",
            lab -> new Stoumpos(lab).speed()),
        new Experiment(
            "stoumpos-bus", "The three joins against the bus", lab -> new Stoumpos(lab).bus()),
        new Experiment(
            "stoumpos-selectivity",
            "The three joins against selectivity",
            lab -> new Stoumpos(lab).selectivity()),
        new Experiment(
            "stoumpos-ratio",
            "The three joins against the ratio of S to R",
            lab -> new Stoumpos(lab).ratio()),
        new Experiment(
            "stoumpos-placement",
            "Two filters, each on the host or on the disks",
            FilterPlacement::run));
  }

  /**
   * The selectivity is the result's rows over those of S: 0.001, 0.01 or 1.5. The ratio is of S's
   * bytes to R's.
   */
  private Trial testbed(String algorithm, int disks, double selectivity, int ratio) {
    long rowsOfR = Math.round(200e6 * share / R_ROW_BYTES);
    long rowsOfS = Math.round(200e6 * ratio * share / S_ROW_BYTES);
    String key = selectivity > 1 ? "id * 2 / 3" : "id * " + Math.round(1 / selectivity);
    Path database =
        lab.databases.generated(
            Databases.table("r", rowsOfR, R_ROW_BYTES, "id, " + key + " AS k"),
            Databases.table(
                "s",
                rowsOfS,
                S_ROW_BYTES,
                "id, "
                    + Databases.scattered(selectivity > 1 ? rowsOfR * 2 / 3 : rowsOfS)
                    + " AS k"));
    Trial trial =
        lab.trial(database, Databases.join("r.k = s.k"))
            .asInThePapers()
            .by(algorithm)
            .inMemory(100 * share)
            .with("device", "active-disks")
            .with("device.disks", disks)
            .with("device.disk_memory", Trial.kilobytes(Math.max(1, 10 * share)))
            .with("device.read_rate", 20 * DISK_SHARE)
            .with("device.write_rate", Text.number(14 * DISK_SHARE, 3))
            .with("device.bus_rate", 100 * BUS_SHARE)
            .published("materialization", "early")
            .published("active_hash_rho", 0.5);
    return Processors.withoutSeeks(trial);
  }

  private Trial testbed(String algorithm, int disks) {
    return testbed(algorithm, disks, USUAL, 2);
  }

  private static double redistribution(Trial trial) {
    return trial.noted("partitioned at") / 1000;
  }

  private static double afterRedistribution(Trial trial) {
    return trial.seconds() - redistribution(trial);
  }

  /**
   * The time of all build and probe steps, with disks of some speed. Tuned, filters move most of
   * that work into redistribution, so it is the time of the whole join.
   */
  private double joinPhase(Trial trial, int diskMegahertz) {
    if (!lab.isPublished()) {
      return trial.with(Processors.DISK, diskMegahertz).seconds();
    }
    double own = 1e6 * afterRedistribution(Processors.counting(testbed(GRACE, 1), Processors.HOST));
    double published = 600e6 * share * CYCLES_PER_BYTE;
    return afterRedistribution(
        trial
            .with(Processors.HOST, Processors.speed(2000, own, published))
            .with(Processors.DISK, Processors.speed(diskMegahertz, own, published)));
  }

  private double joinPhase(Trial trial) {
    return joinPhase(trial, 150);
  }

  private String setUp(String variation) {
    return "R has "
        + Text.number(200 * share, 3)
        + " MB in rows of 87 bytes, and S twice that in rows of 114; the result has 1% of the rows of S. Data and memory are "
        + Text.number(share, 3)
        + " of the baseline in 5.2. As in its simulator, disks lose 20% of their rate and buses 5%, and nothing seeks. Figure 5 plots the probe steps and calls the build steps alike;  here they are counted together, and tuned times are of the whole join."
        + " As published, rho is 0.5, and they cost 12.5 cycles a byte. That cost is derived from the utilisations in 5.2.2, which are therefore inputs. "
        + variation;
  }

  private static Claim winner(String where, String paper, ToDoubleFunction<String> seconds) {
    return Claim.same("Fastest " + where, paper, Sweep.fastest(JOINS, seconds));
  }

  private Findings disks() {
    Sweep<Integer> disks = lab.sweep("disks", List.of(1, 2, 4, 8, 16, 32, 64));
    List<Claim> claims = new ArrayList<>();
    for (int count : disks.points()) {
      Claim claim =
          winner(
              "with " + count + (count == 1 ? " disk" : " disks"),
              JOINS.get(count < 8 ? 0 : count < 32 ? 1 : 2),
              algorithm -> joinPhase(testbed(algorithm, count)));
      claims.add(List.of(2, 16, 64).contains(count) ? claim.headline() : claim);
    }
    return new Findings(
        setUp(""),
        List.of(
            disks.lines(
                "Time against disks",
                Trial.SECONDS,
                JOINS,
                (count, name) -> joinPhase(testbed(name, count)))),
        claims,
        lab.causes(
            () ->
                List.of(
                    new Answer(
                        "Fastest with 16 disks if the processors spend only Tenon's own cycles",
                        Sweep.fastest(
                            JOINS, algorithm -> afterRedistribution(testbed(algorithm, 16)))))));
  }

  private Findings steps() {
    ToDoubleBiFunction<Integer, String> percent =
        (disks, algorithm) -> {
          Trial trial = testbed(algorithm, disks);
          return 100
              * redistribution(trial)
              / (lab.isPublished() ? redistribution(trial) + joinPhase(trial) : trial.seconds());
        };
    Chart chart =
        lab.sweep("disks", List.of(1, 4, 16, 64))
            .bars(
                "Redistribution; building and probing take the rest",
                "share of the modelled time (%)",
                JOINS,
                percent);
    return new Findings(
        setUp(
            "Redistribution has Tenon's own cycles, since the paper calls its cost minimal (4.1)."),
        List.of(chart),
        JOINS.stream()
            .map(
                algorithm ->
                    Claim.amount(
                        "Redistribution's share (%), " + algorithm + ", 4 disks",
                        60,
                        percent.applyAsDouble(4, algorithm)))
            .toList());
  }

  private Findings speed() {
    ToDoubleBiFunction<Integer, String> seconds =
        (megahertz, algorithm) -> joinPhase(testbed(algorithm, 16), megahertz);
    return new Findings(
        setUp("There are 16 disks."),
        List.of(
            lab.sweep("disk processor (MHz)", List.of(50, 150, 400))
                .lines("Time against the disks' processors", Trial.SECONDS, JOINS, seconds)),
        List.of(
            winner("at 50 MHz", GRACE, algorithm -> seconds.applyAsDouble(50, algorithm)),
            winner("at 400 MHz", DISK, algorithm -> seconds.applyAsDouble(400, algorithm))),
        lab.causes(
            () ->
                List.of(
                    new Answer(
                        "At 400 MHz, disk_hash's time over active_hash's; both then wait for the disks' arms",
                        seconds.applyAsDouble(400, DISK) / seconds.applyAsDouble(400, ACTIVE)),
                    new Answer(
                        "Fastest at 400 MHz if the disks read twice as fast",
                        Sweep.fastest(
                            JOINS,
                            algorithm ->
                                joinPhase(
                                    testbed(algorithm, 16).with("device.read_rate", 32), 400))))));
  }

  private Findings bus() {
    ToDoubleBiFunction<Integer, String> seconds =
        (rate, algorithm) ->
            joinPhase(
                testbed(algorithm, 32)
                    .with("device.bus_rate", rate * BUS_SHARE)
                    .with("device.disks_per_bus", 32));
    ToDoubleFunction<String> loss =
        algorithm -> seconds.applyAsDouble(100, algorithm) - seconds.applyAsDouble(1000, algorithm);
    return new Findings(
        setUp("There are 32 disks on one bus."),
        List.of(
            lab.sweep("bus (MB/s)", List.of(100, 200, 1000))
                .lines("Time against the bus", Trial.SECONDS, JOINS, seconds)),
        List.of(
            Claim.same(
                "Loses most time on the slowest bus",
                GRACE,
                Sweep.fastest(JOINS, algorithm -> -loss.applyAsDouble(algorithm))),
            Claim.same("Loses least", DISK, Sweep.fastest(JOINS, loss)),
            winner("at 100 MB/s", DISK, algorithm -> seconds.applyAsDouble(100, algorithm)),
            winner("at 1,000 MB/s", DISK, algorithm -> seconds.applyAsDouble(1000, algorithm))));
  }

  private Findings selectivity() {
    ToDoubleBiFunction<Double, String> seconds =
        (selectivity, algorithm) -> joinPhase(testbed(algorithm, 32, selectivity, 2));
    return new Findings(
        setUp(
            "There are 32 disks, and the selectivity varies. The paper writes the result to the disks, where Tenon passes it on."),
        List.of(
            lab.sweep("selectivity (result rows a row of S)", List.of(0.001, USUAL, 1.5))
                .bars("Time against selectivity", Trial.SECONDS, JOINS, seconds)),
        List.of(
            Claim.ratio(
                "disk_hash's time at 0.001 over 0.01",
                1,
                seconds.applyAsDouble(0.001, DISK) / seconds.applyAsDouble(USUAL, DISK)),
            Claim.aboveOne(
                "disk_hash's time at 1.5 over 0.01",
                seconds.applyAsDouble(1.5, DISK) / seconds.applyAsDouble(USUAL, DISK)),
            winner("at 1.5", GRACE, algorithm -> seconds.applyAsDouble(1.5, algorithm))));
  }

  private Findings ratio() {
    ToDoubleBiFunction<Integer, String> rate =
        (ratio, algorithm) ->
            200 * share * (1 + ratio) / joinPhase(testbed(algorithm, 16, USUAL, ratio));
    return new Findings(
        setUp("There are 16 disks, and S has from one to four times the bytes of R (5.4.1)."),
        List.of(
            lab.sweep("S over R", List.of(1, 2, 3, 4))
                .lines("Rate against the inputs' ratio", "rate (modelled MB/s)", JOINS, rate)),
        JOINS.stream()
            .map(
                algorithm ->
                    Claim.ratio(
                        algorithm + "'s rate with S of 4 R over S of R",
                        1,
                        rate.applyAsDouble(4, algorithm) / rate.applyAsDouble(1, algorithm)))
            .toList());
  }
}
