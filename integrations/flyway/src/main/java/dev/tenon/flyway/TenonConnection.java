package dev.tenon.flyway;

import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.ReentrantLock;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.internal.database.base.Connection;
import org.flywaydb.core.internal.database.base.Schema;
import org.flywaydb.core.internal.database.base.Table;
import org.flywaydb.core.internal.exception.FlywaySqlException;

/** A connection's search path, and the lock that lets one Flyway migrate at a time. */
final class TenonConnection extends Connection<TenonDatabase> {
  /** Only one process can write to a database, so a lock in that process keeps all others out. */
  private static final ReentrantLock MIGRATING = new ReentrantLock();

  TenonConnection(TenonDatabase database, java.sql.Connection connection) {
    super(database, connection);
  }

  @Override
  protected String getCurrentSchemaNameOrSearchPath() throws SQLException {
    return jdbcTemplate.queryForString("SHOW search_path");
  }

  @Override
  protected TenonSchema doGetCurrentSchema() throws SQLException {
    String name = getJdbcConnection().getSchema();
    if (name == null) {
      throw new FlywayException(
          "No schema on the search_path exists; name one in Flyway's defaultSchema or schemas");
    }
    return getSchema(name);
  }

  @Override
  @SuppressWarnings("rawtypes") // As Flyway declares it.
  public void changeCurrentSchemaTo(Schema schema) {
    try {
      doChangeCurrentSchemaOrSearchPathTo(schema + ", " + originalSchemaNameOrSearchPath);
    } catch (SQLException e) {
      throw new FlywaySqlException("Unable to put " + schema + " on the search_path", e);
    }
  }

  @Override
  protected void doChangeCurrentSchemaOrSearchPathTo(String path) throws SQLException {
    jdbcTemplate.execute("SET search_path = '" + path.replace("'", "''") + "'");
  }

  @Override
  public TenonSchema getSchema(String name) {
    return new TenonSchema(jdbcTemplate, database, name);
  }

  @Override
  @SuppressWarnings("rawtypes") // As Flyway declares it.
  public <T> T lock(Table table, Callable<T> work) {
    MIGRATING.lock();
    try {
      return work.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new FlywayException(e);
    } finally {
      MIGRATING.unlock();
    }
  }
}
