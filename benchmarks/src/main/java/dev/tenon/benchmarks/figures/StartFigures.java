package dev.tenon.benchmarks.figures;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.tenon.benchmarks.everyday.FirstRun;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import dev.tenon.jdbc.TenonDriver;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** The time of whole processes that do a little work, beside H2 and SQLite. */
final class StartFigures {
  private StartFigures() {}

  /** Takes the launcher's path. */
  static void measure(Sheet sheet, String launcher, Path scratch) throws SQLException, IOException {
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
    String h2Driver = "org.h2.Driver";
    for (Map.Entry<String, String> work :
        List.of(
            Map.entry("query", "a program's table, row and first query"),
            Map.entry("script", "a script of 3,400 literal INSERTs"))) {
      Timing.compare(
          sheet,
          work.getValue(),
          1,
          5,
          () ->
              firstRun(
                  java, "tenon.jar", TenonDriver.class.getName(), "jdbc:tenon:mem:", work.getKey()),
          () -> firstRun(java, "h2-", h2Driver, "jdbc:h2:mem:", work.getKey()));
    }
    AtomicInteger files = new AtomicInteger();
    sheet.heading("A new JVM, ms", "Tenon", "SQLite");
    Timing.compare(
        sheet,
        "300,000 inserts in scattered order, batches of 1,000",
        1,
        5,
        () ->
            firstRun(
                java,
                "tenon.jar",
                TenonDriver.class.getName(),
                "jdbc:tenon:" + scratch.resolve(files.incrementAndGet() + ".tenon"),
                "batches"),
        () ->
            firstRun(
                java,
                "sqlite-",
                "org.sqlite.JDBC",
                "jdbc:sqlite:"
                    + scratch.resolve(files.incrementAndGet() + ".sqlite")
                    + "?journal_mode=WAL&synchronous=FULL",
                "batches"));
  }

  private static Object firstRun(String java, String jar, String driver, String url, String work)
      throws IOException {
    String program = FirstRun.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    return execute(
        java,
        "-cp",
        program + File.pathSeparator + jarNamed(jar),
        FirstRun.class.getName(),
        driver,
        url,
        work);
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
