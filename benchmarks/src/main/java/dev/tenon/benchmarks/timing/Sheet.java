package dev.tenon.benchmarks.timing;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints each figure beside the peer's as it is measured, and remembers any wrong answer. */
public final class Sheet {
  private final PrintStream out;
  private final List<Double> ratios = new ArrayList<>();
  private boolean wrong;

  public Sheet(PrintStream out) {
    this.out = out;
  }

  public void heading(String title, String own, String peer) {
    ratios.clear();
    out.printf(Locale.ROOT, "%n%-52s %12s %12s %7s%n", title, own, peer, "ratio");
  }

  public void row(String name, double own, double peer) {
    ratios.add(own / peer);
    out.printf(Locale.ROOT, "  %-50s %,12.1f %,12.1f %7.2f%n", name, own, peer, own / peer);
  }

  /** Of the rows since the heading. */
  public void geometricMean() {
    double mean = Math.exp(ratios.stream().mapToDouble(Math::log).average().orElse(0));
    out.printf(Locale.ROOT, "  %-76s %7.2f%n", "geometric mean", mean);
  }

  public void note(String text) {
    out.println("  " + text);
  }

  public void checkSame(String name, Object own, Object peer) {
    if (!own.equals(peer)) {
      wrong = true;
      note("WRONG: " + name + " gave " + own + ", and the peer " + peer);
    }
  }

  public boolean sawWrongAnswer() {
    return wrong;
  }
}
