package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a terminal shows of a large result, and where else results can go. */
class ResultDisplayTest {
  @TempDir Path directory;

  private static String shell(boolean terminal, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Shell(InputStream.nullInputStream(), out, out, terminal).run(arguments);
    return out.toString(UTF_8);
  }

  @Test
  void aTerminalShowsTheEndsOfALongResultAndAPipeGetsAll() {
    String query = "SELECT n FROM generate_series(1, 100) g(n) ORDER BY n";
    assertThat(shell(true, "-c", "\\maxrows 3", "-c", query))
        .isEqualTo(
            """
          n
        ---
          1
          2
          …
        100
        (100 rows, 3 shown; \\maxrows all shows the rest)
        """);
    assertThat(shell(true, "-c", query).lines()).hasSize(44);
    assertThat(shell(true, "-c", "\\maxrows all", "-c", query))
        .isEqualTo(shell(false, "-c", query))
        .hasLineCount(103);
  }

  @Test
  void textIsCutToTheWindowButNumbersAreNot() {
    String query = "SELECT 12345678901234567 AS n, repeat('東', 30) AS t, 'x' AS u";
    assertThat(shell(true, "-c", "\\maxwidth 37", "-c", query))
        .isEqualTo(
            """
                        n | t             | u
        ------------------+---------------+--
        12345678901234567 | 東東東東東東… | x
        (1 row)
        (text was cut to fit; \\maxwidth all shows it whole)
        """);
    assertThat(shell(true, "-c", "\\maxwidth 26", "-c", query))
        .contains("12345678901234567 | … | x", "3 columns, 2 shown");
    assertThat(shell(true, "-c", "\\maxwidth all", "-c", query))
        .isEqualTo(shell(false, "-c", query));
  }

  @Test
  void aWideListingContinuesBelow() {
    String shown = shell(true, "-c", "SUMMARIZE SELECT 1000000.5 AS price");
    assertThat(shown)
        .contains("q50", "null_percentage")
        .containsPattern("(?s)price .*\n\ncolumn_name.*price ");
    assertThat(shown.lines()).allMatch(line -> line.length() <= 80);
  }

  @Test
  void markdownKeepsTextAsText() {
    assertThat(
            shell(
                false,
                "--format",
                "markdown",
                "-c",
                "SELECT '<b>[a](b) *c* d_e' AS \"x|y\", 7 AS n"))
        .isEqualTo(
            """
        | x\\|y                    |   n |
        | ----------------------- | --: |
        | \\<b\\>\\[a\\](b) \\*c\\* d_e |   7 |

        """);
  }

  @Test
  void outputSendsWholeResultsToAFileButNeverOverTheDatabase() throws IOException {
    Path file = directory.resolve("out.txt");
    String database = directory.resolve("shop.tenon").toString();
    String shown =
        shell(
            true,
            database,
            "-c",
            "CREATE TABLE t AS SELECT * FROM generate_series(1, 100) g(n)",
            "-c",
            "\\output " + file,
            "-c",
            "SELECT * FROM t",
            "-c",
            "\\output",
            "-c",
            "SELECT 'back'",
            "-c",
            "\\output " + database);
    assertThat(Files.readAllLines(file)).hasSize(103);
    assertThat(shown).contains("back", "is the database itself").doesNotContain("100");
    assertThat(shell(false, database, "-c", "SELECT sum(n) FROM t")).contains("5050");
  }
}
