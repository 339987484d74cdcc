package dev.tenon.storage.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.error.TenonException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileLockTest {
  private static final int REFUSED = 7;

  /** Tries to open a file, from a process of its own. */
  static final class Rival {
    public static void main(String[] arguments) throws IOException {
      Path file = Path.of(arguments[0]);
      try {
        switch (Opener.valueOf(arguments[1])) {
          case WRITER -> DatabaseVolume.open(file, false).close();
          case READER -> DatabaseVolume.open(file, true).close();
          case FIRST_RELEASE -> lockWholeFile(file);
        }
      } catch (TenonException inUse) {
        System.exit(REFUSED);
      }
    }

    private static void lockWholeFile(Path file) throws IOException {
      try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
        if (channel.tryLock() == null) {
          System.exit(REFUSED);
        }
      }
    }
  }

  /** Waits to lock the whole file, as version 0.1.0 would if it tried at just the right moment. */
  static final class Intruder {
    public static void main(String[] arguments) throws IOException {
      try (FileChannel channel =
          FileChannel.open(Path.of(arguments[0]), StandardOpenOption.WRITE)) {
        channel.lock();
        System.out.println("locked");
        System.in.readAllBytes();
      }
    }
  }

  enum Opener {
    WRITER,
    READER,
    FIRST_RELEASE
  }

  private static Process start(Class<?> main, Path file, String argument) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName(),
            file.toString(),
            argument)
        .start();
  }

  private static int statusOf(Opener opener, Path file) throws Exception {
    return start(Rival.class, file, opener.name()).waitFor();
  }

  @Test
  void aRefusedOpeningInTheSameProcessLeavesTheFileLocked(@TempDir Path directory)
      throws Exception {
    Path file = directory.resolve("db");
    Volume first = DatabaseVolume.open(file, false);
    try (first) {
      for (int attempt = 0; attempt < 2; attempt++) {
        assertThatThrownBy(() -> DatabaseVolume.open(file, false))
            .hasMessageContaining("open elsewhere");
      }
      assertThat(statusOf(Opener.WRITER, file)).isEqualTo(REFUSED);
    }
    DatabaseVolume.open(file, false).close();
    assertThat(statusOf(Opener.WRITER, file)).isZero();
  }

  @Test
  void aWriterThatCopiesItsOwnFileStillKeepsEveryoneOut(@TempDir Path directory) throws Exception {
    Path file = directory.resolve("db");
    try (Volume volume = DatabaseVolume.open(file, false)) {
      for (Opener opener : Opener.values()) {
        Files.copy(file, directory.resolve("copy"), StandardCopyOption.REPLACE_EXISTING);
        if (opener == Opener.FIRST_RELEASE) {
          volume.confirmLock();
        }
        assertThat(statusOf(opener, file)).as(opener.name()).isEqualTo(REFUSED);
      }
      assertThat(statusOf(Opener.WRITER, directory.resolve("copy"))).isZero();
    }
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("db", "copy");
  }

  @Test
  void anIdleReaderTakesItsLockBackAndStillAdmitsReaders(@TempDir Path directory) throws Exception {
    Path file = Files.createFile(directory.resolve("db"));
    Volume volume = DatabaseVolume.open(file, true);
    try (volume) {
      Files.readAllBytes(file);
      assertThat(statusOf(Opener.READER, file)).isZero();
      // The lock comes back within a renewal period, which a rival's start may not have outlasted.
      int status = 0;
      for (int attempt = 0; attempt < 10 && status == 0; attempt++) {
        status = statusOf(Opener.FIRST_RELEASE, file);
      }
      assertThat(status).isEqualTo(REFUSED);
    }
  }

  @Test
  void aWriterStopsForGoodOnceAnotherProcessHasGotIn(@TempDir Path directory) throws Exception {
    Path file = directory.resolve("db");
    try (Volume volume = DatabaseVolume.open(file, false)) {
      Process intruder = start(Intruder.class, file, "");
      try {
        while (intruder.getInputStream().available() == 0 && intruder.isAlive()) {
          Files.readAllBytes(file);
        }
        assertThatThrownBy(volume::confirmLock).hasMessageContaining("another process has opened");
      } finally {
        intruder.destroyForcibly().waitFor();
      }
      assertThatThrownBy(() -> volume.write(0, List.of(ByteBuffer.allocate(1))))
          .hasMessageContaining("can no longer be used");
      assertThat(file).isEmptyFile();
    }
  }

  @Test
  void theFirstReleasesLockKeepsThisOneOut(@TempDir Path directory) throws Exception {
    Path file = Files.createFile(directory.resolve("db"));
    Process release = start(Intruder.class, file, "");
    try {
      assertThat(release.inputReader().readLine()).isEqualTo("locked");
      for (boolean readOnly : new boolean[] {false, true}) {
        assertThatThrownBy(() -> DatabaseVolume.open(file, readOnly))
            .hasMessageContaining("open elsewhere");
      }
      assertThat(directory.toFile().list()).containsExactly("db");
    } finally {
      release.destroyForcibly().waitFor();
    }
  }

  @Test
  void anInterruptedCallerCanWriteSyncAndRead(@TempDir Path directory) {
    ByteBuffer read = ByteBuffer.allocate(1);
    Thread.currentThread().interrupt();
    try (Volume volume = DatabaseVolume.open(directory.resolve("db"), false)) {
      volume.confirmLock();
      volume.write(5, List.of(ByteBuffer.wrap(new byte[] {42})));
      volume.sync();
      volume.read(5, List.of(read));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(read.get(0)).isEqualTo((byte) 42);
  }
}
