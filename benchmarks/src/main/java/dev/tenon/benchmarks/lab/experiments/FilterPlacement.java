package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Processors;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The sample application of Stoumpos and Delis (section 2.3), of which they plot equation 1. */
enum FilterPlacement {
  HOST_ONLY("host only", 0, 3.5),
  DISK_ONLY("disks only", 3.5, 0),
  HEAVY_ON_HOST("heavy on the host", 1, 2.5),
  HEAVY_ON_DISKS("heavy on the disks", 5, 0.01);

  /** It keeps half of the rows, at one instruction a byte. */
  private static final String LIGHT = "id % 2 = 0";

  /** It keeps a hundredth, at five. */
  private static final String HEAVY = "k % 101 = 0";

  private static final int ROW_BYTES = 200;

  private final String label;

  /** Instructions for each byte of the table. */
  private final double onDisks;

  private final double onHost;

  FilterPlacement(String label, double onDisks, double onHost) {
    this.label = label;
    this.onDisks = onDisks;
    this.onHost = onHost;
  }

  /** No condition is moved below a LIMIT, so the outer one stays on the host. */
  private String sql() {
    String inner =
        this == HEAVY_ON_HOST ? LIGHT : this == HEAVY_ON_DISKS ? HEAVY : LIGHT + " AND " + HEAVY;
    String outer =
        this == HEAVY_ON_HOST ? " WHERE " + HEAVY : this == HEAVY_ON_DISKS ? " WHERE " + LIGHT : "";
    return "SELECT count(*), max(pad), sum(id + k) FROM (SELECT * FROM t WHERE "
        + inner
        + " LIMIT 2000000000) t"
        + outer;
  }

  private double seconds(Lab lab, int disks) {
    double bytes = 1e9 * lab.size.pick(0.001, 0.1, 1.0);
    long rows = Math.round(bytes / ROW_BYTES);
    Path database =
        lab.databases.generated(
            Databases.table("t", rows, ROW_BYTES, "id, " + Databases.scattered(rows) + " AS k"));
    Trial trial =
        Processors.withoutSeeks(lab.trial(database, HOST_ONLY.sql()).rephrased(sql()))
            .with("device", "active-disks")
            .with("offload", this == HOST_ONLY ? "off" : "on")
            .with("device.stripe_size", "32KB")
            .with("device.bus_rate", 200)
            .with("device.disks_per_bus", 256)
            .with("device.small_bus_share", 100);
    return trial
        .with("device.disks", disks)
        .with(Processors.DISK, speed(lab, trial, Processors.DISK, 50, bytes * onDisks))
        .with(Processors.HOST, speed(lab, trial, Processors.HOST, 1000, bytes * onHost))
        .seconds();
  }

  private static String speed(
      Lab lab, Trial trial, String processor, int megahertz, double instructions) {
    return lab.isPublished() && instructions > 0
        ? Processors.speed(megahertz, Processors.cycles(trial, processor), instructions)
        : Integer.toString(megahertz);
  }

  static Experiment.Findings run(Lab lab) {
    List<String> names = Stream.of(values()).map(FilterPlacement::toString).toList();
    return new Experiment.Findings(
        "A table of "
            + lab.size.pick("1 MB", "100 MB", "1 GB")
            + " (the paper: 1 GB) behind a bus of 200 MB/s, with a host of 1 GHz and disks of 50 MHz. As published, the light filter costs one instruction a byte and the heavy one five.",
        List.of(
            lab.sweep("disks", List.of(1, 4, 16, 64, 256))
                .lines(
                    "Time against disks, by where the filters run",
                    Trial.SECONDS,
                    List.of(values()),
                    (disks, placement) -> placement.seconds(lab, disks))),
        List.of(
            Claim.aboveOne(
                "Time, disks only over host only, 4 disks",
                DISK_ONLY.seconds(lab, 4) / HOST_ONLY.seconds(lab, 4)),
            Claim.aboveOne(
                "Time, host only over heavy on the host, 64 disks",
                HOST_ONLY.seconds(lab, 64) / HEAVY_ON_HOST.seconds(lab, 64)),
            Claim.aboveOne(
                "Time, heavy on the disks over disks only, 16 disks",
                HEAVY_ON_DISKS.seconds(lab, 16) / DISK_ONLY.seconds(lab, 16)),
            Claim.same(
                "Fastest with 256 disks",
                DISK_ONLY.label,
                Sweep.fastest(names, name -> values()[names.indexOf(name)].seconds(lab, 256)))));
  }

  @Override
  public String toString() {
    return label;
  }
}
