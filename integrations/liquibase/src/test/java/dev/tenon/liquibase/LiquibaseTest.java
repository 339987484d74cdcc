package dev.tenon.liquibase;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import liquibase.Liquibase;
import liquibase.database.jvm.JdbcConnection;
import liquibase.resource.ClassLoaderResourceAccessor;
import org.junit.jupiter.api.Test;

/** A change log with most kinds of change is applied, undone and dropped. */
class LiquibaseTest {
  /** Without the next value of an identity, which no rollback restores. */
  private static final String DEFINITIONS =
      "SELECT regexp_replace(definition, 'START WITH \\d+', '') FROM sys.definitions ORDER BY 1";

  @Test
  void updatesRollsBackAndDrops() throws Exception {
    String url = "jdbc:tenon:mem:" + UUID.randomUUID();
    try (Connection connection = DriverManager.getConnection(url);
        Liquibase liquibase =
            new Liquibase(
                "changes.yaml",
                new ClassLoaderResourceAccessor(),
                new JdbcConnection(DriverManager.getConnection(url)))) {
      liquibase.update("base", "");
      List<String> before = rows(connection, DEFINITIONS);
      assertThat(
              rows(
                  connection,
                  "SELECT data_type FROM information_schema.columns WHERE table_name = 'kinds' ORDER BY ordinal_position"))
          .containsExactly(
              "UUID",
              "TIMESTAMPTZ",
              "TIMESTAMP",
              "DECIMAL",
              "REAL",
              "DOUBLE",
              "VARCHAR",
              "VARBINARY",
              "VARCHAR",
              "CHAR",
              "DECIMAL",
              "SMALLINT",
              "INTEGER",
              "TIME",
              "JSON",
              "VARCHAR",
              "TIMESTAMP",
              "VARBINARY",
              "VARCHAR",
              "BIGINT");

      liquibase.update();
      liquibase.update();
      assertThat(rows(connection, "SELECT DISTINCT exectype FROM databasechangelog"))
          .containsExactly("EXECUTED");
      assertThat(rows(connection, "SELECT nextval('ticket'), nextval('ticket')"))
          .containsExactly("100 105");
      assertThat(
              rows(connection, "SELECT id, full_name, \"order\", active FROM people ORDER BY id"))
          .containsExactly("1 Ann 7 true", "2 O'Neil 8 false", "3 Cy 9 true");
      assertThat(rows(connection, "SELECT * FROM sys.comments")).hasSize(4);

      liquibase.rollback("base", "");
      assertThat(rows(connection, DEFINITIONS)).isEqualTo(before);

      liquibase.update();
      liquibase.dropAll();
      assertThat(rows(connection, DEFINITIONS)).isEmpty();
    }
  }

  private static List<String> rows(Connection connection, String query) throws SQLException {
    List<String> found = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      while (rows.next()) {
        StringJoiner row = new StringJoiner(" ");
        for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
          row.add(rows.getString(i));
        }
        found.add(row.toString());
      }
    }
    return found;
  }
}
