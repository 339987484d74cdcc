package dev.tenon.shell.report;

import com.google.common.base.Preconditions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Bars or lines over evenly spaced categories.
 *
 * @param series for each name, in the map's order, a value for each category: not negative, or NaN
 *     for a gap
 */
public record Chart(
    Kind kind,
    String title,
    String xLabel,
    String yLabel,
    List<String> categories,
    Map<String, List<Double>> series)
    implements Figure {
  private static final double LEFT = 68;
  private static final double PLOT_WIDTH = Canvas.WIDTH - LEFT - 14;
  private static final double PLOT_HEIGHT = 220;
  private static final double DIGIT_WIDTH = 5.5;

  /** How the series are drawn. */
  public enum Kind {
    BARS,
    LINES
  }

  public Chart {
    series.forEach(
        (name, values) ->
            Preconditions.checkArgument(
                values.size() == categories.size(), "%s needs a value for each category", name));
  }

  @Override
  public Grid data() {
    List<String> headings = new ArrayList<>(List.of(xLabel));
    series.keySet().forEach(name -> headings.add(name + ": " + yLabel));
    List<List<String>> rows = new ArrayList<>();
    for (int at = 0; at < categories.size(); at++) {
      List<String> row = new ArrayList<>(List.of(categories.get(at)));
      for (List<Double> values : series.values()) {
        row.add(Text.number(values.get(at), 7));
      }
      rows.add(row);
    }
    return new Grid(headings, rows);
  }

  @Override
  public String svg() {
    Canvas canvas = new Canvas(title);
    double bottom = drawLegend(canvas) + PLOT_HEIGHT;
    Axis axis =
        Axis.of(
            series.values().stream()
                .flatMap(List::stream)
                .mapToDouble(Double::doubleValue)
                .filter(Double::isFinite)
                .summaryStatistics(),
            kind == Kind.LINES);
    for (double tick : axis.ticks()) {
      double y = bottom - PLOT_HEIGHT * axis.share(tick);
      canvas.add(
          "<path d='M%.1f %.1fh%.1f' stroke='%s'/>",
          LEFT, y, PLOT_WIDTH, y == bottom ? "#555" : "#e4e4e4");
      canvas.text(LEFT - 6, y + 4, "end", 0, Text.number(tick, 4));
    }
    canvas.text(
        15,
        bottom - PLOT_HEIGHT / 2,
        "middle",
        -90,
        yLabel + (axis.logarithmic() ? ", log scale" : ""));
    int number = 0;
    for (String name : series.keySet()) {
      drawSeries(canvas, name, number++, axis, bottom);
    }
    double end = drawCategories(canvas, bottom);
    canvas.text(LEFT + PLOT_WIDTH / 2, end + 18, "middle", 0, xLabel);
    return canvas.finish(end + 28);
  }

  /** Returns where the plot may start. */
  private double drawLegend(Canvas canvas) {
    double x = 12;
    double y = 40;
    int number = 0;
    for (String name : series.size() > 1 ? series.keySet() : Set.<String>of()) {
      double width = 26 + Canvas.CHARACTER_WIDTH * name.length();
      if (x + width > Canvas.WIDTH) {
        x = 12;
        y += 17;
      }
      canvas.box(x, y - 10, 11, 11, Canvas.colour(number++), name);
      canvas.text(x + 15, y, "start", 0, name);
      x += width;
    }
    return number == 0 ? y + 4 : y + 20;
  }

  private void drawSeries(Canvas canvas, String name, int number, Axis axis, double bottom) {
    List<Double> values = Objects.requireNonNull(series.get(name));
    String colour = Canvas.colour(number);
    double barWidth = Math.min(64, 0.8 * slotWidth() / series.size());
    boolean labelled =
        series.values().stream()
            .flatMap(List::stream)
            .allMatch(value -> DIGIT_WIDTH * Text.number(value, 3).length() <= barWidth);
    StringBuilder line = new StringBuilder();
    for (int at = 0; at < values.size(); at++) {
      double value = values.get(at);
      if (!Double.isFinite(value)) {
        continue;
      }
      double y = bottom - PLOT_HEIGHT * axis.share(value);
      String tip = name + ", " + categories.get(at) + ": " + Text.number(value, 4);
      if (kind == Kind.BARS) {
        double x = centre(at) + barWidth * (number - series.size() / 2.0);
        canvas.box(x, y, barWidth * 0.94, bottom - y, colour, tip);
        if (labelled) {
          canvas.add(
              "<text x='%.1f' y='%.1f' font-size='10' text-anchor='middle'>%s</text>",
              x + barWidth * 0.47, y - 3, Text.number(value, 3));
        }
      } else {
        boolean joined = at > 0 && Double.isFinite(values.get(at - 1));
        line.append(String.format(Locale.ROOT, "%s%.1f %.1f", joined ? "L" : "M", centre(at), y));
        canvas.add(
            "<circle cx='%.1f' cy='%.1f' r='3.2' fill='%s'><title>%s</title></circle>",
            centre(at), y, colour, Text.markup(tip));
      }
    }
    if (!line.isEmpty()) {
      // Dashes let a line show through another that lies on it.
      canvas.add(
          "<path d='%s' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>",
          line, colour, number % 2 == 0 ? "none" : "7 4");
    }
  }

  /** Returns where the labels end. */
  private double drawCategories(Canvas canvas, double bottom) {
    double longest =
        Canvas.CHARACTER_WIDTH * categories.stream().mapToInt(String::length).max().orElse(0);
    boolean slanted = longest > slotWidth();
    for (int at = 0; at < categories.size(); at++) {
      canvas.text(
          centre(at) + (slanted ? 4 : 0),
          bottom + (slanted ? 12 : 16),
          slanted ? "end" : "middle",
          slanted ? -45 : 0,
          categories.get(at));
    }
    return bottom + 16 + (slanted ? 0.7 * longest : 0);
  }

  private double slotWidth() {
    return PLOT_WIDTH / Math.max(1, categories.size());
  }

  private double centre(int category) {
    return LEFT + slotWidth() * (category + 0.5);
  }
}
