package dev.tenon.benchmarks.lab;

/** The two ways in which each paper's experiment is run. */
enum Mode {
  /** With every fact that the paper states of its testbed and its algorithms. */
  PUBLISHED("as published"),
  /** With Tenon's defaults, on the same data, devices and memory. */
  TUNED("tuned");

  final String label;

  Mode(String label) {
    this.label = label;
  }
}
