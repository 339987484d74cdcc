package dev.tenon.sql.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.device.fault.Fault;
import dev.tenon.storage.device.fault.FaultyVolume;
import dev.tenon.storage.file.FileHeader;
import dev.tenon.storage.store.Snapshot;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Cuts the power at every write and sync of a seeded workload, and again during recovery. */
class CrashTest {
  private static final int CONCURRENT_ROUNDS = 4;
  private static final Settings SETTINGS =
      Settings.DEFAULTS
          .with(Settings.PAGE_SIZE, "4KB")
          .with(Settings.THREADS, "1")
          .with(Settings.MEMORY_LIMIT, "4MB");

  /** Each unit is one commit: a statement, or a transaction of several. */
  private static List<List<String>> workload(long seed, int units) {
    SplittableRandom random = new SplittableRandom(seed);
    List<List<String>> all = new ArrayList<>();
    all.add(List.of("CREATE TABLE t (id SERIAL PRIMARY KEY, n INTEGER, s VARCHAR)"));
    for (int unit = 1; unit < units; unit++) {
      String first = statement(random, unit);
      all.add(
          random.nextInt(4) > 0 || first.equals("VACUUM")
              ? List.of(first)
              : List.of("BEGIN", first, "UPDATE t SET n = n + 1 WHERE id < 4", "COMMIT"));
    }
    return all;
  }

  private static String statement(SplittableRandom random, int unit) {
    int n = random.nextInt(1, 50);
    return switch (unit < 3 ? 0 : unit % 10) {
      case 3 -> "INSERT INTO t (n, s) VALUES (" + n + ", repeat('long', " + 100 * n + "))";
      case 4 -> "UPDATE t SET s = 'changed' WHERE id % 50 = " + n % 4;
      case 5 ->
          "INSERT INTO t (n, s) SELECT g % 97, 'v' FROM generate_series(1, "
              + (unit < 10 ? 8300 : 20 * n)
              + ") AS x(g)";
      case 6 -> "DELETE FROM t WHERE id % 1000 = " + n % 4;
      case 7 -> "DELETE FROM t WHERE id > " + 10 * n;
      case 8 -> unit < 10 ? "CREATE INDEX ON t (n)" : "VACUUM";
      default -> "INSERT INTO t (n, s) VALUES (" + n + ", 'short')";
    };
  }

  private static Open open(Volume volume) {
    return new Open(volume, SETTINGS);
  }

  private static int state(Open open) {
    try (Snapshot snapshot = open.session.transactions().peek()) {
      Table table = snapshot.catalog().tables().get("t");
      return table == null
          ? 0
          : Objects.hash(table.indexes().size(), table.rules(), open.run("SELECT * FROM t"));
    }
  }

  @Test
  void aCrashAtAnyWriteOrSyncLeavesTheLastCommitOrTheOneInFlight() {
    crashEverywhere(1, 11);
  }

  @Test
  @Tag("long")
  void soDoLongerWorkloads() {
    LongStream.range(2, 6).forEach(seed -> crashEverywhere(seed, 30));
  }

  private static void crashEverywhere(long seed, int units) {
    List<List<String>> workload = workload(seed, units);
    List<Integer> states = new ArrayList<>(List.of(0));
    FaultyVolume counting = new FaultyVolume(new MemoryVolume(), seed);
    try (Open open = open(counting)) {
      for (List<String> unit : workload) {
        unit.forEach(open::run);
        states.add(state(open));
      }
    }
    assertThat(Set.copyOf(states).size()).isGreaterThan(units * 2 / 3);
    for (long point = 0; point < counting.operations(); point++) {
      MemoryVolume disk = new MemoryVolume();
      int acknowledged = crash(disk, seed * 1000 + point, point, workload);
      crash(disk, point, point % 7, List.of(List.of("CHECKPOINT")));
      try (Open open = open(new FaultyVolume(disk, 0))) {
        assertThat(state(open))
            .as("seed %d, crash at %d", seed, point)
            .isIn(states.get(acknowledged), states.get(Math.min(units, acknowledged + 1)));
        assertThat(open.run("CHECK DATABASE")).as("seed %d, crash at %d", seed, point).isEmpty();
      }
    }
  }

