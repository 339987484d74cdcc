package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.jdbc.Sql;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the examples of the README and the manual. Each page starts from the same small shop. Blocks
 * that only show syntax, with brackets or an ellipsis, are not examples.
 */
class ManualTest {
  private static final Pattern SYNTAX = Pattern.compile("\\[[A-Z(]|\\.\\.\\.");
  private static final Pattern FILE =
      Pattern.compile("(?<='|jdbc:tenon:)[\\w*-]+\\.(csv|tenon|parquet|jsonl)");
  private static final Pattern CREATED = Pattern.compile("CREATE TABLE (\\w+)");

  /** Examples with tests of their own, which have a plug-in or Spark at hand. */
  private static final Set<String> TESTED_ELSEWHERE = Set.of("join-plugins.md", "scaling.md");

  private static final Map<String, String> TABLES =
      Map.of(
          "customer", "id INTEGER, name VARCHAR, city VARCHAR",
          "event", "id BIGINT, body VARCHAR",
          "item", "id INTEGER, name VARCHAR, price DECIMAL(9,2)",
          "orders", "id INTEGER, customer INTEGER, total DECIMAL(9,2)",
          "sale", "id INTEGER, item INTEGER, price DECIMAL(9,2)");

  @TempDir Path directory;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(directory.resolve("sales.csv"), "id,item,price\n1,1,1.50\n2,1,2.25\n");
    Files.writeString(directory.resolve("schema.sql"), "CREATE TABLE item (id INTEGER);");
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .filter(block -> !SYNTAX.matcher(block).find())
        .toList();
  }

  private static List<Path> pagesWith(String language) throws IOException {
    List<Path> pages = new ArrayList<>();
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      for (Path page : Stream.concat(Stream.of(Path.of("../README.md")), docs.sorted()).toList()) {
        if (page.toString().endsWith(".md")
            && !TESTED_ELSEWHERE.contains(page.getFileName().toString())
            && !blocks(page, language).isEmpty()) {
          pages.add(page);
        }
      }
    }
    return pages;
  }

  static List<Path> sqlPages() throws IOException {
    return pagesWith("sql");
  }

  static List<Path> javaPages() throws IOException {
    return pagesWith("java");
  }

  /** Makes the shop's tables that some examples do not make themselves, and moves their files. */
  private String prepare(String examples) throws SQLException {
    List<String> created =
        CREATED.matcher(examples).results().map(table -> table.group(1)).toList();
    try (Sql sql = Sql.open(directory.resolve("shop.tenon"))) {
      for (Map.Entry<String, String> table : TABLES.entrySet()) {
        if (!created.contains(table.getKey())) {
          sql.run("CREATE TABLE " + table.getKey() + " (" + table.getValue() + ")");
        }
      }
    }
    return FILE.matcher(examples).replaceAll(file -> directory + "/" + file.group());
  }

  @ParameterizedTest
  @MethodSource("sqlPages")
  void sqlExamplesRun(Path page) throws Exception {
    String script = prepare(String.join(";\n", blocks(page, "sql")));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        new Shell(InputStream.nullInputStream(), OutputStream.nullOutputStream(), errors, false)
            .run(directory.resolve("shop.tenon").toString(), "--command=" + script);
    assertThat(errors.toString(UTF_8)).isEmpty();
    assertThat(status).isZero();
  }

  /** Only what an application gets from Maven is on the class path, so there is no logger. */
  @ParameterizedTest
  @MethodSource("javaPages")
  void javaExamplesPrintWhatTheirCommentsSayAndNothingElse(Path page) throws Exception {
    String code = prepare(String.join("\n", blocks(page, "java")));
    Path source =
        Files.writeString(
            directory.resolve("Example.java"),
            "import dev.tenon.jdbc.*; import java.math.*; import java.sql.*; import java.time.*; import javax.sql.*;"
                + " public class Example { public static void main(String[] a) throws Exception {\n"
                + code
                + "}}");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();
    String said =
        Pattern.compile("println.*; // (.*)")
            .matcher(code)
            .results()
            .map(line -> line.group(1) + "\n")
            .collect(Collectors.joining());
    String classPath =
        JavaProcess.classPath(
            entry -> !entry.matches(".*(slf4j-nop|picocli|jline|sqlline|duckdb).*"));
    assertThat(
            JavaProcess.run(
                JavaProcess.currentJavaHome(),
                directory,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath + File.pathSeparator + ".",
                "Example"))
        .isEqualTo(new JavaProcess(0, said, ""));
  }

  /** Building and benchmarks have tests of their own. */
  @Test
  @Tag("long")
  @DisabledOnOs(OS.WINDOWS)
  void shellExamplesRun() throws Exception {
    Path launcher =
        Files.writeString(
            directory.resolve("tenon"),
            "#!/bin/sh\nexec '"
                + JavaProcess.currentJavaHome()
                + "/bin/java' -XX:TieredStopAtLevel=1 -cp '"
                + JavaProcess.classPath(entry -> true)
                + "' "
                + Shell.class.getName()
                + " \"$@\"\n");
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    List<String> commands = new ArrayList<>();
    for (Path page : List.of(Path.of("../README.md"), Path.of("../docs/shell.md"))) {
      blocks(page, "sh").stream()
          .flatMap(String::lines)
          .filter(line -> !line.matches("(mvn|./tenon (tpch|lab)) .*"))
          .forEach(commands::add);
    }
    Process shell =
        new ProcessBuilder("sh", "-ec", String.join("\n", commands))
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .start();
    shell.getOutputStream().close();
    assertThat(new String(shell.getInputStream().readAllBytes(), UTF_8))
        .contains("3.75", "\"one\": 1")
        .doesNotContain("ERROR");
    assertThat(shell.waitFor()).isZero();
  }
}
