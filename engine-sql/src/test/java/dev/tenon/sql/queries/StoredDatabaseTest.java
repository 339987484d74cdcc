package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Opens databases that were stored with format version 1, both closed and as a crash left them,
 * with commits in the log. The files must never be made again, since every later version has to
 * read them.
 */
class StoredDatabaseTest {
  private static final Path FOLDER = Path.of("src/test/resources/format-1");
  private static final int LOG_PAGES_OFFSET = 36;

  @TempDir Path directory;

  private Path unpack(String name) throws IOException {
    Path file = directory.resolve(name + ".tenon");
    try (InputStream packed =
        new GZIPInputStream(Files.newInputStream(FOLDER.resolve(name + ".tenon.gz")))) {
      Files.copy(packed, file);
    }
    return file;
  }

  private static void check(Path file, String settings, String... scripts) throws Exception {
    try (Sql sql = new Sql("jdbc:tenon:" + file + "?time_zone=UTC&" + settings)) {
      for (String script : scripts) {
        for (SltRecord record : SltRecord.read(FOLDER.resolve(script))) {
          record.check(sql);
        }
      }
    }
  }

  /**
   * Version 0.1.0 made both files by running shop.sql, and gave the rows that the scripts expect.
   */
  @ParameterizedTest
  @CsvSource({"shop-closed, false", "shop-with-log, true"})
  void theReleasesFilesGiveTheReleasesAnswers(String name, boolean hasLog) throws Exception {
    Path file = unpack(name);
    byte[] stored = Files.readAllBytes(file);
    assertThat(ByteBuffer.wrap(stored).getInt(LOG_PAGES_OFFSET) != 0).isEqualTo(hasLog);
    check(file, "read_only=on", "shop-contents.slt");
    assertThat(file).hasBinaryContent(stored);
    check(file, "", "shop-contents.slt");
    check(file, "", "shop-contents.slt", "shop-changes.slt");
  }

  @Test
  void formatOneOpensWholeAndKeepsItsRules() throws Exception {
    Path file = unpack("stored");
    try (Sql stored = new Sql("jdbc:tenon:" + file);
        Sql fresh = new Sql("jdbc:tenon:mem:")) {
      fresh.run(Files.readAllLines(FOLDER.resolve("made-by.sql")).toArray(String[]::new));
      assertThat(stored.rows("CHECK DATABASE")).isEmpty();
      for (String query :
          List.of(
              "SELECT id, b, si, i, d, wide, r, f, c, s, long_text, day, ts, tm, tz, iv, bin::VARCHAR, u FROM kind",
              "SELECT * FROM totals",
              "SELECT * FROM many",
              "SELECT * FROM many WHERE n BETWEEN 2990 AND 3010",
              "SELECT * FROM archived",
              "SELECT name, preset FROM sys.devices",
              "INSERT INTO kind (s) VALUES ('next') RETURNING id, d",
              "DELETE FROM kind WHERE id = 10 RETURNING s",
              "SELECT count(*) FROM many")) {
        assertThat(stored.sortedRows(query))
            .as(query)
            .isEqualTo(fresh.sortedRows(query))
            .isNotEmpty();
      }
      assertThatThrownBy(() -> stored.run("INSERT INTO kind (s) VALUES ('logged')"))
          .hasMessageContaining("duplicate key");
      assertThatThrownBy(() -> stored.run("INSERT INTO kind (i) VALUES (0)"))
          .hasMessageContaining("CHECK (i <> 0)");
      assertThatThrownBy(() -> stored.run("INSERT INTO many VALUES (0, 1, '')"))
          .hasMessageContaining("foreign key");
    }
  }
}
