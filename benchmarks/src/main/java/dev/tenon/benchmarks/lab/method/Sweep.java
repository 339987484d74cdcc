package dev.tenon.benchmarks.lab.method;

import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;

/** The points along a chart's horizontal axis. */
public record Sweep<X>(String label, List<X> points) {
  /** A curve has levelled off once it is this near its lowest point. */
  private static final double LEVEL = 1.1;

  public <S> Chart lines(
      String title, String yLabel, List<S> series, ToDoubleBiFunction<X, S> measure) {
    return chart(Chart.Kind.LINES, title, yLabel, series, measure);
  }

  public <S> Chart bars(
      String title, String yLabel, List<S> series, ToDoubleBiFunction<X, S> measure) {
    return chart(Chart.Kind.BARS, title, yLabel, series, measure);
  }

  private <S> Chart chart(
      Chart.Kind kind,
      String title,
      String yLabel,
      List<S> series,
      ToDoubleBiFunction<X, S> measure) {
    Map<String, List<Double>> values = new LinkedHashMap<>();
    for (S one : series) {
      values.put(
          String.valueOf(one), points.stream().map(x -> measure.applyAsDouble(x, one)).toList());
    }
    List<String> categories =
        points.stream()
            .map(x -> x instanceof Double real ? Text.number(real, 3) : String.valueOf(x))
            .toList();
    return new Chart(kind, title, label, yLabel, categories, values);
  }

  /** The first point, of numbers, that passes a test; NaN if none does. */
  public double first(Predicate<X> test) {
    return points.stream()
        .filter(test)
        .mapToDouble(x -> ((Number) x).doubleValue())
        .findFirst()
        .orElse(Double.NaN);
  }

  /**
   * The first point within 10% of the best time; NaN if the curve never falls, or falls to its end.
   */
  public double levelsOffAt(ToDoubleFunction<X> time) {
    double best = points.stream().mapToDouble(time).min().orElseThrow();
    Predicate<X> isLevel = x -> time.applyAsDouble(x) <= LEVEL * best;
    return isLevel.test(points.get(0))
        ? Double.NaN
        : new Sweep<>(label, points.subList(0, points.size() - 1)).first(isLevel);
  }

  /** The one with the least time, where NaN is the most. */
  public static String fastest(List<String> names, ToDoubleFunction<String> time) {
    return Collections.min(names, Comparator.comparingDouble(time));
  }
}
