package dev.tenon.benchmarks.lab.method;

/** The two ways in which each paper's experiment is run. */
public enum Mode {
  /** With every fact that the paper states of its testbed and its algorithms. */
  PUBLISHED("as published"),
  /** With Tenon's defaults, on the same data, devices and memory. */
  TUNED("tuned");

  public final String label;

  Mode(String label) {
    this.label = label;
  }
}
