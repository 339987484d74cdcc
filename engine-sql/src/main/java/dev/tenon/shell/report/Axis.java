package dev.tenon.shell.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** A vertical scale with round ticks: linear from zero, or logarithmic. */
record Axis(List<Double> ticks, boolean logarithmic) {
  /** Lines whose values span more than this factor could not be told apart on a linear scale. */
  private static final double LINEAR_SPAN = 25;

  static Axis of(DoubleSummaryStatistics values, boolean mayBeLogarithmic) {
    List<Double> ticks = new ArrayList<>();
    if (mayBeLogarithmic
        && values.getMin() > 0
        && values.getMax() > LINEAR_SPAN * values.getMin()) {
      int last = (int) Math.ceil(Math.log10(values.getMax()));
      for (int power = (int) Math.floor(Math.log10(values.getMin())); power <= last; power++) {
        ticks.add(Math.pow(10, power));
      }
      return new Axis(ticks, true);
    }
    double top = values.getMax() > 0 ? values.getMax() : 1;
    double unit = Math.pow(10, Math.floor(Math.log10(top / 6)));
    double step =
        unit
            * IntStream.of(1, 2, 5)
                .filter(factor -> top <= 6 * unit * factor)
                .findFirst()
                .orElse(10);
    for (int tick = 0; (tick - 1) * step < top; tick++) {
      ticks.add(tick * step);
    }
    return new Axis(ticks, false);
  }

  /** How far up a value lies, from 0 to 1. */
  double share(double value) {
    double top = ticks.get(ticks.size() - 1);
    return logarithmic
        ? Math.log(value / ticks.get(0)) / Math.log(top / ticks.get(0))
        : value / top;
  }
}
