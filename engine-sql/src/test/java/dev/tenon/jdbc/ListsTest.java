package dev.tenon.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ListsTest {
  private Sql sql;

  @BeforeEach
  void open() throws SQLException {
    sql = Sql.open("mem:");
    sql.run(
        "CREATE TABLE t (id BIGINT PRIMARY KEY, v INT, price DECIMAL(9,2), name VARCHAR(9), day DATE, body JSON)",
        "INSERT INTO t SELECT n, nullif(n % 9, 0), n / 4.0, 'n' || n, DATE '2020-01-01' + n, NULL FROM generate_series(1, 200) n");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private List<String> rows(String query, Object list) throws SQLException {
    try (PreparedStatement statement = sql.connection().prepareStatement(query)) {
      statement.setObject(1, list);
      return Sql.rows(statement.executeQuery());
    }
  }

  @Test
  void aListMeansWhatItsLiteralsWould() throws SQLException {
    Random random = new Random(19);
    for (String test : List.of("= ANY", "<> ALL", "> ALL", "<= ANY")) {
      for (int length = 0; length < 6; length++) {
        Integer[] values =
            Stream.generate(() -> random.nextInt(6) == 0 ? null : (Integer) random.nextInt(12))
                .limit(length)
                .toArray(Integer[]::new);
        String query = "SELECT id, v " + test + " (%s) FROM t WHERE id < 12 ORDER BY id";
        String literals = length == 0 ? "SELECT 1 WHERE false" : "ARRAY" + Arrays.toString(values);
        assertThat(rows(query.formatted("?"), sql.connection().createArrayOf("int4", values)))
            .as(test + literals)
            .isEqualTo(sql.rows(query.formatted(literals)));
      }
    }
  }

  @Test
  void elementsKeepTheirTypesAndAreNeverRounded() throws SQLException {
    String query = "SELECT id FROM t WHERE %s = ANY(?) ORDER BY id";
    assertThat(rows(query.formatted("id"), new long[] {7, 3, 7, 999})).containsExactly("3", "7");
    assertThat(rows(query.formatted("id"), List.of())).isEmpty();
    assertThat(rows(query.formatted("id"), 5)).containsExactly("5");
    assertThat(
            rows(
                query.formatted("price"),
                List.of(new BigDecimal("0.25"), new BigDecimal("0.501"), 1)))
        .containsExactly("1", "4");
    assertThat(rows(query.formatted("name"), new String[] {"n2", "\"],'", null}))
        .containsExactly("2");
    assertThat(rows(query.formatted("day"), Set.of(LocalDate.of(2020, 1, 3)))).containsExactly("2");
    assertThat(rows("SELECT x + 1 FROM unnest(?) AS x", List.of(1, 2))).containsExactly("2", "3");
    assertThat(rows("SELECT unnest(?::date[])", List.of("2020-01-31")))
        .containsExactly("2020-01-31");
    assertThat(
            rows(
                "SELECT count(*) FROM unnest(?) u (n) JOIN t ON id = n",
                IntStream.range(0, 50_000).toArray()))
        .containsExactly("200");
    assertThat(rows("DELETE FROM t WHERE id = ANY(?) RETURNING name", List.of(9)))
        .containsExactly("n9");
    Sql.assertFails(() -> rows("SELECT id FROM t WHERE id = ?", List.of(1)), "0A000", "array");
    Sql.assertFails(
        () -> rows("INSERT INTO t (id, name) VALUES (0, ?) RETURNING id", List.of(1)),
        "0A000",
        "array");
    Sql.assertFails(() -> sql.connection().createArrayOf("nothing", new Object[0]), "42704");
  }

  @Test
  void aShortListIsLookedUpInALargeTable() throws SQLException {
    sql.run("INSERT INTO t (id) SELECT n FROM generate_series(201, 200000) n");
    assertThat(
            String.join(
                "\n", rows("EXPLAIN SELECT name FROM t WHERE id = ANY(?)", List.of(1L, 150_000L))))
        .contains("index_nested_loop");
  }

  @Test
  void jsonIsBoundAsTextOrBytesAndIsChecked() throws SQLException {
    String update = "UPDATE t SET body = ? WHERE id = 1 RETURNING body->>'a'";
    assertThat(rows(update, "{\"a\": 1}")).containsExactly("1");
    assertThat(rows(update, "{\"a\": \"é\"}".getBytes(UTF_8))).containsExactly("é");
    assertThat(rows("SELECT body->? FROM t WHERE id = 1", "a")).containsExactly("\"é\"");
    assertThat(rows("SELECT '[5, 6]'::json->>?", 1)).containsExactly("6");
    assertThat(rows("SELECT json_build_array(?)", 1)).containsExactly("[1]");
    Sql.assertFails(() -> rows(update, "{a}"), "22P02", "not JSON");
  }
}
