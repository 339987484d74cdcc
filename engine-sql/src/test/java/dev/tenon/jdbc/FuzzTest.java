package dev.tenon.jdbc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs Jazzer on each target, in a JVM of its own. {@code -Dseconds=N} is the time for each. */
@Tag("long")
class FuzzTest {
  static Stream<Named<List<String>>> targets() {
    return Stream.of(
        Named.of(
            "Statements",
            List.of(
                "Statements",
                "SELECT s, sum(n) OVER (PARTITION BY s ORDER BY n ROWS 1 PRECEDING), INTERVAL '1 day' FROM t WHERE n IN (SELECT 1) ORDER BY 1",
                "WITH RECURSIVE r(k) AS (VALUES (1) UNION SELECT k::int8 + 1 FROM r) SELECT count(*) FROM r JOIN t ON s ~ 'a' GROUP BY ROLLUP (k)",
                "CREATE TABLE u (a INTEGER PRIMARY KEY, b DECIMAL(9,2) NOT NULL) WITH (layout = 'pax')",
                "COPY t (n) FROM 'file' (FORMAT csv, HEADER true)",
                "UPDATE t SET n = 1 WHERE s = E'\\n'",
                "SET threads = 2")),
        Named.of(
            "Urls",
            List.of(
                "Urls",
                "mem:a?memory_limit=64MB&threads=2&time_zone=UTC&device.channels=8&page_size=8KB")),
        Named.of(
            "DataFiles",
            List.of(
                "DataFiles",
                "[{\"a\": 1.5, \"b\": \"2024-01-31\"}, {\"c\": [null]}]",
                "{\"a\": true}\n{\"a\": \"x\"}")),
        Named.of("Pages", List.of("Pages", "some values to store".repeat(20))));
  }

  /** Takes a target's name, and then the inputs to start from. */
  @ParameterizedTest
  @MethodSource("targets")
  void noInputCausesAnInternalError(List<String> target, @TempDir Path directory)
      throws IOException, InterruptedException, SQLException {
    Path corpus = Files.createDirectory(directory.resolve("corpus"));
    for (int i = 1; i < target.size(); i++) {
      Files.writeString(corpus.resolve("seed" + i), target.get(i));
    }
    if (target.get(0).equals("DataFiles")) {
      try (Connection connection = DriverManager.getConnection("jdbc:tenon:mem:");
          Statement statement = connection.createStatement()) {
        statement.execute(
            "COPY (VALUES (1, 'a', 2.5), (NULL, 'b', 3)) TO '"
                + corpus.resolve("seed.parquet")
                + "'");
      }
    }
    Path log = directory.resolve("log");
    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + FuzzTargets.class.getName() + "$" + target.get(0),
                "--instrumentation_includes=dev.tenon.**",
                "--custom_hook_includes=dev.tenon.**",
                // Its detectors of injection would take a SQL engine's every input for an attack.
                "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.SqlInjection:com.code_intelligence.jazzer.sanitizers.FilePathTraversal",
                "-seed=1",
                "-timeout=60",
                "-max_total_time=" + Integer.getInteger("seconds", 60),
                corpus.toString())
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int status = jazzer.waitFor();
    List<String> report =
        Files.readAllLines(log, ISO_8859_1).stream()
            .filter(line -> !line.matches("(INFO|#\\d).*"))
            .toList();
    System.out.println(
        target.get(0) + ": " + String.join("\n", report.subList(0, Math.min(30, report.size()))));
    assertThat(status).isZero();
    assertThat(report).anyMatch(line -> line.matches("Done \\d+ runs.*"));
  }
}
