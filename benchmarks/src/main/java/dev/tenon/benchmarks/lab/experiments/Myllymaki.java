package dev.tenon.benchmarks.lab.experiments;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.LabFailure;
import dev.tenon.benchmarks.lab.method.Processors;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Myllymaki and Livny, Relational Joins for Data on Tertiary Storage, 1997, sections 7 to 9. */
public final class Myllymaki {
  static final List<String> JOINS =
      List.of("dt_nb", "cdt_nb_mb", "cdt_nb_db", "dt_gh", "cdt_gh", "ctt_gh", "tt_gh");
  private static final String DRIVE = "dlt-4000";
  private static final int ROW_BYTES = 500;
  private static final int PAGE_BYTES = 32 << 10;
  private static final double MEGABYTE = 1 << 20;
  private static final List<LargeJoin> TABLE_3 =
      List.of(
          new LargeJoin("I", 500, 1000, 7.9),
          new LargeJoin("II", 1250, 2500, 7.3),
          new LargeJoin("III", 2500, 5000, 6.9),
          new LargeJoin("IV", 2500, 10_000, 6.8));

  private final Lab lab;

  /** The sizes of R and S are in megabytes. */
  private record LargeJoin(String name, double r, double s, double relativeCost) {
    @Override
    public String toString() {
      return name;
    }
  }

  Myllymaki(Lab lab) {
    this.lab = lab;
  }

  public static List<Experiment> experiments() {
    return List.of(
        new Experiment(
            "myllymaki-large",
            "ctt_gh against the bare read time",
            lab -> new Myllymaki(lab).large()),
        new Experiment(
            "myllymaki-buffer",
            "The disk buffer's use over time",
            lab -> new Myllymaki(lab).buffer()),
        new Experiment(
            "myllymaki-staging",
            "Seven tape joins against staging space",
            lab -> new Myllymaki(lab).staging()),
        new Experiment(
            "myllymaki-memory",
            "Seven tape joins against memory",
            lab -> new Myllymaki(lab).memory()),
        new Experiment(
            "myllymaki-space",
            "Disk space and disk traffic against memory",
            lab -> new Myllymaki(lab).space()),
        new Experiment(
            "myllymaki-speed",
            "Join overhead with a slower and a faster tape",
            lab -> new Myllymaki(lab).speed()));
  }

  private Path tables(double megabytesOfR, double megabytesOfS) {
    long rowsOfR = Math.round(megabytesOfR * MEGABYTE / ROW_BYTES);
    String columns = "id, " + Databases.scattered(rowsOfR) + " AS k";
    return lab.databases.generated(
        Databases.table("r", rowsOfR, ROW_BYTES, columns),
        Databases.table("s", Math.round(megabytesOfS * MEGABYTE / ROW_BYTES), ROW_BYTES, columns));
  }

  private Trial onTape(Path database, String sql, double share) {
    return inLibrary(lab.trial(database, sql).asInThePapers().with("threads", 2), DRIVE, share);
  }

  /** The tape's lengths and delays shrink with the data. The paper leaves out mounts. */
  Trial inLibrary(Trial trial, String preset, double share) {
    Trial scaled = trial.with("device", preset).with("device.mount_time", 0);
    for (String time : List.of("locate_time", "restart_time", "wind_time")) {
      scaled =
          scaled.with(
              "device." + time,
              Text.number(share * Double.parseDouble(lab.parameter(preset, time)), 3));
    }
    for (String size : List.of("buffer_size", "track_size")) {
      double megabytes =
          share * ByteSize.parse(lab.parameter(preset, size)).orElseThrow() / MEGABYTE;
      scaled = scaled.with("device." + size, Trial.kilobytes(Math.max(0.1, megabytes)));
    }
    return scaled;
  }

  /**
   * Transfers shrink with the buckets, so seeks must too if they are to take the same share of the
   * time.
   */
  private Trial withSeeks(Trial trial, double share) {
    Trial scaled =
        trial.with(
            "device.rpm",
            Math.min(100_000, Math.round(Double.parseDouble(lab.parameter(DRIVE, "rpm")) / share)));
    for (String time : List.of("seek_time", "track_seek_time")) {
      scaled =
          scaled.with(
              "device." + time,
              Text.number(
                  Math.max(0.01, share * Double.parseDouble(lab.parameter(DRIVE, time))), 3));
    }
    return scaled;
  }

