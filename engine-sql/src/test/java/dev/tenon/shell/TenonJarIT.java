package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tries the built jar, away from the checkout. {@code -Dtenon.jdks=HOME,HOME} adds other JDKs. */
class TenonJarIT {
  private static final Path BUILT = Path.of("target/tenon.jar");

  static Stream<Path> jdks() {
    return Stream.concat(
        Stream.of(JavaProcess.currentJavaHome()),
        Splitter.on(',')
            .omitEmptyStrings()
            .splitToStream(System.getProperty("tenon.jdks", ""))
            .map(Path::of));
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void aCopyLoadsAFileAndJoinsItWithoutFlagsOrWarnings(Path jdk, @TempDir Path directory)
      throws Exception {
    Files.copy(BUILT, directory.resolve("tenon.jar"));
    Files.writeString(directory.resolve("item.csv"), "id,name\n1,pen\n2,ink\n");
    Files.writeString(directory.resolve("sale.csv"), "Item;Price\n1;1,50\n1;2,25\n");
    assertThat(
            JavaProcess.run(
                jdk,
                directory,
                "-jar",
                "tenon.jar",
                "shop.tenon",
                "--format",
                "csv",
                "-c",
                "CREATE TABLE item (id INT, name VARCHAR); COPY item FROM 'item.csv';"
                    + " SELECT name, sum(price) AS total FROM item JOIN read_csv('sale.csv') s ON s.item = id GROUP BY name"))
        .isEqualTo(new JavaProcess(0, "name,total\npen,3.75\n", ""));
  }

  @Test
  void aScriptDoesNotLoadTheLineEditor(@TempDir Path directory) throws Exception {
    String loaded =
        JavaProcess.run(
                JavaProcess.currentJavaHome(),
                directory,
                "-verbose:class",
                "-jar",
                BUILT.toAbsolutePath().toString(),
                "-c",
                "SELECT 1")
            .out();
    assertThat(
            loaded
                .lines()
                .filter(line -> line.contains(" dev.tenon.shell.Shell ") || line.contains("jline")))
        .hasSize(1);
  }

  @Test
  void itIsSmallAndItsNoticesNameEveryLibraryInIt() throws IOException {
    assertThat(Files.size(BUILT)).isLessThan(26_000_000);
    try (JarFile jar = new JarFile(BUILT.toFile())) {
      String notices =
          new String(
              jar.getInputStream(jar.getEntry("META-INF/THIRD-PARTY-NOTICES.md")).readAllBytes(),
              UTF_8);
      List<String> named =
          Pattern.compile("`([\\w.]+)`")
              .matcher(notices)
              .results()
              .map(name -> name.group(1).replace('.', '/') + "/")
              .toList();
      assertThat(
              jar.stream()
                  .map(entry -> entry.getName().replaceFirst("^META-INF/versions/\\d+/", ""))
                  .filter(
                      name -> name.endsWith(".class") && !name.matches("dev/tenon/(?!shaded).*"))
                  .filter(name -> named.stream().noneMatch(name::startsWith)))
          .isEmpty();
      assertThat(jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name"))
          .isEqualTo("dev.tenon.sql");
    }
  }

  /** The Maven artifact and its dependencies, in the order that {@code -cp 'jars/*'} may give. */
  @Test
  void theLibraryIsSilentWithCalciteAheadOfItAndNoLogger(@TempDir Path directory) throws Exception {
    Files.writeString(
        directory.resolve("Example.java"),
        "class Example { public static void main(String[] a) throws Exception {"
            + " java.sql.DriverManager.getConnection(\"jdbc:tenon:mem:\").createStatement().execute(\"SELECT 1\"); } }");
    String classPath =
        JavaProcess.classPath(entry -> entry.contains("calcite"))
            + File.pathSeparator
            + JavaProcess.classPath(
                entry -> !entry.matches(".*(calcite|slf4j-nop|sqlline|duckdb).*"));
    assertThat(
            JavaProcess.run(
                JavaProcess.currentJavaHome(), directory, "-cp", classPath, "Example.java"))
        .isEqualTo(new JavaProcess(0, "", ""));
  }
}
