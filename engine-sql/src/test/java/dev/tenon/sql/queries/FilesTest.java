package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesTest {
  private static final int ACCOUNTS = 12_000;

  @TempDir Path directory;

  private Path file() {
    return directory.resolve("test.tenon");
  }

  private Sql open(String settings) throws SQLException {
    return new Sql("jdbc:tenon:" + file() + "?" + settings);
  }

  private static String load(int rows) {
    return "INSERT INTO t SELECT n * 7919 % 1000003, 'the text of row ' || n FROM generate_series(1, "
        + rows
        + ") AS g(n)";
  }

  @Test
  void aBulkLoadWritesLittleMoreThanItsFileAndVacuumGivesSpaceBack() throws Exception {
    try (Sql sql = open("")) {
      sql.run("CREATE TABLE t (k INTEGER PRIMARY KEY, s VARCHAR)", load(200_000));
      long loaded = Files.size(file());
      assertThat(sql.last("pages_written") * 32_768.0).isBetween(0.9 * loaded, 1.05 * loaded);
      sql.run("DELETE FROM t WHERE k % 4 = 0", "CREATE TABLE last AS SELECT 1 AS one", "VACUUM");
      assertThat((double) Files.size(file())).isLessThan(0.8 * loaded);
      assertThat(sql.value("SELECT s FROM t WHERE k = 7919")).isEqualTo("the text of row 1");
    }
  }

  @Test
  void manyUpdatesOfASmallTableLeaveTheFileBounded() throws Exception {
    try (Connection db =
            DriverManager.getConnection("jdbc:tenon:" + file() + "?synchronous_commit=off");
        Sql sql = open("")) {
      sql.run(
          "CREATE TABLE t (k INTEGER PRIMARY KEY, n INTEGER)",
          "INSERT INTO t SELECT n, 0 FROM generate_series(0, 99) AS g(n)");
      PreparedStatement update = db.prepareStatement("UPDATE t SET n = n + 1 WHERE k = ?");
      for (int i = 0; i < 40_000; i++) {
        update.setInt(1, i % 100);
        update.executeUpdate();
      }
      assertThat(sql.value("SELECT min(n), max(n), count(*) FROM t")).isEqualTo("400|400|100");
      assertThat(Files.size(file())).isLessThan(2 << 20);
    }
  }

  @Test
  void aValueOf64MegabytesIsStoredReplacedAndItsSpaceReused() throws Exception {
    try (Sql sql = open("")) {
      sql.run(
          "CREATE TABLE t (k INTEGER PRIMARY KEY, s VARCHAR)",
          "INSERT INTO t VALUES (1, repeat('12345678', 8388608))");
      sql.run(
          "INSERT INTO t SELECT n, 'small' FROM generate_series(2, 50) AS g(n)",
          "UPDATE t SET k = 0 WHERE k = 1");
      assertThat(sql.value("SELECT length(s), right(s, 3) FROM t WHERE k = 0"))
          .isEqualTo("67108864|678");
      sql.run("DELETE FROM t WHERE k = 0", "VACUUM");
      assertThat(Files.size(file())).isLessThan(1 << 20);
    }
  }

  @Test
  void aBackupHoldsTheLastCommitWhileAnotherConnectionWrites() throws Exception {
    Path copy = directory.resolve("copy.tenon");
    try (Sql sql = open("");
        Sql writer = open("")) {
      sql.run(
          "CREATE TABLE t (k INTEGER PRIMARY KEY, s VARCHAR)",
          load(20_000),
          "CREATE VIEW v AS SELECT count(*), min(s) FROM t");
      sql.run("DELETE FROM t WHERE k % 10 = 0", "INSERT INTO t VALUES (-1, 'a recent row')");
      String expected = sql.value("SELECT * FROM v");
      writer.run("BEGIN", "DELETE FROM t");
      sql.run("BACKUP TO '" + copy + "'");
      assertThatThrownBy(() -> sql.run("BACKUP TO '" + copy + "'"))
          .hasMessageContaining("it exists");
      try (Sql restored = new Sql("jdbc:tenon:" + copy)) {
        assertThat(restored.value("SELECT * FROM v")).isEqualTo(expected).endsWith("a recent row");
        assertThat(restored.rows("CHECK DATABASE")).isEmpty();
      }
    }
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("test.tenon", "copy.tenon");
  }

  @Test
  void aFlippedBitInAnyPageIsNamedOrHarmless() throws Exception {
    String query = "SELECT count(*), sum(length(s)), (SELECT s FROM t WHERE k = 7919) FROM t";
    String expected;
    try (Sql sql = open("page_size=4KB")) {
      sql.run(
          "CREATE TABLE t (k INTEGER PRIMARY KEY, s VARCHAR)",
          load(1500),
          "INSERT INTO t VALUES (0, repeat('x', 9000))",
          "VACUUM");
      expected = sql.value(query);
    }
    byte[] whole = Files.readAllBytes(file());
    for (int page = 0; page < whole.length / 4096; page++) {
      byte[] damaged = whole.clone();
      damaged[page * 4096 + 20] ^= 1;
      Files.write(file(), damaged);
      String named = page < 2 ? "of the header" : "page " + page + " of ";
      try (Sql sql = open("read_only=on")) {
        assertThat(sql.value("CHECK DATABASE")).contains(named).containsAnyOf("table t", "header");
        assertThat(sql.value(query)).isEqualTo(expected);
      } catch (SQLException reported) {
        assertThat(reported.getMessage()).contains(named);
        assertThat(reported.getSQLState()).isEqualTo("XX001");
      }
    }
    Files.write(file(), Arrays.copyOf(whole, whole.length - 1));
    assertThatThrownBy(() -> open(""))
        .hasMessageContaining("of the catalog is missing")
        .hasMessageContaining("truncated");
  }

  @Test
  void openingRemovesTheSpillsThatACrashLeft() throws Exception {
    Files.createFile(directory.resolve("tenon-123.spill"));
    Files.createFile(directory.resolve("tenon-notes.spill"));
    open("temp_directory=" + directory).close();
    assertThat(directory.toFile().list())
        .containsExactlyInAnyOrder("test.tenon", "tenon-notes.spill");
  }

  @Test
  void aNewerFormatIsRefusedAndLeftAlone() throws Exception {
    open("").close();
    byte[] bytes = Files.readAllBytes(file());
    bytes[8] = 3;
    bytes[4096 + 8] = 3;
    Files.write(file(), bytes);
    assertThatThrownBy(() -> open(""))
        .hasMessageContaining("format version 3")
        .hasMessageContaining("newer Tenon");
    assertThat(file()).hasBinaryContent(bytes);
  }

  /** Commits for ever, and prints the number of each once it has returned. */
  static final class Writer {
    private Writer() {}

    /** Moves amounts between rows of a table, whose indexes and dead rows keep upkeep busy. */
    private static void transfer(String url, int half) {
      SplittableRandom random = new SplittableRandom(half);
      try (Sql sql = new Sql(url)) {
        while (true) {
          String rows = " WHERE k % 2 = " + half + " AND k / 100 = ";
          sql.run(
              "BEGIN ISOLATION LEVEL READ COMMITTED",
              "UPDATE account SET n = n - 1" + rows + random.nextInt(ACCOUNTS / 100),
              "UPDATE account SET n = n + 1" + rows + random.nextInt(ACCOUNTS / 100),
              "COMMIT");
        }
      } catch (SQLException failure) {
        // The test would otherwise go on with one writer.
        Runtime.getRuntime().halt(1);
      }
    }

    public static void main(String[] args) throws SQLException {
      try (Sql sql = new Sql(args[0])) {
        IntStream.range(0, 2).forEach(half -> new Thread(() -> transfer(args[0], half)).start());
        for (int n = Integer.parseInt(sql.value("SELECT n FROM counter")) + 1; ; n++) {
          sql.run(
              "BEGIN",
              "UPDATE counter SET n = n + 1",
              "INSERT INTO t (s) VALUES (repeat('x', 700))");
          if (n % 20 == 0) {
            sql.run("TRUNCATE bulk", "INSERT INTO bulk SELECT * FROM generate_series(1, 9000)");
          }
          sql.run("COMMIT");
          System.out.println(n);
        }
      }
    }
  }

  @Test
  void aKilledProcessLosesNothingAndLocksOthersOutWhileItLives() throws Exception {
    kill(1);
  }

  @Test
  @Tag("long")
  void norDoTwoHundred() throws Exception {
    kill(Integer.getInteger("kills", 200));
  }

  private void kill(int times) throws Exception {
    try (Sql sql = open("page_size=4KB")) {
      sql.run(
          "CREATE TABLE account (k INTEGER PRIMARY KEY, n INTEGER, s VARCHAR UNIQUE)",
          "INSERT INTO account SELECT n, 0, md5(n::text) FROM generate_series(0, "
              + (ACCOUNTS - 1)
              + ") g(n)",
          "CREATE TABLE counter AS SELECT 0 AS n",
          "CREATE TABLE t (k SERIAL PRIMARY KEY, s VARCHAR)",
          "CREATE TABLE bulk (n BIGINT UNIQUE)");
    }
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < times; round++) {
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      Process process =
          new ProcessBuilder(
                  java,
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  System.getProperty("java.class.path"),
                  Writer.class.getName(),
                  "jdbc:tenon:" + file() + "?memory_limit=4MB")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      int acknowledged = 0;
      try (BufferedReader lines = process.inputReader()) {
        for (int left = random.nextInt(1, 40); left > 0; left--) {
          acknowledged = Integer.parseInt(lines.readLine());
        }
        assertThatThrownBy(() -> open("read_only=on")).hasMessageContaining("open elsewhere");
        LockSupport.parkNanos(random.nextInt(20_000_000));
        // Through its handle, so that what it has printed can still be read.
        process.toHandle().destroyForcibly();
        assertThat(process.waitFor()).isNotEqualTo(1);
        acknowledged = lines.lines().mapToInt(Integer::parseInt).max().orElse(acknowledged);
      } finally {
        process.destroyForcibly();
      }
      // Read-only, so that the next process recovers for itself.
      try (Sql sql = open("read_only=on")) {
        int found = Integer.parseInt(sql.value("SELECT n FROM counter"));
        assertThat(found).isBetween(acknowledged, acknowledged + 1);
        assertThat(sql.value("SELECT count(*), max(k) FROM t")).isEqualTo(found + "|" + found);
        assertThat(sql.value("SELECT count(*), sum(n) FROM account")).isEqualTo(ACCOUNTS + "|0");
        assertThat(sql.rows("CHECK DATABASE")).isEmpty();
      }
    }
  }
}
