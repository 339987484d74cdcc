package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.run.JoinAlgorithms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the {@code .slt} files, each in a new database. {@link SltRecord} gives their form. */
class SltFilesTest {
  private static List<Path> files(String folder) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources", folder))) {
      return files.sorted().toList();
    }
  }

  private static Stream<DynamicTest> under(List<Path> files, String... variants) {
    return files.stream()
        .flatMap(
            file ->
                Stream.of(variants)
                    .map(
                        variant ->
                            DynamicTest.dynamicTest(
                                file.getFileName() + " with " + variant,
                                () -> run(file, variant))));
  }

  private static void run(Path file, String settings) throws IOException, SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:?" + settings)) {
      for (SltRecord record : SltRecord.read(file)) {
        record.check(sql);
      }
    }
  }

  @TestFactory
  Stream<DynamicTest> queriesUnderEachMaterialization() throws IOException {
    return under(
        files("slt"),
        "threads=1",
        "materialization=late&page_cache=off",
        "materialization=mixed&fetch_method=partitioned");
  }

  /** Changes take the same way under every join algorithm, and another on an emulated device. */
  @TestFactory
  Stream<DynamicTest> changesOnRealAndEmulatedDevices() throws IOException {
    return under(files("changes"), "threads=2", "device=nvme&threads=4&page_size=4KB");
  }

  /** These are too large to run under every algorithm. */
  @TestFactory
  Stream<DynamicTest> queriesThatOnlyAGoodPlanFinishes() throws IOException {
    return under(files("plans"), "threads=2");
  }

  static Stream<String> algorithms() {
    return JoinAlgorithms.load().all().stream().map(JoinAlgorithm::name);
  }

  @ParameterizedTest
  @MethodSource("algorithms")
  void queriesUnderEachJoinAlgorithm(String algorithm) throws IOException, SQLException {
    ForcedJoin forced = ForcedJoin.of(algorithm);
    int ran = 0;
    for (Path file : files("slt")) {
      try (Sql sql = new Sql("jdbc:tenon:mem:?work_memory=1MB&" + forced.settings())) {
        List<SltRecord> records = SltRecord.read(file);
        // Looking at the previous statement would change what such a file sees there.
        boolean watched =
            records.stream().noneMatch(record -> record.text().contains("last_query"));
        for (SltRecord record : records) {
          record.check(sql);
          if (watched && record.onlyReads() && checkJoinUnder(forced, sql, record)) {
            ran++;
          }
        }
      }
    }
    assertThat(ran).as("queries that " + algorithm + " ran").isGreaterThanOrEqualTo(5);
  }

  /** If the query that has just run has a join, runs it again where the algorithm can take it. */
  private static boolean checkJoinUnder(ForcedJoin forced, Sql sql, SltRecord query)
      throws SQLException {
    if (sql.value("SELECT coalesce(join_algorithms, '') FROM sys.last_query").isEmpty()) {
      return false;
    }
    List<String> undo = forced.provideFor(sql, query.text());
    query.check(sql);
    boolean ran = forced.ranIn(sql);
    sql.run(undo.toArray(String[]::new));
    return ran;
  }
}
