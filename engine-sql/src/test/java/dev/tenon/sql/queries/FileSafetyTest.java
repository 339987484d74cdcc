package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.shell.JavaProcess;
import dev.tenon.shell.Shell;
import dev.tenon.storage.device.PartialFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a database's file, and of the files that it writes, among other programs. */
@DisabledOnOs(OS.WINDOWS)
class FileSafetyTest {
  @TempDir Path directory;

  private Path file() {
    return directory.resolve("test.tenon");
  }

  private Sql create(Path file) throws SQLException {
    Sql sql = new Sql("jdbc:tenon:" + file);
    sql.run("CREATE TABLE t (n INTEGER)", "INSERT INTO t VALUES (1)", "INSERT INTO t VALUES (2)");
    return sql;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO t VALUES (3)",
        "INSERT INTO t SELECT * FROM generate_series(1, 100000)",
        "DROP TABLE t",
        "VACUUM"
      })
  void aWriterLeavesAloneAFileThatAnotherHasCommittedTo(String change) throws Exception {
    Path other = directory.resolve("other.tenon");
    byte[] theirs;
    try (Sql sql = create(file())) {
      Files.copy(file(), other);
      try (Sql rival = new Sql("jdbc:tenon:" + other)) {
        rival.run("INSERT INTO t VALUES (116)");
      }
      theirs = Files.readAllBytes(other);
      Files.write(file(), theirs);
      for (String statement : List.of(change, "SELECT * FROM t")) {
        assertThatThrownBy(() -> sql.run(statement))
            .hasMessageContaining("something else has changed its file");
      }
    }
    assertThat(file()).hasBinaryContent(theirs);
  }

  @Test
  void aDatabaseThatItsOwnProcessCopiesStillKeepsAnotherProcessOut() throws Exception {
    try (Sql sql = create(file())) {
      Files.copy(file(), directory.resolve("copy.tenon"));
      JavaProcess rival =
          JavaProcess.run(
              JavaProcess.currentJavaHome(),
              directory,
              "-XX:TieredStopAtLevel=1",
              "-cp",
              JavaProcess.classPath(entry -> true),
              Shell.class.getName(),
              file().toString(),
              "-c",
              "INSERT INTO t VALUES (116)");
      assertThat(rival.errors()).contains("is open elsewhere");
      assertThat(sql.sortedRows("SELECT n FROM t")).containsExactly("1", "2");
    }
  }

  @Test
  void aWriterNoticesAnOlderCopyOfItsOwnLog() throws Exception {
    try (Sql sql = create(file())) {
      byte[] older = Files.readAllBytes(file());
      sql.run("INSERT INTO t VALUES (3)");
      Files.write(file(), older);
      assertThatThrownBy(() -> sql.run("INSERT INTO t VALUES (4)"))
          .hasMessageContaining("something else has changed its file");
    }
    try (Sql sql = new Sql("jdbc:tenon:" + file())) {
      assertThat(sql.sortedRows("SELECT * FROM t")).containsExactly("1", "2");
    }
  }

  @Test
  void aWriterStopsOnceAnotherFileHasTakenItsName() throws Exception {
    Path copy = directory.resolve("copy.tenon");
    try (Sql sql = create(file())) {
      sql.run("BACKUP TO '" + copy + "'");
      Files.move(copy, file(), StandardCopyOption.REPLACE_EXISTING);
      // It looks ten times a second.
      assertThatThrownBy(
              () -> {
                for (int attempt = 0; attempt < 500; attempt++) {
                  sql.run("INSERT INTO t VALUES (3)");
                  Thread.sleep(20);
                }
              })
          .hasMessageContaining("another file has taken its name");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"off", "on"})
  void aFileThatIsCutShortWhileOpenIsReportedAsDamaged(String directIo) throws Exception {
    try (Sql sql = new Sql("jdbc:tenon:" + file() + "?page_cache=off&direct_io=" + directIo);
        FileChannel channel = FileChannel.open(file(), StandardOpenOption.WRITE)) {
      sql.run("CREATE TABLE t AS SELECT n FROM generate_series(1, 100000) AS g(n)");
      assertThat(sql.value("SELECT sum(n) FROM t")).isEqualTo("5000050000");
      channel.truncate(40_000);
      assertThatThrownBy(() -> sql.run("SELECT sum(n) FROM t"))
          .hasMessageContaining("truncated")
          .hasFieldOrPropertyWithValue("SQLState", "XX001");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-rw----"})
  void aBackupHasThePermissionsOfItsDatabase(String permissions) throws Exception {
    Path copy = directory.resolve("copy.tenon");
    try (Sql sql = create(file())) {
      Files.setPosixFilePermissions(file(), PosixFilePermissions.fromString(permissions));
      sql.run("BACKUP TO '" + copy + "'");
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(copy)))
        .isEqualTo(permissions);
  }

  @Test
  void commitsAndExportsAreForcedToTheDriveWithTheirNames() throws Exception {
    Path exports = Files.createDirectory(directory.resolve("exports"));
    Path events = directory.resolve("events.jfr");
    try (Sql sql = create(file());
        Recording recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      sql.run("CREATE TABLE u (n INTEGER)", "COPY t TO '" + exports.resolve("t.csv") + "'");
      recording.stop();
      recording.dump(events);
    }
    assertThat(RecordingFile.readAllEvents(events))
        .map(event -> event.getString("path"))
        .contains(file().toString(), exports.toString())
        .anyMatch(path -> path.endsWith(".partial"));
  }

  /** Starts a file as BACKUP and COPY TO do, and never finishes it. */
  static final class Unfinished {
    public static void main(String[] arguments) throws IOException {
      PartialFile partial = PartialFile.create(Path.of(arguments[0]), null);
      try (partial) {
        System.out.println("started");
        System.in.readAllBytes();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"BACKUP TO '%s'", "COPY t TO '%s'"})
  void aPartialFileIsRemovedOnceItsWriterIsDead(String export) throws Exception {
    Path exports = Files.createDirectory(directory.resolve("exports"));
    Process writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Unfinished.class.getName(),
                exports.resolve("never").toString())
            .start();
    try (Sql sql = create(file())) {
      assertThat(writer.inputReader().readLine()).isEqualTo("started");
      sql.run(export.formatted(exports.resolve("first")));
      assertThat(exports.toFile().list()).hasSize(2);
      writer.destroyForcibly().waitFor();
      sql.run(export.formatted(exports.resolve("second")));
      assertThat(exports.toFile().list()).containsExactlyInAnyOrder("first", "second");
    } finally {
      writer.destroyForcibly();
    }
  }
}
