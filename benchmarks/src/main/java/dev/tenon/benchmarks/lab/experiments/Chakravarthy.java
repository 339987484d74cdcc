package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Processors;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;

/** Chakravarthy, Zhang and Yokota, Performance of Grace Hash Join Algorithm on the KSR-1, 1995. */
public final class Chakravarthy {
  private static final int ROW_BYTES = 208;
  private static final int DISKS = 5;
  private static final int WORKERS_PER_FILE = 5;

  /** The paper gives neither; these are our choices. */
  private static final int DISK_RATE = 3;

  private static final int MEGAHERTZ = 20;
  private static final List<String> GRACE = List.of("grace_hash");

  private final Lab lab;
  private final int rows;

  private Chakravarthy(Lab lab) {
    this.lab = lab;
    this.rows = lab.size.pick(1000, 50_000, 250_000);
  }

  public static List<Experiment> experiments() {
    return List.of(
        new Experiment(
            "chakravarthy-buffers",
            "Double buffering and buffer size",
            lab -> new Chakravarthy(lab).buffers()),
        new Experiment(
            "chakravarthy-disks", "Near and remote disks", lab -> new Chakravarthy(lab).disks()),
        new Experiment(
            "chakravarthy-workers", "Workers for one disk", lab -> new Chakravarthy(lab).workers()),
        new Experiment(
            "chakravarthy-slots", "Rows in a hash slot", lab -> new Chakravarthy(lab).slots()),
        new Experiment(
            "chakravarthy-assignment",
            "Bound against migrating threads",
            lab -> new Chakravarthy(lab).assignment()));
  }

  /** Three fifths of the keys of S are in R. */
  private Trial onHost() {
    Path database =
        lab.databases.generated(
            Databases.table("r", rows, ROW_BYTES, "id, " + Databases.scattered(rows) + " AS k"),
            Databases.table(
                "s",
                rows,
                ROW_BYTES,
                "id, " + Databases.scattered(rows) + " + " + rows * 2 / 5 + " AS k"));
    return lab.trial(database, Databases.join("r.k = s.k"))
        .asInThePapers()
        .by("grace_hash")
        .published("materialization", "early")
        .published("grace_buffer_size", "16KB")
        .with("threads", DISKS * WORKERS_PER_FILE)
        .inMemory(memoryMegabytes())
        .with(Processors.HOST, MEGAHERTZ);
  }

  private Trial join() {
    return withCost(testbed());
  }

  private Trial testbed() {
    return onDisks(onHost(), DISKS)
        .with("device", "hdd")
        .with("device.transfer_rate", DISK_RATE)
        .with("device.controller_rate", 30)
        .with("device.remote_rate", 1000);
  }

  /**
   * Five processors just keep up with one disk as they partition (3.2.3), which gives their cost.
   */
  private Trial withCost(Trial trial) {
    if (!lab.isPublished()) {
      return trial;
    }
    Trial counting = onHost().with("device", "nvme").with("threads", 1).with(Processors.HOST, 1);
    double diskMillis =
        onDisks(testbed(), 1)
            .with("threads", WORKERS_PER_FILE)
            .with(Processors.HOST, 100_000)
            .noted("partitioned at");
    double published = WORKERS_PER_FILE * MEGAHERTZ * 1000 * diskMillis;
    return trial.with(
        Processors.HOST,
        Processors.speed(MEGAHERTZ, counting.noted("partitioned at") * 1000, published));
  }

  /** The KSR-1 has 32 MB a processor. */
  private int memoryMegabytes() {
    return Math.max(1, 32 * DISKS * WORKERS_PER_FILE * rows / 250_000);
  }

  private static Trial onDisks(Trial trial, int disks) {
    return trial.with("device.disks", disks).with("device.controllers", disks);
  }

  private String setUp(String variation) {
    return "Two tables of "
        + rows
        + " rows (the paper: 250,000) of 208 bytes, three fifths of which match. grace_hash has "
        + memoryMegabytes()
        + "  MB, and five disks, each on a 30 MB/s channel and with five workers (3.1.3). Processors of 20 MHz and disks of 3 MB/s are our choice. As published, buffers have 16 KB, and the processors' cost is derived from the result that five keep up with one disk, which is therefore an input. "
        + variation;
  }