  private double largeShare() {
    return lab.size.pick(0.0002, 0.01, 1.0);
  }

  private Trial large(LargeJoin join, String sql) {
    double share = largeShare();
    return withSeeks(onTape(tables(join.r * share, join.s * share), sql, share), Math.sqrt(share))
        .inMemory(16 * Math.sqrt(share))
        .with("device.staging_space", Trial.kilobytes(Math.max(0.4, join.r * share / 5)));
  }

  private Trial large(LargeJoin join) {
    return large(join, Databases.join("r.k = s.k")).by("ctt_gh");
  }

  private double relativeCost(LargeJoin join) {
    return large(join).seconds()
        / (large(join, "SELECT sum(k) FROM r").seconds()
            + large(join, "SELECT sum(k) FROM s").seconds());
  }

  private String largeSetUp() {
    return "The joins of table 3 at "
        + Text.number(largeShare(), 3)
        + " of their size, on dlt-4000 with its delays scaled alike and no mounts. Rows have 500 bytes, staging space is a fifth of R, and memory "
        + Text.number(Math.max(1, 16 * Math.sqrt(largeShare())), 3)
        + " MB (the paper: 16): it and the disks' seeks shrink as the root of the data, like what a Grace join needs.";
  }

  private Findings large() {
    Sweep<LargeJoin> joins = lab.sweep("join of the paper's table 3", TABLE_3);
    return new Findings(
        largeSetUp(),
        List.of(
            joins.bars(
                "ctt_gh against reading both tapes once",
                "time (times the bare read)",
                List.of("the paper", "Tenon, modelled"),
                (join, who) -> who.equals("the paper") ? join.relativeCost : relativeCost(join))),
        joins.points().stream()
            .map(
                join ->
                    Claim.ratio(
                        "Time over the bare read time, join " + join,
                        join.relativeCost,
                        relativeCost(join)))
            .map(claim -> claim.subject().endsWith("join IV") ? claim.headline() : claim)
            .toList());
  }

  private Findings buffer() {
    String note =
        large(TABLE_3.get(2))
            .note("disk buffer in use")
            .orElseThrow(() -> new LabFailure("ctt_gh did not iterate"));
    List<Double> numbers =
        Pattern.compile("\\d+")
            .matcher(note)
            .results()
            .map(number -> Double.valueOf(number.group()))
            .toList();
    List<Double> shares = numbers.subList(0, numbers.size() - 1);
    double sliceSeconds = numbers.get(shares.size()) / 1000;
    List<String> times =
        IntStream.rangeClosed(1, shares.size())
            .mapToObj(slice -> Text.number(slice * sliceSeconds, 3))
            .toList();
    return new Findings(
        largeSetUp() + " This is step II of join III; each point is the mean since the one before.",
        List.of(
            new Chart(
                Chart.Kind.LINES,
                "ctt_gh's interleaved disk buffer",
                "modelled time since step II began (s)",
                "buffer in use (%)",
                times,
                Map.of("ctt_gh", shares))),
        List.of(
            Claim.above(
                "Mean use of the buffer (%), which the paper finds near 100",
                90,
                shares.stream().mapToDouble(Double::doubleValue).average().orElse(Double.NaN))));
  }

  private double megabytesOfR() {
    return lab.size.pick(0.5, 10.0, 18.0);
  }

  private double megabytesOfS() {
    return lab.size.pick(1.0, 40.0, 1000.0);
  }

  /** Memory and staging space are in multiples of R. */
  Trial medium(String algorithm, double memory, double staging) {
    return medium(Databases.join("r.k = s.k"))
        .by(algorithm)
        .inMemory(memory * megabytesOfR())
        .with("device.staging_space", Trial.kilobytes(staging * megabytesOfR()));
  }

  private Trial medium(String sql) {
    return onTape(tables(megabytesOfR(), megabytesOfS()), sql, megabytesOfS() / 1000);
  }

  String mediumData() {
    return "R has "
        + Text.number(megabytesOfR(), 3)
        + " MB and S "
        + Text.number(megabytesOfS(), 3)
        + " MB (the paper: 18 and 1,000), in rows of 500 bytes. A gap is a join that does not fit.";
  }

