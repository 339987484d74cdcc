package dev.tenon.benchmarks.lab.method;

import java.util.List;

/** How much of the papers' data and sweeps a run takes. */
public enum Size {
  TINY(
      "This tiny run only shows that the lab works. Its data is too small for its verdicts to mean anything."),
  SCALED(
      "Data and memory are scaled down together from the papers' sizes; each set-up says by how much."),
  FULL("Data and memory have the papers' sizes.");

  public final String description;

  Size(String description) {
    this.description = description;
  }

  public <T> T pick(T tiny, T scaled, T full) {
    return switch (this) {
      case TINY -> tiny;
      case SCALED -> scaled;
      case FULL -> full;
    };
  }

  /** The points to chart: in a tiny run, only the last. */
  public <T> List<T> sweep(List<T> points) {
    return this == TINY ? points.subList(points.size() - 1, points.size()) : points;
  }
}
