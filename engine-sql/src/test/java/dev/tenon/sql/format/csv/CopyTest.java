package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.tenon.jdbc.Sql;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopyTest {
  @TempDir Path directory;
  private Sql sql;

  @BeforeEach
  void createTable() throws SQLException {
    // The smallest budget gives the smallest chunks.
    sql = Sql.open("mem:?memory_limit=4MB&threads=2");
    sql.run("CREATE TABLE t (id INTEGER NOT NULL, body VARCHAR)");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private String copy(String target, byte[] content, String options) throws IOException {
    return "COPY "
        + target
        + " FROM '"
        + Files.write(directory.resolve("in.csv"), content)
        + "' (FORMAT csv"
        + options
        + ")";
  }

  private String copy(String content, String options) throws IOException {
    return copy("t", content.getBytes(UTF_8), options);
  }

  private List<String> loaded() throws SQLException {
    sql.run("SET threads = 1");
    return sql.rows("SELECT * FROM t");
  }

  @ParameterizedTest
  @CsvSource({"1, UTF-8, '\"'", "2, UTF-8, \\", "3, UTF-16LE, '\"'", "4, UTF-16BE, \\"})
  void randomRecordsKeepTheirValuesAndOrderAcrossChunks(long seed, String encoding, String escape)
      throws Exception {
    Random random = new Random(seed);
    List<String> pieces = List.of("a", "text ", ",", "\"", "\n", "\r\n", "\r", "\\", "é", "😀");
    List<String> breaks = List.of("\n", "\r\n", "\r", "\n\n");
    StringBuilder file = new StringBuilder("\uFEFF\n\"i\nd\",body");
    List<String> expected = new ArrayList<>();
    for (int id = 0; id < 60_000; id++) {
      String body =
          random
              .ints(random.nextInt(12), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());
      boolean bare =
          random.nextBoolean()
              && !body.startsWith("\"")
              && body.chars().noneMatch(c -> ",\r\n".indexOf(c) >= 0);
      String escaped =
          (escape.equals("\\") ? body.replace("\\", "\\\\") : body).replace("\"", escape + "\"");
      file.append(breaks.get(random.nextInt(breaks.size())))
          .append(id)
          .append(',')
          .append(bare ? body : '"' + escaped + '"');
      expected.add(id + "|" + (bare && body.isEmpty() ? null : body));
    }
    String options = ", HEADER true, ESCAPE '" + escape + "'";
    sql.refuses(
        copy("t", (file + "\nx,y").getBytes(encoding), options),
        "22P02",
        "line " + (file + "\nx").lines().count() + ", column id");
    assertThat(sql.run(copy("t", file.toString().getBytes(encoding), options)))
        .isEqualTo(expected.size());
    assertThat(loaded()).isEqualTo(expected);
  }

  @Test
  void theFirstOfManyFaultsIsNamedAndNothingLoads() throws Exception {
    sql.refuses(
        copy("1,good\n".repeat(100_000) + "seven,bad\n".repeat(200_000), ""),
        "22P02",
        "in.csv, line 100001, column id: 'seven'");
    assertThat(loaded()).isEmpty();
  }

  @Test
  void malformedRecordsAreNamed() throws Exception {
    sql.refuses(copy("1,a\n,b\n", ""), "23502", "line 2, column id");
    sql.refuses(copy("1,a\n2\n", ""), "22P04", "line 2, column body", "'2'");
    sql.refuses(copy("1,a,extra\n", ""), "22P04", "line 1", "'extra'");
    sql.refuses(copy("1,a\n2,\"open\n3,c\n", ""), "22P04", "line 2, column body", "never closed");
    sql.refuses(copy("1,\"a\"b\n", ""), "22P04", "closing quote");
    sql.refuses(copy("key,text\n", ""), "22P02", "HEADER true");
    sql.refuses(
        copy("t", "1,a\n2,café\n".getBytes(StandardCharsets.ISO_8859_1), ", ENCODING 'utf-8'"),
        "22021",
        "line 2, column body");
    sql.refuses(copy("1,a\0\n", ""), "22021", "line 1, column body");
    sql.refuses(copy("1,\"" + "x".repeat(9 << 20), ""), "53200", "memory_limit");
    sql.run("SET memory_limit = '256MB'");
    sql.refuses(
        copy("1,a\n2,\"" + "x".repeat(ChunkReader.MAX_RECORD_BYTES + 9), ""),
        "54000",
        "line 2",
        "64MB");
    sql.refuses(copy("", ", SEPARATOR ';'"), "22023", "DELIMITER, HEADER");
    sql.refuses(copy("", ", DELIMITER '||'"), "22023", "one ASCII character");
    sql.refuses("COPY t FROM '" + directory.resolve("absent.csv") + "'", "58P01", "absent.csv");
    assertThat(loaded()).isEmpty();
  }

  @Test
  void optionsAndColumnListsAreHonoured() throws Exception {
    assertThat(sql.run(copy("", ", HEADER true"))).isZero();
    sql.run(
        copy(
            "t (body, id)",
            "NA\t1\n'NA'\t2\n\t3\n".getBytes(UTF_8),
            ", DELIMITER '\\t', NULL 'NA', QUOTE ''''"));
    sql.run(copy("t (id)", "4".getBytes(UTF_8), ""));
    String longText = "x".repeat(1 << 20);
    sql.run(copy("5," + longText, ""));
    assertThat(loaded()).containsExactly("1|null", "2|NA", "3|", "4|null", "5|" + longText);
  }

  @Test
  void doublesAreRoundedAsJavaRoundsThem() throws Exception {
    Random random = new Random(5);
    List<String> texts =
        random
            .longs(5000)
            .mapToObj(
                n ->
                    BigDecimal.valueOf(n >> random.nextInt(60), random.nextInt(16)).toPlainString())
            .toList();
    sql.run(
        "CREATE TABLE d (x DOUBLE)",
        copy("d", String.join("\n", texts).getBytes(UTF_8), ""),
        "SET threads = 1");
    assertThat(Lists.transform(sql.rows("SELECT x FROM d"), Double::valueOf))
        .isEqualTo(Lists.transform(texts, Double::valueOf));
  }
}
