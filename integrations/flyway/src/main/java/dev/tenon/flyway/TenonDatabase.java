package dev.tenon.flyway;

import java.sql.Connection;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.internal.database.base.Database;
import org.flywaydb.core.internal.database.base.Table;
import org.flywaydb.core.internal.jdbc.JdbcConnectionFactory;
import org.flywaydb.core.internal.jdbc.StatementInterceptor;

/** What Tenon can do, and the table that holds the history of migrations. */
final class TenonDatabase extends Database<TenonConnection> {
  TenonDatabase(
      Configuration configuration,
      JdbcConnectionFactory connections,
      StatementInterceptor interceptor) {
    super(configuration, connections, interceptor);
  }

  @Override
  protected TenonConnection doGetConnection(Connection connection) {
    return new TenonConnection(this, connection);
  }

  @Override
  public void ensureSupported(Configuration configuration) {
    // This module is released with the engine, so there is no version to refuse.
  }

  @Override
  public boolean supportsDdlTransactions() {
    return true;
  }

  /** A migration takes the whole database, so no second connection could record it. */
  @Override
  public boolean useSingleConnection() {
    return true;
  }

  @Override
  public String getBooleanTrue() {
    return "TRUE";
  }

  @Override
  public String getBooleanFalse() {
    return "FALSE";
  }

  @Override
  public boolean catalogIsSchema() {
    return false;
  }

  @Override
  public String doQuote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  @Override
  @SuppressWarnings("rawtypes") // As Flyway declares it.
  public String getRawCreateScript(Table table, boolean baseline) {
    return "CREATE TABLE "
        + table
        + " ("
        + "installed_rank INTEGER PRIMARY KEY, version VARCHAR(50), description VARCHAR(200) NOT NULL,"
        + " type VARCHAR(20) NOT NULL, script VARCHAR(1000) NOT NULL, checksum INTEGER,"
        + " installed_by VARCHAR(100) NOT NULL, installed_on TIMESTAMP NOT NULL DEFAULT LOCALTIMESTAMP,"
        + " execution_time INTEGER NOT NULL, success BOOLEAN NOT NULL);\n"
        + (baseline ? getBaselineStatement(table) + ";\n" : "");
  }
}
