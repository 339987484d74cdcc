package dev.tenon.shell.report;

import java.util.ArrayList;
import java.util.List;

/**
 * A name at each point of a grid, in a colour of its own.
 *
 * @param names a list for each row, with a name for each column
 * @param palette the names in the order of their colours, which maps that stand side by side share
 */
public record TileMap(
    String title,
    String xLabel,
    String yLabel,
    List<String> columns,
    List<String> rows,
    List<List<String>> names,
    List<String> palette)
    implements Figure {
  private static final double LEFT = 56;
  private static final double TOP = 40;
  private static final double HEIGHT = 240;

  @Override
  public Grid data() {
    List<List<String>> cells = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < columns.size(); column++) {
        cells.add(List.of(columns.get(column), rows.get(row), names.get(row).get(column)));
      }
    }
    return new Grid(List.of(xLabel, yLabel, title), cells);
  }

  @Override
  public String svg() {
    Canvas canvas = new Canvas(title);

    double width = (Canvas.WIDTH - LEFT - 8) / columns.size();
    double height = HEIGHT / rows.size();
    for (int row = 0; row < rows.size(); row++) {
      double y = TOP + HEIGHT - height * (row + 1);
      canvas.text(LEFT - 6, y + height / 2 + 4, "end", 0, rows.get(row));
      for (int column = 0; column < columns.size(); column++) {
        String name = names.get(row).get(column);
        String paleColour = Canvas.colour(palette.indexOf(name)) + "55";
        canvas.box(LEFT + width * column, y, width - 2, height - 2, paleColour, name);
        canvas.text(LEFT + width * (column + 0.5), y + height / 2 + 4, "middle", 0, name);
      }
    }
    for (int column = 0; column < columns.size(); column++) {
      canvas.text(
          LEFT + width * (column + 0.5), TOP + HEIGHT + 16, "middle", 0, columns.get(column));
    }
    canvas.text(15, TOP + HEIGHT / 2, "middle", -90, yLabel);
    canvas.text((LEFT + Canvas.WIDTH) / 2, TOP + HEIGHT + 34, "middle", 0, xLabel);
    return canvas.finish(TOP + HEIGHT + 44);
  }
}
