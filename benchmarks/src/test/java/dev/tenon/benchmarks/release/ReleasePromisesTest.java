package dev.tenon.benchmarks.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds this build to what each release offered. It is in the one module that sees every command.
 */
class ReleasePromisesTest {
  private static final String RESERVED = "reserved ";

  private static SortedSet<String> offered;

  @BeforeAll
  static void listWhatIsOffered() throws IOException, SQLException {
    offered = Offering.lines();
    List<String> all = new ArrayList<>(offered);
    Offering.reservedWords().forEach(word -> all.add(RESERVED + word));
    Files.write(Path.of("target/offered-now.txt"), all);
  }

  static List<Path> releases() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/promised"))) {
      return files.toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void allThatAReleaseOfferedIsStillOffered(Path release) throws IOException {
    assertThat(Files.readAllLines(release))
        .isNotEmpty()
        .filteredOn(line -> !line.startsWith(RESERVED) && !offered.contains(line))
        .as("promises of %s that are broken", release.getFileName())
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("releases")
  void aWordThatCouldBeANameStillCan(Path release) throws IOException {
    List<String> promised = Files.readAllLines(release);
    assertThat(Offering.reservedWords())
        .contains("select")
        .filteredOn(word -> !promised.contains(RESERVED + word))
        .as("words that have been reserved since %s", release.getFileName())
        .isEmpty();
  }
}