  private Findings staging() {
    double tight = 20 / 18.0;
    ToDoubleBiFunction<Double, String> seconds =
        (staging, algorithm) -> medium(algorithm, 0.1, staging).seconds();
    return new Findings(
        mediumData() + " Memory is a tenth of R, on dlt-4000 with delays scaled as S is.",
        List.of(
            lab.sweep("staging space (times R)", List.of(0.5, tight, 1.5, 3.0))
                .lines("Join time against staging space", Trial.SECONDS, JOINS, seconds)),
        List.of(
            Claim.ratio(
                "Reads of R, cdt_gh over ctt_gh, staging 1.11 R",
                500 / 50.0,
                medium("cdt_gh", 0.1, tight).noted("iterations")
                    / medium("ctt_gh", 0.1, tight).noted("iterations")),
            Claim.aboveOne(
                "Time, cdt_gh over ctt_gh, staging 1.11 R",
                seconds.applyAsDouble(tight, "cdt_gh") / seconds.applyAsDouble(tight, "ctt_gh")),
            Claim.aboveOne(
                "Time, ctt_gh over cdt_gh, staging 3 R",
                seconds.applyAsDouble(3.0, "ctt_gh") / seconds.applyAsDouble(3.0, "cdt_gh"))),
        lab.causes(
            () ->
                List.of(
                    new Experiment.Answer(
                        "Time, ctt_gh over cdt_gh, staging 3 R, if the disks do not seek",
                        Processors.withoutSeeks(medium("ctt_gh", 0.1, 3)).seconds()
                            / Processors.withoutSeeks(medium("cdt_gh", 0.1, 3)).seconds()),
                    new Experiment.Answer(
                        "Reads of R, cdt_gh over ctt_gh, with staging of 1.15 R, which allows for R being a little larger on disk",
                        medium("cdt_gh", 0.1, 1.15).noted("iterations")
                            / medium("ctt_gh", 0.1, 1.15).noted("iterations")))));
  }

  Sweep<Double> memories() {
    return lab.sweep("memory (times R)", List.of(0.1, 0.3, 0.5, 0.7, 0.9, 1.2));
  }

  private Findings memory() {
    ToDoubleBiFunction<Double, String> seconds =
        (memory, algorithm) -> medium(algorithm, memory, 3).seconds();

    return new Findings(
        mediumData()
            + " Staging space is 3 R (the paper: 2.8), on dlt-4000 with delays scaled as S is.",
        List.of(memories().lines("Join time against memory", Trial.SECONDS, JOINS, seconds)),
        List.of(
            Claim.same(
                "Fastest in memory of 0.3 R",
                "cdt_gh",
                Sweep.fastest(JOINS, algorithm -> seconds.applyAsDouble(0.3, algorithm))),
            Claim.turningPoint(
                    "Memory, in R, from which cdt_nb_mb beats cdt_gh",
                    0.7,
                    memories()
                        .first(
                            memory ->
                                seconds.applyAsDouble(memory, "cdt_nb_mb")
                                    < seconds.applyAsDouble(memory, "cdt_gh")))
                .headline(),
            Claim.ratio(
                "cdt_nb_mb's time over the bare read time, memory 1.2 R",
                1,
                1 + overhead("cdt_nb_mb", 1.2, 0.25) / 100)),
        lab.causes(
            () ->
                List.of(
                    new Experiment.Answer(
                        "cdt_nb_mb's time over the bare read time if the disks are twice as fast, and do not seek",
                        Processors.withoutSeeks(medium("cdt_nb_mb", 1.2, 3))
                                .with("device.transfer_rate", 3.36)
                                .seconds()
                            / bareSeconds(trial -> trial)))));
  }

