package dev.tenon.sql.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.device.fault.FaultyVolume;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A disk that holds only so many bytes. */
class FullDiskTest {
  private static final Settings SETTINGS = Settings.DEFAULTS.with(Settings.PAGE_SIZE, "4KB");

  private final AtomicLong room = new AtomicLong(3 << 20);
  private final Volume disk =
      new FaultyVolume(
          new MemoryVolume(
              bytes -> {
                if (room.addAndGet(-bytes) < 0 && bytes > 0) {
                  room.addAndGet(bytes);
                  throw new TenonException(SqlState.DISK_FULL, "no space left");
                }
              }),
          0);

  @ParameterizedTest
  @CsvSource({
    "DROP TABLE t, true",
    "TRUNCATE t, true",
    "DELETE FROM t, true",
    "DELETE FROM t WHERE k % 100 > 0, true",
    "DELETE FROM t WHERE k % 2 = 0, false",
    "DELETE FROM t WHERE k = 5, false"
  })
  void thereIsAWayOut(String statement, boolean givesRoom) {
    try (Open open = new Open(disk, SETTINGS)) {
      open.run("CREATE TABLE t (k SERIAL PRIMARY KEY, s VARCHAR)");
      open.run("CREATE TABLE other (n INTEGER PRIMARY KEY)");
      open.run("INSERT INTO other VALUES (1)");
      for (int rows : new int[] {9000, 500, 20}) {
        assertThatThrownBy(
                () -> {
                  while (true) {
                    open.run(
                        "INSERT INTO t (s) SELECT md5(n::text) || repeat('x', 50) FROM generate_series(1, "
                            + rows
                            + ") AS g(n)");
                  }
                })
            .hasMessageContaining("no space");
      }
      // Something else takes whatever the database has not claimed.
      room.set(0);
      open.run(statement);
      open.run("VACUUM");
      if (givesRoom) {
        open.run("INSERT INTO other SELECT n FROM generate_series(2, 9000) AS g(n)");
      }
      assertThat(open.run("CHECK DATABASE")).isEmpty();
    }
    try (Open open = new Open(disk, SETTINGS)) {
      assertThat(open.run("SELECT count(*) FROM other")).containsExactly(givesRoom ? 9000L : 1L);
    }
  }
}
