package dev.tenon.benchmarks.timing;

import com.google.common.math.Quantiles;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/**
 * Times two pieces of work in turns, so that a change in the machine's speed touches both alike.
 */
public final class Timing {
  /** Work that gives an answer. */
  public interface Work {
    Object run() throws SQLException, IOException;
  }

  private Timing() {}

  /** Adds the median milliseconds of the runs after the warm-ups, and checks the answers. */
  public static void compare(Sheet sheet, String name, int warmups, int runs, Work own, Work peer)
      throws SQLException, IOException {
    List<Work> both = List.of(own, peer);
    double[][] millis = new double[2][runs];
    Object[] answers = new Object[2];
    for (int pass = -warmups; pass < runs; pass++) {
      for (int turn = 0; turn < 2; turn++) {
        int side = Math.floorMod(pass + turn, 2);
        long start = System.nanoTime();
        answers[side] = both.get(side).run();
        millis[side][Math.max(0, pass)] = (System.nanoTime() - start) / 1e6;
      }
      sheet.checkSame(name, answers[0], answers[1]);
    }
    sheet.row(name, Quantiles.median().compute(millis[0]), Quantiles.median().compute(millis[1]));
  }

  /** Runs statements, and returns the values of the last one's rows as text. */
  public static List<String> run(Connection connection, String... statements) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        values.clear();
        if (statement.execute(sql)) {
          ResultSet rows = statement.getResultSet();
          int columns = rows.getMetaData().getColumnCount();
          while (rows.next()) {
            for (int column = 1; column <= columns; column++) {
              values.add(rows.getString(column));
            }
          }
        }
      }
    }
    return values;
  }
}
