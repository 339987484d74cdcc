package dev.tenon.shell.report;

import java.util.List;
import java.util.Locale;

/** An SVG document in the making. */
final class Canvas {
  static final int WIDTH = 560;

  /** Of a character at the usual size, in the widest common sans-serif font. */
  static final double CHARACTER_WIDTH = 7;

  /** The first seven are Okabe and Ito's, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of(
          "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#222222", "#8c6d31",
          "#7f7f7f", "#6a3d9a");

  private final StringBuilder body = new StringBuilder();
  private final String title;

  Canvas(String title) {
    this.title = title;
    add(
        "<text x='12' y='20' font-size='%.1f' font-weight='bold'>%s</text>",
        Math.min(13, (WIDTH - 24) / (0.64 * Math.max(1, title.length()))), Text.markup(title));
  }

  static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  @com.google.errorprone.annotations.FormatMethod
  void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  /** Text whose start, middle or end is at a point, turned about it by so many degrees. */
  void text(double x, double y, String anchor, int degrees, String text) {
    add(
        "<text transform='translate(%.1f %.1f) rotate(%d)' text-anchor='%s'>%s</text>",
        x, y, degrees, anchor, Text.markup(text));
  }

  void box(double x, double y, double width, double height, String paint, String tip) {
    add(
        "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'><title>%s</title></rect>",
        x, y, width, height, paint, Text.markup(tip));
  }

  String finish(double height) {
    return String.format(
        Locale.ROOT,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %1$d %2$.0f' width='%1$d' height='%2$.0f' role='img' aria-label='%3$s' font-family='sans-serif' font-size='12' fill='#222'><rect width='100%%' height='100%%' fill='#fff'/>%4$s</svg>",
        WIDTH,
        height,
        Text.markup(title),
        body);
  }
}
