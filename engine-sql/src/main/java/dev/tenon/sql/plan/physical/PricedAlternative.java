package dev.tenon.sql.plan.physical;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * What EXPLAIN VERBOSE keeps of an alternative: its modelled time, with that of its best inputs.
 */
record PricedAlternative(String label, double seconds, boolean chosen) {

  static List<String> explain(List<PricedAlternative> all, List<String> refusals) {
    List<String> lines = new ArrayList<>();
    all.stream()
        .filter(PricedAlternative::chosen)
        .forEach(winner -> lines.add("chosen: " + winner.text()));
    all.stream()
        .filter(other -> !other.chosen && Double.isFinite(other.seconds))
        .sorted(Comparator.comparingDouble(PricedAlternative::seconds))
        .forEach(other -> lines.add("other: " + other.text()));
    refusals.forEach(refusal -> lines.add("cannot run " + refusal));
    return lines;
  }

  private String text() {
    return label
        + ", modelled "
        + String.format(Locale.ROOT, seconds < 0.1 ? "%.3f ms" : "%,.0f ms", seconds * 1000);
  }
}
