package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements that differ only in literals share a plan, and no one can tell. */
class SharedPlansTest {
  private static final List<String> TYPES =
      List.of(
          "SMALLINT",
          "BIGINT",
          "DECIMAL(6,2)",
          "NUMERIC",
          "REAL",
          "DOUBLE",
          "BOOLEAN",
          "CHAR(3)",
          "VARCHAR(4)",
          "DATE",
          "TIMESTAMP",
          "TIMESTAMP(0)",
          "TIMESTAMPTZ",
          "VARBINARY",
          "JSON");
  private static final List<String> LITERALS =
      List.of(
          "1",
          "-7",
          "0.1",
          "1.005",
          "0.0000001",
          "40000",
          "16777217",
          "3000000000",
          "20240101",
          "'1'",
          "'1.5'",
          "'ab '",
          "'abcde'",
          "'t'",
          "'2024-01-01'",
          "DATE '2024-01-01'",
          "TIMESTAMP '2024-01-01 10:00:00.6'",
          "NULL",
          "TRUE");

  /** The rows or the count, with the columns and warnings; or else the error. */
  private static String outcome(Sql sql, String text) {
    try (Statement statement = sql.connection.createStatement()) {
      StringBuilder outcome = new StringBuilder();
      if (statement.execute(text)) {
        ResultSet rows = statement.getResultSet();
        outcome
            .append(rows.getMetaData().getColumnLabel(1))
            .append(rows.getMetaData().getColumnTypeName(1));
        while (rows.next()) {
          outcome.append('|').append(rows.getString(1));
        }
      }
      return outcome + " " + statement.getUpdateCount() + " " + statement.getWarnings();
    } catch (SQLException failure) {
      return failure.getSQLState() + " " + failure.getMessage();
    }
  }

  @ParameterizedTest
  @FieldSource("TYPES")
  void aLiteralMeansTheSameInASharedPlan(String type) throws SQLException {
    try (Sql sharing = new Sql("jdbc:tenon:mem:");
        Sql alone = new Sql("jdbc:tenon:mem:")) {
      List<String> texts =
          new ArrayList<>(
              List.of(
                  "CREATE TABLE t (k SERIAL PRIMARY KEY, v " + type + ")",
                  "CREATE INDEX ON t (v)"));
      for (String form :
          List.of(
              "INSERT INTO t (v) VALUES (@)",
              "SELECT k FROM t WHERE v = @ ORDER BY k",
              "SELECT k FROM t WHERE v < @ ORDER BY k",
              "UPDATE t SET v = v + @ WHERE k < 3")) {
        LITERALS.forEach(literal -> texts.add(form.replace("@", literal)));
      }
      texts.add("SELECT v FROM t ORDER BY k");
      int variety = 0;
      for (String text : texts) {
        // A template is tried less often once it has failed, so each is first used by a new text.
        String shared = text + " -- " + variety++;
        if (text.startsWith("SELECT")) {
          outcome(sharing, shared.replaceFirst("(?<=[=<] ).*(?= ORDER)", "''"));
        } else if (text.startsWith("UPDATE")) {
          outcome(sharing, shared.replaceFirst("\\+ .*< 3", "+ 0 WHERE k < 0"));
        }
        // Nothing is shared of a statement that has a name with a dollar sign.
        assertThat(outcome(sharing, shared))
            .as(text)
            .isEqualTo(
                outcome(
                        alone,
                        text.replace("FROM t", "FROM t t$")
                            .replace("UPDATE t", "UPDATE t t$")
                            .replace("INTO t", "INTO t AS t$"))
                    .transform(error -> shift(error, text)));
      }
    }
  }

  /** Takes the alias out of an error's position. */
  private static String shift(String outcome, String text) {
    int added = text.startsWith("INSERT") ? " AS t$".length() : " t$".length();
    return Pattern.compile("(?<=column )\\d+(?=:)")
        .matcher(outcome)
        .replaceFirst(column -> "" + (Integer.parseInt(column.group()) - added));
  }

  @Test
  void manyRowsOfLiteralsAreOneStatement() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run(
          "CREATE TABLE t (k INTEGER PRIMARY KEY, parent INTEGER REFERENCES t, d DECIMAL(4,1))");
      String rows =
          IntStream.range(0, 10_000)
              .mapToObj(
                  k -> "(" + k + ", " + (k + 1) % 10_000 + ", " + (k == 7 ? "0.25" : "1") + ")")
              .collect(Collectors.joining(", "));
      assertThat(outcome(sql, "INSERT INTO t VALUES " + rows + ", (3, 3, 3)")).startsWith("23505");
      assertThat(outcome(sql, "INSERT INTO t VALUES (1, 1, 1),\n(2, 'x', 2)"))
          .contains("line 2, column 5");
      assertThat(outcome(sql, "INSERT INTO t VALUES " + rows)).isEqualTo(" 10000 null");
      assertThat(sql.value("SELECT count(*), sum(d) FROM t")).isEqualTo("10000|9999.3");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1",
        "-2147483648, 2147483648, 9223372036854775807, 9223372036854775808",
        "0.50, -0.001, 'it''s', ''",
        "1 + 1",
        "1 a, 2",
        "1,",
        "1; 2",
        "'a' 'b'"
      })
  void aQueryOfLiteralsNeedsNoPlanToBeRight(String items) throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      assertThat(described(sql, "SELECT     " + items))
          .isEqualTo(described(sql, "SELECT ALL " + items));
    }
  }

  private static List<Object> described(Sql sql, String query) {
    List<Object> parts = new ArrayList<>(List.of(outcome(sql, query)));
    try (PreparedStatement statement = sql.connection.prepareStatement(query)) {
      ResultSetMetaData columns = statement.getMetaData();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        parts.addAll(
            List.of(
                columns.getColumnLabel(i),
                columns.getColumnTypeName(i),
                columns.getPrecision(i),
                columns.getScale(i),
                columns.isNullable(i)));
      }
      parts.add(sql.rows(query));
    } catch (SQLException failure) {
      parts.add(failure.getMessage());
    }
    return parts;
  }
}
