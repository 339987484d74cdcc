package dev.tenon.benchmarks.lab.method;

import dev.tenon.shell.report.Text;
import java.util.List;

/**
 * Gives modelled processors the costs that a paper publishes. Tenon's own cycles for the same work
 * are counted first, and the clock is then slowed until they take as long as the paper's would.
 */
public final class Processors {
  public static final String HOST = "device.host_speed";
  public static final String DISK = "device.disk_speed";
  private static final int FASTEST = 100_000;

  private Processors() {}

  /** A trial on one active disk in which one processor, at 1 MHz, is all that takes time. */
  public static Trial counting(Trial trial, String processor) {
    Trial counting = withoutSeeks(trial).with("device.disks", 1);
    for (String rate :
        List.of(
            HOST,
            DISK,
            "device.read_rate",
            "device.write_rate",
            "device.link_rate",
            "device.bus_rate")) {
      counting = counting.with(rate, FASTEST);
    }
    return counting.with(processor, 1);
  }

  public static Trial withoutSeeks(Trial trial) {
    return trial
        .with("device.seek_time", 0.01)
        .with("device.track_seek_time", 0.01)
        .with("device.rpm", FASTEST);
  }

  /** The cycles that one processor spends on a trial. */
  public static double cycles(Trial trial, String processor) {
    return counting(trial, processor).seconds() * 1e6;
  }

  /** The speed, in MHz, at which Tenon's cycles take as long as a paper's at its own. */
  public static String speed(double megahertz, double ownCycles, double publishedCycles) {
    return Text.number(
        Math.max(0.01, Math.min(FASTEST, megahertz * ownCycles / publishedCycles)), 4);
  }
}
