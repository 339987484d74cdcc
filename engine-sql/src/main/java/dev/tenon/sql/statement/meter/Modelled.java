package dev.tenon.sql.statement.meter;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.storage.device.Timeline;
import dev.tenon.storage.device.Wear;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a statement cost on its emulated devices.
 *
 * @param busy the share of the modelled time, from 0 to 1, for which each kind of resource was at
 *     work, by device
 */
public record Modelled(
    double millis, long busBytes, Wear wear, Map<String, Map<String, Double>> busy) {
  private static final double NANOS_PER_MILLI = 1e6;

  public static Modelled of(long nanos, List<Timeline> timelines) {
    long busBytes = 0;
    Wear wear = Wear.NONE;
    Map<String, Map<String, Double>> busy = new TreeMap<>();
    for (Timeline timeline : timelines) {
      busBytes += timeline.busBytes();
      wear = wear.plus(timeline.wear());
      Map<String, Double> shares =
          busy.computeIfAbsent(timeline.device(), any -> new LinkedHashMap<>());
      // A drive may go on programming after the statement's last write has been acknowledged.
      timeline
          .busyNanos()
          .forEach(
              (resource, time) -> shares.put(resource, Math.min(1, time / Math.max(1, nanos))));
    }
    return new Modelled(nanos / NANOS_PER_MILLI, busBytes, wear, busy);
  }

  /** One device's busy shares, such as "link 97%, dies 12%", or null if it was not used. */
  public @Nullable String busyText(String device) {
    Map<String, Double> shares = busy.get(device);
    return shares == null
        ? null
        : shares.entrySet().stream()
            .map(
                share ->
                    String.format(Locale.ROOT, "%s %.0f%%", share.getKey(), 100 * share.getValue()))
            .collect(Collectors.joining(", "));
  }

  /** Those of all devices, each after its name. */
  public String busyText() {
    return busy.keySet().stream()
        .map(device -> device + ": " + busyText(device))
        .collect(Collectors.joining("; "));
  }

  /** The lines that end EXPLAIN ANALYZE. */
  public List<String> lines() {
    String totals =
        String.format(
            Locale.ROOT, "Modelled time: %,.3f ms, bus: %s", millis, ByteSize.format(busBytes));
    if (wear.hostBytes() > 0) {
      totals +=
          String.format(
              Locale.ROOT,
              ", erases: %,d, write amplification: %.2f",
              wear.erases(),
              wear.writeAmplification());
    }
    List<String> lines = new ArrayList<>(List.of(totals));
    busy.keySet()
        .forEach(
            device ->
                lines.add("Modelled busy time of device " + device + ": " + busyText(device)));
    return lines;
  }
}
