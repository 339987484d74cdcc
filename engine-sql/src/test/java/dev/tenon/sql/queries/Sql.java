package dev.tenon.sql.queries;

import com.google.common.collect.Iterables;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;

/** Runs statements over JDBC, and gives rows as text with bars between the values. */
final class Sql implements AutoCloseable {
  final Connection connection;

  Sql(String url) throws SQLException {
    connection = DriverManager.getConnection(url);
  }

  void run(String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        if (statement.execute(sql)) {
          rows(statement.getResultSet());
        }
      }
    }
  }

  /** Runs a statement, and gives "ok" or the SQLState of its failure. */
  String stateOf(String statement) {
    try {
      run(statement);
      return "ok";
    } catch (SQLException failure) {
      return failure.getSQLState();
    }
  }

  List<String> rows(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return rows(statement.executeQuery(sql));
    }
  }

  private static List<String> rows(ResultSet result) throws SQLException {
    List<String> rows = new ArrayList<>();
    while (result.next()) {
      StringJoiner row = new StringJoiner("|");
      for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
        Object value = result.getObject(column);
        row.add(
            value == null
                ? "NULL"
                : value instanceof BigDecimal number ? number.toPlainString() : value.toString());
      }
      rows.add(row.toString());
    }
    return rows;
  }

  List<String> sortedRows(String sql) throws SQLException {
    return rows(sql).stream().sorted().toList();
  }

  /** Sorted rows, with numbers rounded to six places so that their types do not show. */
  List<String> comparableRows(String sql) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      for (int columns = result.getMetaData().getColumnCount(); result.next(); ) {
        StringJoiner row = new StringJoiner("|");
        for (int column = 1; column <= columns; column++) {
          Object value = result.getObject(column);
          row.add(
              value instanceof Number number && Double.isFinite(number.doubleValue())
                  ? new BigDecimal(number.toString())
                      .setScale(6, RoundingMode.HALF_UP)
                      .stripTrailingZeros()
                      .toPlainString()
                  : String.valueOf(value));
        }
        rows.add(row.toString());
      }
    }
    Collections.sort(rows);
    return rows;
  }

  String value(String sql) throws SQLException {
    return Iterables.getOnlyElement(rows(sql));
  }

  String plan(String sql) throws SQLException {
    return String.join("\n", rows("EXPLAIN " + sql));
  }

  /** A figure of the statement before. */
  long last(String column) throws SQLException {
    return new BigDecimal(value("SELECT " + column + " FROM sys.last_query")).longValue();
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
