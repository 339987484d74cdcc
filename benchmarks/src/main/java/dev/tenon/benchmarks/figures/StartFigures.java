package dev.tenon.benchmarks.figures;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;

/** The time to a first answer, beside H2's shell. */
final class StartFigures {
  private StartFigures() {}

  /** Takes the launcher's path. */
  static void measure(Sheet sheet, String launcher) throws SQLException, IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String h2 = jarNamed("h2-");
    Timing.Work peer =
        () ->
            execute(
                java, "-cp", h2, "org.h2.tools.Shell", "-url", "jdbc:h2:mem:", "-sql", "SELECT 1");
    sheet.heading("Start-up, ms", "Tenon", "H2");
    Timing.compare(
        sheet, "./tenon -c 'SELECT 1'", 2, 9, () -> execute(launcher, "-c", "SELECT 1"), peer);
    Timing.compare(
        sheet,
        "the same by java -jar, with no flags",
        1,
        5,
        () -> execute(java, "-jar", jarNamed("tenon.jar"), "-c", "SELECT 1"),
        peer);
  }

  private static String jarNamed(String start) {
    return Splitter.on(File.pathSeparator)
        .splitToStream(System.getProperty("java.class.path", ""))
        .filter(entry -> new File(entry).getName().startsWith(start))
        .findFirst()
        .orElseThrow();
  }

  private static Object execute(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    checkState(process.onExit().join().exitValue() == 0, "%s failed: %s", command[0], output);
    return output.contains("1 row");
  }
}