  /** The space and the traffic of figures 6 and 7, in multiples of R and of S. */
  private Findings space() {
    List<String> joins = JOINS.subList(0, 5);
    double tablePages =
        medium("SELECT sum(k) FROM r").figure(Run::pagesRead)
            + medium("SELECT sum(k) FROM s").figure(Run::pagesRead);
    ToDoubleBiFunction<Double, String> space =
        (memory, algorithm) ->
            medium(algorithm, memory, 3)
                .note("staging peak")
                .map(
                    text ->
                        ByteSize.parse(text.replaceFirst(" of .*", "")).orElseThrow()
                            / MEGABYTE
                            / megabytesOfR())
                .orElse(Double.NaN);
    ToDoubleBiFunction<Double, String> traffic =
        (memory, algorithm) ->
            medium(algorithm, memory, 3)
                .figure(
                    run ->
                        (run.pagesRead() + run.pagesWritten() - tablePages)
                            * PAGE_BYTES
                            / MEGABYTE
                            / megabytesOfS());
    return new Findings(
        mediumData() + " Staging space is 3 R (the paper: 2.8). These are figures 6 and 7.",
        List.of(
            memories()
                .lines("Disk space against memory", "staging space used (times R)", joins, space),
            memories()
                .lines(
                    "Disk traffic against memory", "read and written (times S)", joins, traffic)),
        List.of(
            Claim.amount(
                "Disk space of cdt_nb_mb (times R), memory 0.7 R",
                1,
                space.applyAsDouble(0.7, "cdt_nb_mb")),
            Claim.amount(
                "Disk space of cdt_gh (times R), memory 0.7 R",
                50 / 18.0,
                space.applyAsDouble(0.7, "cdt_gh")),
            Claim.aboveOne(
                "Disk space of cdt_nb_db, memory 0.9 R over 0.1 R",
                space.applyAsDouble(0.9, "cdt_nb_db") / space.applyAsDouble(0.1, "cdt_nb_db")),
            Claim.amount(
                "Disk traffic of cdt_gh (times S), memory 0.7 R",
                3,
                traffic.applyAsDouble(0.7, "cdt_gh")),
            Claim.amount(
                "Disk traffic of cdt_nb_mb (times S), memory 0.7 R",
                3,
                traffic.applyAsDouble(0.7, "cdt_nb_mb")),
            Claim.ratio(
                "Disk traffic, cdt_nb_mb over dt_nb, memory 0.1 R",
                2,
                traffic.applyAsDouble(0.1, "cdt_nb_mb") / traffic.applyAsDouble(0.1, "dt_nb")),
            Claim.ratio(
                "Disk traffic, cdt_gh over dt_gh, memory 0.3 R",
                1,
                traffic.applyAsDouble(0.3, "cdt_gh") / traffic.applyAsDouble(0.3, "dt_gh"))));
  }

  /**
   * How much longer a join takes, in percent, than reading the tapes once. The preset's rate is
   * taken for data that compresses by a quarter, as in figure 9.
   */
  private double overhead(String algorithm, double memory, double compressible) {
    String rate =
        Text.number(
            Double.parseDouble(lab.parameter(DRIVE, "tape_rate")) * 0.75 / (1 - compressible), 3);
    UnaryOperator<Trial> onDrive =
        trial -> compressible == 0.25 ? trial : trial.with("device.tape_rate", rate);
    return 100
        * Math.max(
            0, onDrive.apply(medium(algorithm, memory, 3)).seconds() / bareSeconds(onDrive) - 1);
  }

  private double bareSeconds(UnaryOperator<Trial> onDrive) {
    return onDrive.apply(medium("SELECT sum(k) FROM s")).seconds()
        * (1 + megabytesOfR() / megabytesOfS());
  }

  private Findings speed() {
    List<Double> compressible = List.of(0.0, 0.25, 0.5);
    ImmutableMap<String, List<Integer>> least =
        ImmutableMap.of("cdt_gh", List.of(10, 40, 70), "dt_nb", List.of(45, 60, 80));
    List<Chart> charts = new ArrayList<>();
    List<Claim> claims = new ArrayList<>();
    for (double share : compressible) {
      String tape = List.of("slower", "usual", "faster").get(compressible.indexOf(share)) + " tape";
      charts.add(
          memories()
              .lines(
                  "Join overhead, " + tape,
                  "time beyond the bare read (%)",
                  JOINS.subList(0, 5),
                  (memory, algorithm) -> overhead(algorithm, memory, share)));
      least.forEach(
          (algorithm, percents) ->
              claims.add(
                  Claim.ratio(
                      algorithm + "'s least time over the bare read time, " + tape,
                      1 + percents.get(compressible.indexOf(share)) / 100.0,
                      1
                          + memories().points().stream()
                                  .mapToDouble(memory -> overhead(algorithm, memory, share))
                                  .min()
                                  .orElseThrow()
                              / 100)));
    }
    return new Findings(
        mediumData()
            + " These are figures 9 to 11, where the data compresses by 0, 25 and 50%. R is a larger share of the input here, so the bare read is of both tapes.",
        charts,
        claims);
  }
}