  private Findings buffers() {
    Sweep<Integer> sizes = lab.sweep("buffer size (KB)", List.of(4, 8, 16, 32, 64, 128));
    ToDoubleBiFunction<Integer, String> seconds =
        (kilobytes, buffering) ->
            join()
                .with("grace_buffer_size", kilobytes + "KB")
                .with("grace_double_buffering", buffering.equals("double") ? "on" : "off")
                .with("read_ahead", buffering.equals("double") ? "on" : "off")
                .seconds();
    return new Findings(
        setUp("With single buffers, scans do not read ahead either."),
        List.of(
            sizes.lines(
                "Join time against buffering",
                Trial.SECONDS,
                List.of("single", "double"),
                seconds)),
        List.of(
            Claim.aboveOne(
                    "Time, single over double buffering, 16 KB",
                    seconds.applyAsDouble(16, "single") / seconds.applyAsDouble(16, "double"))
                .headline(),
            Claim.aboveOne(
                "Time, buffers of 4 KB over 16 KB",
                seconds.applyAsDouble(4, "double") / seconds.applyAsDouble(16, "double")),
            Claim.notModelled(
                "Buffer size (KB) at which gains stop, which the paper puts down to the KSR-1's 16 KB memory pages",
                "16")),
        lab.causes(
            () -> {
              Trial fast = join().with(Processors.HOST, MEGAHERTZ);
              return List.of(
                  new Experiment.Answer(
                      "Time, buffers of 4 KB over 16 KB, if the processors spend only Tenon's own cycles, so that the disks are the limit",
                      fast.with("grace_buffer_size", "4KB").seconds() / fast.seconds()));
            }));
  }

  private Findings disks() {
    Sweep<Integer> disks = lab.sweep("disks", List.of(1, 2, 3, 4, 5, 6, 8, 10));
    ToDoubleBiFunction<Integer, String> seconds =
        (count, place) ->
            onDisks(join(), count)
                .with("threads", WORKERS_PER_FILE * count)
                .with("device.remote_controllers", place.equals("near") ? 0 : count)
                .seconds();
    return new Findings(
        setUp(
            "The number of disks varies. Remote ones lie behind a ring of 1 GB/s, which adds 0.5 ms to a request."),
        List.of(
            disks.lines(
                "Join time against disks", Trial.SECONDS, List.of("near", "remote"), seconds)),
        List.of(
            Claim.aboveOne(
                    "Time, 1 disk over 5",
                    seconds.applyAsDouble(1, "near") / seconds.applyAsDouble(DISKS, "near"))
                .headline(),
            Claim.notModelled(
                "Disks at which gains stop, which the paper puts down to contention for locks",
                "5"),
            Claim.aboveOne(
                "Time, remote over near, 5 disks",
                seconds.applyAsDouble(DISKS, "remote") / seconds.applyAsDouble(DISKS, "near"))),
        lab.causes(
            () ->
                List.of(
                    new Experiment.Answer(
                        "Disks at which gains stop if the workers stay at 25",
                        disks.levelsOffAt(count -> onDisks(join(), count).seconds())),
                    new Experiment.Answer(
                        "Time, remote over near, if the ring adds 20 ms and no second buffer hides it",
                        join()
                                .with("device.remote_latency", 20)
                                .with("device.remote_controllers", DISKS)
                                .with("read_ahead", "off")
                                .seconds()
                            / join().with("read_ahead", "off").seconds()))));
  }

  private Findings workers() {
    Sweep<Integer> workers = lab.sweep("workers", List.of(1, 2, 3, 4, 5, 6, 8, 10));
    ToDoubleFunction<Integer> seconds =
        count -> onDisks(join(), 1).with("threads", count).noted("partitioned at") / 1000;
    return new Findings(
        setUp("Here there is one disk, as for each of the paper's files, and the workers vary."),
        List.of(
            workers.lines(
                "Partitioning time against workers",
                Trial.SECONDS,
                GRACE,
                (count, name) -> seconds.applyAsDouble(count))),
        List.of(),
        List.of(
            new Experiment.Answer(
                "Workers at which gains stop, "
                    + (lab.isPublished() ? "with the paper's 5 as an input" : "tuned"),
                workers.levelsOffAt(seconds))));
  }

  private Findings slots() {
    Sweep<Double> loads =
        lab.sweep("rows a slot", List.of(64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0, 0.5));
    ToDoubleFunction<Double> seconds =
        load -> {
          long slots = Math.round(rows / load);
          Trial trial =
              onHost()
                  .with("device", "nvme")
                  .with("threads", DISKS)
                  .rephrased(
                      Databases.join(
                          "r.k % " + slots + " = s.k % " + slots + " AND r.k - s.k = 0"));
          return trial.seconds() - trial.noted("partitioned at") / 1000;
        };
    return new Findings(
        setUp(
            "Here nvme stands in for the disks, which would hide the probing. Tenon's tables hold one key a slot. So the join is on the key modulo a number of slots, and a further condition compares the keys along each chain."),
        List.of(
            loads.lines(
                "Building and probing against slot load",
                Trial.SECONDS,
                GRACE,
                (load, name) -> seconds.applyAsDouble(load))),
        List.of(
            Claim.turningPoint("Rows a slot at which gains stop", 1, loads.levelsOffAt(seconds))));
  }

  private Findings assignment() {
    return new Findings(
        "The paper binds threads to processors, or lets the system move them (3.2.2). Each modelled worker has a core of its own, so there is nothing to move.",
        List.of(),
        List.of(Claim.notModelled("Workers beyond which moving threads beats binding them", "4")));
  }
}
