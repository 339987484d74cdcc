package dev.tenon.shell;

import com.google.common.base.Strings;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.storage.catalog.QualifiedName;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Prints a database as the SQL that makes it. */
record Dump(Connection connection, ScriptRunner runner, Output output) {
  private static final int ROWS_A_STATEMENT = 200;
  private static final int CHARACTERS_A_STATEMENT = 1 << 16;

  private record Definition(String kind, String name, String sql) {}

  void schema(Optional<String> name) throws SQLException, IOException {
    for (Definition definition : definitions(name)) {
      output.printResult(definition.sql + ";");
    }
  }

  /** A dump that is cut short lacks its COMMIT, and so loads nothing. */
  void all(Optional<String> name) throws SQLException, IOException {
    boolean ownTransaction = !Watched.isInTransaction(connection);
    if (ownTransaction) {
      connection.setAutoCommit(false);
    }
    try {
      List<Definition> definitions = definitions(name);
      output.printResult("BEGIN;");
      for (Definition definition : definitions) {
        output.printResult(definition.sql + ";");
        if (definition.kind.equals("table")) {
          rows(definition.name, definition.sql.contains("GENERATED ALWAYS AS IDENTITY"));
        }
      }
      output.printResult("COMMIT;");
    } finally {
      if (ownTransaction) {
        connection.setAutoCommit(true);
      }
    }
  }

  private List<Definition> definitions(Optional<String> name) throws SQLException {
    List<Definition> wanted = new ArrayList<>();
    Set<String> known = new TreeSet<>();
    try (Statement statement = connection.createStatement()) {
      ResultSet all =
          statement.executeQuery(
              "SELECT kind, name, relation, definition FROM sys.definitions ORDER BY step");
      while (all.next()) {
        String relation = Strings.nullToEmpty(all.getString(3));
        known.add(relation);
        if (name.orElse(relation).equals(relation)) {
          wanted.add(new Definition(all.getString(1), all.getString(2), all.getString(4)));
        }
      }
    }
    if (name.isPresent() && wanted.isEmpty()) {
      throw new SQLException(
          "there is no table or view " + name.get() + Suggestions.didYouMean(name.get(), known),
          SqlState.UNDEFINED_TABLE.code());
    }
    return wanted;
  }

  /** Takes a table's name as sys.definitions gives it. An INSERT needs no generated columns. */
  private void rows(String key, boolean overriding) throws SQLException, IOException {
    String table = "";
    List<String> stored = new ArrayList<>();
    try (PreparedStatement find =
        connection.prepareStatement(
            "SELECT table_schema, table_name, column_name FROM information_schema.columns WHERE is_generated = 'NEVER'"
                + " AND CASE table_schema WHEN 'public' THEN '' ELSE table_schema || '.' END || table_name = ? ORDER BY ordinal_position")) {
      find.setString(1, key);
      for (ResultSet columns = find.executeQuery(); columns.next(); ) {
        table = SqlText.name(new QualifiedName(columns.getString(1), columns.getString(2)));
        stored.add(columns.getString(3));
      }
    }
    try (Statement statement = connection.createStatement()) {
      ResultSet rows =
          statement.executeQuery(
              "SELECT "
                  + SqlText.names(stored)
                  + " FROM "
                  + (table.contains(".") ? "" : "public.")
                  + table);
      int columns = rows.getMetaData().getColumnCount();
      String start =
          "INSERT INTO " + table + (overriding ? " OVERRIDING SYSTEM VALUE" : "") + " VALUES\n  (";
      StringBuilder insert = new StringBuilder();
      for (long count = 1; rows.next(); count++) {
        insert.append(insert.isEmpty() ? start : ",\n  (");
        for (int column = 1; column <= columns; column++) {
          insert.append(literal(rows, column)).append(column < columns ? ", " : ")");
        }
        if (count % ROWS_A_STATEMENT == 0 || insert.length() > CHARACTERS_A_STATEMENT) {
          runner.checkCancelled();
          output.printResult(insert + ";");
          insert.setLength(0);
        }
      }
      if (!insert.isEmpty()) {
        output.printResult(insert + ";");
      }
    }
  }

  /**
   * Anything but an exact number or a truth value is text, which INSERT reads as its column's type.
   */
  private static String literal(ResultSet rows, int column) throws SQLException {
    String text = rows.getString(column);
    return switch (text == null ? Types.NULL : rows.getMetaData().getColumnType(column)) {
      case Types.NULL -> "NULL";
      case Types.BOOLEAN, Types.SMALLINT, Types.INTEGER, Types.BIGINT, Types.DECIMAL -> text;
      default -> SqlText.string(text);
    };
  }
}
