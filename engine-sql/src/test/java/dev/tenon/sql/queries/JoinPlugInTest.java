package dev.tenon.sql.queries;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.contract.JoinContract;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles the manual's example, and faulty variants of it, into jars as a stranger would. */
class JoinPlugInTest {
  private static final String CLASS = "example.SortedHashJoin";
  private static final String JOIN = " count(*) FROM t a JOIN t b ON a.k = b.k";
  private static final String OFFERED =
      "dev\\.tenon\\.(operators\\.join\\.\\w+|.*\\.(Batch|RowBuffer|DataType|Worker|Work|Reservation|Sink|Setting|SpillRun|DeviceProfile))";

  @TempDir Path directory;

  private static String example() throws IOException {
    return Files.readString(Path.of("../docs/join-plugins.md")).split("```java\n|```\n", -1)[1];
  }

  private URLClassLoader jarOf(String source) throws IOException {
    Path file = Files.writeString(directory.resolve("SortedHashJoin.java"), source);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", directory.toString(), file.toString()))
        .isZero();
    Path jar = directory.resolve("plug-in.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry("example/SortedHashJoin.class"));
      Files.copy(directory.resolve("example/SortedHashJoin.class"), out);
      out.putNextEntry(new JarEntry("META-INF/services/" + JoinAlgorithm.class.getName()));
      out.write(CLASS.getBytes(UTF_8));
    }
    return new URLClassLoader(new URL[] {jar.toUri().toURL()}, getClass().getClassLoader());
  }

  private static Sql connect(ClassLoader loader) throws SQLException {
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      Sql sql = new Sql("jdbc:tenon:mem:");
      sql.run("CREATE TABLE t (k INTEGER)", "INSERT INTO t VALUES (1), (2), (2), (NULL)");
      return sql;
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  @Test
  void exampleUsesOnlyWhatIsOfferedAndMeetsTheContract() throws Exception {
    assertThat(
            Pattern.compile("dev\\.tenon[\\w.]+")
                .matcher(example())
                .results()
                .map(match -> match.group()))
        .isNotEmpty()
        .allMatch(name -> name.matches(OFFERED));
    try (URLClassLoader loader = jarOf(example())) {
      List<JoinContract.Check> checks =
          new ArrayList<>(
              JoinContract.checks(
                  (JoinAlgorithm) loader.loadClass(CLASS).getConstructor().newInstance()));
      Collections.shuffle(checks, new Random(1));
      boolean full = System.getProperty("contract", "").equals("full");
      checks.subList(0, full ? checks.size() : checks.size() / 3).forEach(JoinContract.Check::run);
    }
  }

  @Test
  void plugInIsListedAndTakesHints() throws Exception {
    try (URLClassLoader loader = jarOf(example());
        Sql sql = connect(loader)) {
      assertThat(sql.rows("SELECT name FROM sys.join_algorithms")).contains("sorted_hash");
      assertThat(sql.value("SELECT /*+ SORTED_HASH(a, b) */" + JOIN)).isEqualTo("5");
      assertThat(sql.value("SELECT join_algorithms FROM sys.last_query")).isEqualTo("sorted_hash");
    }
  }

  @Test
  void plugInHasSettingsOfItsOwnAndPassesItsFilterToTheScan() throws Exception {
    try (URLClassLoader loader = jarOf(example());
        Sql sql = connect(loader)) {
      String explain = "ANALYZE SELECT /*+ SORTED_HASH */" + JOIN;
      assertThat(sql.rows("SELECT name FROM sys.settings"))
          .contains("sorted_hash_filter", "grace_striping");
      assertThat(sql.plan(explain)).contains("join filters on: k");
      sql.run("SET sorted_hash_filter = 'off'");
      assertThat(sql.plan(explain)).doesNotContain("join filters on");
      assertThatThrownBy(() -> sql.run("SET sorted_hash_filter = 'half'"))
          .hasMessageContaining("on or off");
    }
  }

  @Test
  void plugInThatReusesASettingsNameIsNamedAndLeftOut() throws Exception {
    try (URLClassLoader loader = jarOf(example().replace("sorted_hash_filter", "threads"));
        Sql sql = connect(loader)) {
      assertThatThrownBy(() -> sql.rows("SELECT * FROM sys.join_algorithms"))
          .hasMessageContainingAll(CLASS, "'threads'");
    }
  }

  @ParameterizedTest
  @CsvSource({"0,true", "1e9,false"})
  void plugInWinsOnlyWhenItIsCheapest(String steps, boolean wins) throws Exception {
    try (URLClassLoader loader = jarOf(example().replace("rows * steps", steps));
        Sql sql = connect(loader)) {
      assertThat(sql.plan("SELECT" + JOIN).contains("Join sorted_hash")).isEqualTo(wins);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"public void run(JoinRun join) {", "public JoinCost cost(JoinFacts join) {"})
  void plugInThatThrowsIsNamedAndTheDatabaseStaysUsable(String method) throws Exception {
    try (URLClassLoader loader =
            jarOf(
                example()
                    .replace(
                        method,
                        method + " if (true) throw new IllegalStateException(\"broken\");"));
        Sql sql = connect(loader)) {
      assertThatThrownBy(() -> sql.rows("SELECT /*+ SORTED_HASH */" + JOIN))
          .hasMessageContainingAll("sorted_hash", "broken");
      assertThat(sql.value("SELECT /*+ HYBRID_HASH */" + JOIN)).isEqualTo("5");
    }
  }

  @Test
  void plugInThatReusesANameIsNamedAndLeftOut() throws Exception {
    try (URLClassLoader loader = jarOf(example().replace("\"sorted_hash\"", "\"dac\""));
        Sql sql = connect(loader)) {
      assertThatThrownBy(() -> sql.rows("SELECT * FROM sys.join_algorithms"))
          .hasMessageContainingAll(CLASS, "reuses the name dac");
      assertThat(sql.value("SELECT" + JOIN)).isEqualTo("5");
    }
  }
}
