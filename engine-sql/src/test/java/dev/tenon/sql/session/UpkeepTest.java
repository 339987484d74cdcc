package dev.tenon.sql.session;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.tenon.core.setting.Settings;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.device.fault.FaultyVolume;
import dev.tenon.storage.file.FreeSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Upkeep goes in steps, whose size follows from the memory limit and not from the table's. */
class UpkeepTest {
  private static final int ROWS = 40_000;
  private static final int STEP_PAGES = 16;
  private static final Settings SETTINGS =
      Settings.DEFAULTS.with(Settings.PAGE_SIZE, "4KB").with(Settings.THREADS, "1");

  private final MemoryVolume disk = new MemoryVolume();
  private final TreeMap<Integer, Integer> model = new TreeMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private Open open;
  private long mostPages;
  private int mostLevels;

  @BeforeEach
  void load() {
    open = new Open(new FaultyVolume(disk, 0), SETTINGS);
    open.run("CREATE TABLE t (k INTEGER PRIMARY KEY, v INTEGER, few INTEGER, s VARCHAR)");
    open.run(
        "INSERT INTO t SELECT n, n, n % 3, md5(n::text) FROM generate_series(1, "
            + ROWS
            + ") g(n)");
    open.run("CREATE INDEX by_v ON t (v DESC)");
    open.run("CREATE INDEX by_few ON t (few)");
    IntStream.rangeClosed(1, ROWS).forEach(key -> model.put(key, key));
    open.run("SET memory_limit = '4MB'");
  }

  @AfterEach
  void close() {
    open.close();
  }

  private Table table() {
    return open.database.store().head().catalog().table("t");
  }

  private boolean isCompacting() {
    return open.session.transactions().compactor().isRunning();
  }

  private void run(Open on, String sql, Object... arguments) {
    on.run(sql, arguments);
    mostPages = Math.max(mostPages, on.session.lastFigures().pagesWritten());
    table().indexes().forEach(index -> mostLevels = Math.max(mostLevels, index.levels().size()));
  }

  /** Leaves the first hundred keys alone. */
  private void change() {
    int key = random.nextInt(100, ROWS);
    int value = random.nextInt(ROWS);
    if (random.nextInt(8) == 0) {
      run(open, "DELETE FROM t WHERE k = ?", key);
      model.remove(key);
    } else if (model.put(key, value) == null) {
      run(open, "INSERT INTO t (k, v, few, s) VALUES (?, ?, 1, 'new')", key, value);
    } else {
      run(open, "UPDATE t SET v = ?, few = 2 - few WHERE k = ?", value, key);
    }
  }

  private void checkRows() {
    open.run("SET memory_limit = '32MB'");
    assertThat(open.run("CHECK DATABASE")).isEmpty();
    List<Object> expected = new ArrayList<>();
    model.forEach((key, value) -> expected.addAll(List.of(key, value)));
    assertThat(open.run("SELECT k, v FROM t ORDER BY k")).isEqualTo(expected);
    assertThat(open.run("SELECT v FROM t WHERE v >= 20000 ORDER BY v LIMIT 50"))
        .isEqualTo(
            model.values().stream().filter(value -> value >= 20_000).sorted().limit(50).toList());
  }

  private void reopen() {
    open.close();
    open = new Open(new FaultyVolume(disk, 0), SETTINGS);
  }

  /** Deletes in statements that are each too small to pay for a rewrite. */
  private void deleteUntilCompacting() {
    for (int key = ROWS; !isCompacting(); key -= 500) {
      run(open, "DELETE FROM t WHERE k > ?", key);
      model.tailMap(key, false).clear();
    }
  }

  @Test
  void scatteredChangesGoThroughLevels() {
    IntStream.range(0, 6000).forEach(i -> change());
    assertThat(mostLevels).isBetween(2, 4);
    assertThat(mostPages)
        .isLessThan(12 * STEP_PAGES)
        .isLessThan(FreeSpace.count(table().metadataPages()) / 4);
    reopen();
    assertThat(table().index("by_v").levels()).hasSizeGreaterThan(1);
    checkRows();
  }

  @Test
  void keysThatAscendNeedOneLevel() {
    for (int key = ROWS + 1; key < ROWS + 2000; key++) {
      run(open, "INSERT INTO t (k, v, few, s) VALUES (?, ?, 1, 'new')", key, key);
    }
    assertThat(table().contents().rows()).isGreaterThan(ROWS);
    assertThat(mostLevels).isEqualTo(1);
  }

  @Test
  void aTableIsRewrittenInStepsUnderAnOpenWriter() {
    deleteUntilCompacting();
    try (Open other = new Open(open)) {
      other.run("BEGIN ISOLATION LEVEL READ COMMITTED");
      int last = model.lastKey();
      run(open, "DELETE FROM t WHERE k = 3");
      run(open, "UPDATE t SET k = -k WHERE k = ?", last);
      other.run("UPDATE t SET v = 0 WHERE k IN (50, " + -last + ")");
      model.remove(3);
      model.remove(last);
      model.putAll(Map.of(50, 0, -last, 0));
      int commits = 0;
      for (; isCompacting(); commits++) {
        change();
      }
      assertThat(commits).isGreaterThan(20);
      other.run("COMMIT");
    }
    assertThat(table().deletions().count()).isLessThan(200);
    assertThat(mostPages).isLessThan(12 * STEP_PAGES);
    checkRows();
  }

  @Test
  void closingCompletesARewrite() {
    deleteUntilCompacting();
    reopen();
    assertThat(table().deletions().count()).isZero();
    checkRows();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP INDEX by_few",
        "ALTER TABLE t ADD extra INTEGER",
        "ALTER TABLE t ALTER few TYPE BIGINT",
        "ALTER TABLE t RENAME TO u; ALTER TABLE u RENAME TO t",
        "VACUUM"
      })
  void aDefinitionEndsARewriteAndLeavesNoPagesBehind(String statements) {
    deleteUntilCompacting();
    IntStream.range(0, 5).forEach(i -> change());
    Splitter.on(';').split(statements).forEach(open::run);
    while (isCompacting()) {
      change();
    }
    checkRows();
    open.run("DROP TABLE t");
    open.run("VACUUM");
    assertThat(disk.size()).isLessThan(20 * 4096);
  }
}