  /** Returns how many units were acknowledged before the power went. */
  private static int crash(MemoryVolume disk, long seed, long point, List<List<String>> workload) {
    FaultyVolume volume = new FaultyVolume(disk, seed);
    volume.inject(Fault.CRASH, point);
    int acknowledged = 0;
    try (Open open = open(volume)) {
      for (List<String> unit : workload) {
        unit.forEach(open::run);
        acknowledged++;
      }
    } catch (TenonException crash) {
      assertThat(crash).hasMessageContaining("injected fault");
    }
    volume.cutPower();
    return acknowledged;
  }

  @Test
  void aCrashAmongConcurrentWritersAndUpkeepKeepsEveryAcknowledgedTransactionWhole() {
    byte[] image = nearlyWastefulTable();
    boolean crashed = true;
    for (int point = 0; crashed; point++) {
      MemoryVolume disk = holding(image);
      FaultyVolume volume = new FaultyVolume(disk, point);
      List<Integer> acknowledged;
      try (Open open = open(volume)) {
        volume.inject(Fault.CRASH, point);
        List<CompletableFuture<Integer>> writers =
            IntStream.range(0, 3)
                .mapToObj(
                    writer ->
                        CompletableFuture.supplyAsync(
                            () -> writeUntilCrash(open, writer), task -> new Thread(task).start()))
                .toList();
        acknowledged = writers.stream().map(CompletableFuture::join).toList();
      }
      volume.cutPower();
      crashed = Collections.min(acknowledged) < CONCURRENT_ROUNDS;
      try (Open open = open(new FaultyVolume(disk, 0))) {
        for (int writer = 0; writer < 3; writer++) {
          long least = acknowledged.get(writer);
          assertThat(
                  open.run(
                      "SELECT count(*) - 1, -1 - min(n)::BIGINT FROM t WHERE writer = " + writer))
              .as("crash at %d", point)
              .isIn(List.of(least, least), List.of(least + 1, least + 1));
        }
        assertThat(open.run("CHECK DATABASE")).as("crash at %d", point).isEmpty();
        if (!crashed) {
          assertThat(open.database.store().head().catalog().table("t").deletions().count())
              .isLessThan(100);
        }
      }
    }
  }

  /** Two more dead rows start its rewrite, which takes several steps. */
  private static byte[] nearlyWastefulTable() {
    MemoryVolume disk = new MemoryVolume();
    try (Open open = open(new FaultyVolume(disk, 0))) {
      open.run("CREATE TABLE t (writer INTEGER, n INTEGER, s VARCHAR, PRIMARY KEY (writer, n))");
      open.run("INSERT INTO t VALUES (0, -1, ''), (1, -1, ''), (2, -1, '')");
      open.run("INSERT INTO t SELECT 9, n, md5(n::text) FROM generate_series(1, 3300) g(n)");
      open.run("DELETE FROM t WHERE n > 2200");
    }
    ByteBuffer image = ByteBuffer.allocate((int) disk.size());
    disk.read(0, List.of(image));
    return image.array();
  }

  private static MemoryVolume holding(byte[] image) {
    MemoryVolume disk = new MemoryVolume();
    disk.write(0, List.of(ByteBuffer.wrap(image)));
    return disk;
  }

  @Test
  void aCrashWhileFormatOneIsUpgradedLeavesOneFormatOrTheOtherWhole() throws IOException {
    byte[] image;
    try (InputStream stored =
        new GZIPInputStream(
            CrashTest.class.getResourceAsStream("/format-1/shop-with-log.tenon.gz"))) {
      image = stored.readAllBytes();
    }
    Set<Integer> formats = new HashSet<>();
    Map<String, Long> rows = null;
    for (int point = 0, acknowledged = 0; acknowledged == 0; point++) {
      MemoryVolume disk = holding(image);
      acknowledged = crash(disk, point, point, List.of(List.of("CREATE SEQUENCE upgraded")));
      int format = FileHeader.read(disk).version();
      formats.add(format);
      try (Open open = open(new FaultyVolume(disk, 0))) {
        Catalog catalog = open.database.store().head().catalog();
        assertThat(catalog.sequences()).hasSize(format - 1);
        rows = rows == null ? Maps.transformValues(catalog.tables(), Table::rows) : rows;
        assertThat(Maps.transformValues(catalog.tables(), Table::rows)).isEqualTo(rows);
        assertThat(open.run("CHECK DATABASE")).as("crash at %d", point).isEmpty();
      }
    }
    assertThat(formats).containsExactlyInAnyOrder(1, 2);
  }

