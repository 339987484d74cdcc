package dev.tenon.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Where its surroundings do not settle a marker's type, it behaves as a literal of its value would.
 */
class ParameterTypesTest {
  private static final long ODD = 9007199254740993L;
  private static final LocalDate DAY = LocalDate.of(2020, 5, 17);

  private Connection connection;

  @BeforeEach
  void open() throws SQLException {
    connection = DriverManager.getConnection("jdbc:tenon:mem:");
    run("CREATE TABLE t (id INTEGER PRIMARY KEY, d DATE, s VARCHAR(5))");
    run(
        "INSERT INTO t SELECT n * 1000000, CURRENT_DATE - n * 10, 'a' FROM generate_series(1, 3) g(n)");
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  /** The rows as text, or the count of a change. A query is run again, from its cached plan. */
  private String run(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < values.length; i++) {
        statement.setObject(i + 1, values[i]);
      }
      if (!statement.execute()) {
        return "changed " + statement.getUpdateCount();
      }
      String first = text(statement.getResultSet());
      if (sql.startsWith("SELECT") || sql.startsWith("WITH")) {
        assertThat(text(statement.executeQuery())).isEqualTo(first);
      }
      return first;
    }
  }

  private static String text(ResultSet rows) throws SQLException {
    StringJoiner text = new StringJoiner(" ");
    while (rows.next()) {
      for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
        text.add(rows.getString(column));
      }
    }
    return text.toString();
  }

  @Test
  void valuesTypeWhatTheQueryAloneCannot() throws SQLException {
    String recent = "SELECT count(*) FROM t WHERE d > CURRENT_DATE - ?";
    assertThat(run(recent, 25)).isEqualTo("2");
    assertThat(run(recent, 15L)).isEqualTo("1");
    assertThat(run(recent, (Object) null)).isEqualTo("0");
    assertThat(run("SELECT DATE '2020-05-20' - ?, DATE '2020-05-20' - ?, ? + 1", DAY, 3, DAY))
        .isEqualTo("3 2020-05-17 2020-05-18");
    String listed = "SELECT id FROM t JOIN (VALUES (?), (?)) v(x) ON x = id ORDER BY id LIMIT ?";
    assertThat(run(listed, 1000000, 3000000L, 5)).isEqualTo("1000000 3000000");
    assertThat(run(listed, null, 2000000, 5)).isEqualTo("2000000");
    assertThat(
            run(
                "WITH a AS (SELECT ? AS lo) SELECT count(*) FROM t, a WHERE id > lo AND s = ?",
                1000000,
                "a"))
        .isEqualTo("2");
    String total = "SELECT sum(CASE WHEN id > ? THEN ? ELSE ? END) FROM t";
    assertThat(run(total, 1000000, 10, 1)).isEqualTo("21");
    assertThat(run(total, 1000000, new BigDecimal("0.25"), null)).isEqualTo("0.50");
    assertThat(run("SELECT ? UNION ALL SELECT 1 ORDER BY 1", 2)).isEqualTo("1 2");
    assertThat(run("SELECT max(x) FROM (VALUES (?), (?), (?)) v(x)", 9, null, 10)).isEqualTo("10");
    assertThat(
            run(
                "SELECT date_trunc(?, ?), date_part(?, ?) = 17, extract(hour FROM ?), to_char(?, 'YYYY')",
                "month",
                DAY,
                "day",
                DAY,
                LocalTime.of(7, 0),
                DAY))
        .isEqualTo("2020-05-01 00:00:00 true 7 2020");
  }

  @Test
  void numbersKeepTheirDigits() throws SQLException {
    assertThat(run("SELECT abs(?), -?, floor(?), round(?, 0), +?", -ODD, -ODD, ODD, ODD, ODD))
        .isEqualTo((ODD + " ").repeat(5).strip());
    assertThat(
            run(
                "SELECT abs(?), ceil(?), abs(?)",
                new BigDecimal("-0.12345678901234567890"),
                1.5,
                "-2.5"))
        .isEqualTo("0.12345678901234567890 2 2.5");
    assertThat(
            run(
                "SELECT max(id * ?), max(? * id), max(id * ?) FROM t",
                1000000L,
                1000000L,
                new BigDecimal(1000000)))
        .isEqualTo("3000000000000 3000000000000 3000000000000");
    assertThatThrownBy(() -> run("SELECT id * ? FROM t", 1000000))
        .hasMessageContaining("out of range for INTEGER");
  }

  @Test
  void changesAreTypedByValuesToo() throws SQLException {
    assertThat(
            run(
                "UPDATE t SET d = v.day FROM (VALUES (?, ?)) v(k, day) WHERE k = id RETURNING d, d - ? < d",
                1000000,
                DAY,
                1))
        .isEqualTo("2020-05-17 true");
    assertThat(run("DELETE FROM t WHERE d < CURRENT_DATE - ?", 25)).isEqualTo("changed 2");
    assertThat(run("INSERT INTO t (id) SELECT * FROM (VALUES (?), (?)) v", 1, 2))
        .isEqualTo("changed 2");
    try (PreparedStatement insert =
        connection.prepareStatement(
            "INSERT INTO t (id, d) VALUES (coalesce(?, ?), DATE '2020-05-20' - ?)")) {
      for (Integer[] row : new Integer[][] {{null, 3, 3}, {4, null, null}}) {
        for (int i = 0; i < row.length; i++) {
          insert.setObject(i + 1, row[i]);
        }
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).containsExactly(1, 1);
    }
    assertThat(run("SELECT id, d FROM t WHERE id IN (3, 4) ORDER BY id"))
        .isEqualTo("3 2020-05-17 4 null");
    assertThat(run("CREATE TABLE u AS SELECT id FROM t WHERE d < CURRENT_DATE - ?", 25))
        .isEqualTo("changed 1");
  }

  @Test
  void aWrongTypeIsStillReported() {
    assertThatThrownBy(
            () -> connection.prepareStatement("SELECT s + 1 FROM t WHERE id = ? AND s = ?"))
        .hasMessageContaining("+ cannot take");
    assertThatThrownBy(() -> run("SELECT 1 FROM t JOIN (VALUES (?)) v(x) ON x = id", DAY))
        .hasMessageContaining("cannot compare DATE with INTEGER");
    assertThatThrownBy(() -> run("SELECT 1 FROM t JOIN (VALUES (?)) v(x) ON x = id", "1"))
        .hasMessageContaining("cannot compare VARCHAR with INTEGER");
  }

  @Test
  void bytesForATextColumnAreItsUtf8() throws SQLException {
    assertThat(
            run("INSERT INTO t (id, s) VALUES (1, ?) RETURNING s", (Object) "é€".getBytes(UTF_8)))
        .isEqualTo("é€");
    assertThat(run("UPDATE t SET s = ? WHERE id = 1 RETURNING s", (Object) "ab".getBytes(UTF_8)))
        .isEqualTo("ab");
    assertThatThrownBy(() -> run("UPDATE t SET s = ?", (Object) new byte[] {-1, 0}))
        .hasMessageContainingAll("parameter 1", "not valid UTF-8");
    assertThatThrownBy(() -> run("UPDATE t SET s = ?", (Object) "sixsix".getBytes(UTF_8)))
        .hasMessageContaining("too long");
    assertThat(run("SELECT length(?)", (Object) new byte[] {-1, 0})).isEqualTo("2");
  }
}
