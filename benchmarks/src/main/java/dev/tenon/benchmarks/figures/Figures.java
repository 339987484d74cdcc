package dev.tenon.benchmarks.figures;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.tenon.benchmarks.everyday.EverydayFigures;
import dev.tenon.benchmarks.everyday.OrderEntryFigures;
import dev.tenon.benchmarks.files.FileFigures;
import dev.tenon.benchmarks.timing.Sheet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code tenon bench [SET...]}. Exits with 1 if an answer differs from the peer's. */
public final class Figures {
  /** One set of figures. It may keep files in an empty directory. */
  private interface Measurements {
    void take(Sheet sheet, Path scratch) throws SQLException, IOException;
  }

  private Figures() {}

  private static Map<String, Measurements> sets() {
    Map<String, Measurements> sets = new LinkedHashMap<>();
    sets.put("tpch", BudgetFigures::measure);
    sets.put("growth", BudgetFigures::measureGrowth);
    sets.put("shapes", ShapeFigures::measure);
    sets.put("groupings", GroupingFigures::measure);
    sets.put("analytic", AnalyticFigures::measure);
    sets.put("spills", SpillFigures::measure);
    sets.put("loading", LoadFigures::measure);
    sets.put("files", FileFigures::measure);
    sets.put("emulation", EmulationFigures::measure);
    sets.put("transactions", TransactionFigures::measure);
    sets.put("writers", WriterFigures::measure);
    sets.put("steady", SteadyFigures::measure);
    sets.put("everyday", EverydayFigures::measure);
    sets.put("orders", OrderEntryFigures::measure);
    sets.put(
        "start",
        (sheet, scratch) ->
            StartFigures.measure(sheet, System.getProperty("tenon.launcher", "./tenon"), scratch));
    sets.put("planning", (sheet, scratch) -> PlanningFigures.measure(sheet));
    return sets;
  }

  public static void main(String[] names) throws IOException, SQLException {
    Map<String, Measurements> sets = sets();
    if (!sets.keySet().containsAll(List.of(names))) {
      System.err.println(
          "Usage: tenon bench [SET...]\nThe sets are "
              + String.join(", ", sets.keySet())
              + "; all are run if none is named.");
      System.exit(2);
    }
    Sheet sheet = new Sheet(System.out);
    for (String name : names.length == 0 ? sets.keySet() : List.of(names)) {
      Path scratch = Files.createTempDirectory("tenon-bench");
      try {
        requireNonNull(sets.get(name)).take(sheet, scratch);
      } finally {
        MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }
    System.exit(sheet.sawWrongAnswer() ? 1 : 0);
  }
}