  /**
   * Each transaction adds a row and counts it in another. The rows are long enough to bring
   * checkpoints.
   */
  private static int writeUntilCrash(Open first, int writer) {
    int acknowledged = 0;
    try (Open open = new Open(first)) {
      for (; acknowledged < CONCURRENT_ROUNDS; acknowledged++) {
        open.run("BEGIN ISOLATION LEVEL READ COMMITTED");
        open.run("INSERT INTO t VALUES (" + writer + ", " + acknowledged + ", repeat('x', 30000))");
        open.run("UPDATE t SET n = n - 1 WHERE n < 0 AND writer = " + writer);
        open.run("COMMIT");
      }
    } catch (TenonException crash) {
      assertThat(crash.state()).isEqualTo(SqlState.IO_ERROR);
    }
    return acknowledged;
  }

  @Test
  void aFailedWriteLosesOnlyItsStatementAndAFailedSyncStopsAllWriting() {
    MemoryVolume disk = new MemoryVolume();
    FaultyVolume volume = new FaultyVolume(disk, 1);
    try (Open open = open(volume)) {
      List.of(
              "CREATE TABLE t (n INTEGER PRIMARY KEY)",
              "INSERT INTO t VALUES (1)",
              "INSERT INTO t VALUES (2)")
          .forEach(open::run);
      volume.inject(Fault.TEAR, 0);
      assertThatThrownBy(() -> open.run("INSERT INTO t VALUES (3)"))
          .hasMessageContaining("cannot write");
      open.run("INSERT INTO t VALUES (4)");
      volume.inject(Fault.FAIL, 1);
      assertThatThrownBy(() -> open.run("INSERT INTO t VALUES (5)"))
          .hasMessageContaining("cannot sync");
      assertThatThrownBy(() -> open.run("INSERT INTO t VALUES (6)"))
          .hasMessageContaining("reopen the database");
      assertThat(open.run("SELECT * FROM t")).containsExactly(1, 2, 4);
    }
    try (Open open = open(new FaultyVolume(disk, 0))) {
      open.run("INSERT INTO t VALUES (7)");
      assertThat(open.run("SELECT * FROM t WHERE n <> 5")).containsExactly(1, 2, 4, 7);
    }
  }

  @Test
  void aFlippedBitInALoggedCommitIsReportedAndNeverUndoesIt() {
    MemoryVolume disk = new MemoryVolume();
    FaultyVolume volume = new FaultyVolume(disk, 1);
    try (Open open = open(volume)) {
      List.of(
              "CREATE TABLE t (n INTEGER)",
              "INSERT INTO t VALUES (1)",
              "INSERT INTO t VALUES (2)",
              "INSERT INTO t VALUES (3)")
          .forEach(open::run);
      volume.inject(Fault.CRASH, 0);
    }
    long log = FileHeader.read(disk).logPage() * 4096L;
    for (int at = 0; at < 1024; at += 13) {
      flip(disk, log + at);
      assertThatThrownBy(() -> open(new FaultyVolume(disk, 0)))
          .hasMessageContaining("of the log")
          .hasMessageContaining("damaged");
      flip(disk, log + at);
    }
    disk.write(log, List.of(ByteBuffer.allocate(512)));
    assertThatThrownBy(() -> open(new FaultyVolume(disk, 0))).hasMessageContaining("of the log");
  }

  private static void flip(Volume volume, long offset) {
    ByteBuffer one = ByteBuffer.allocate(1);
    volume.read(offset, List.of(one));
    volume.write(offset, List.of(one.put(0, (byte) (one.get(0) ^ 4))));
  }
}
