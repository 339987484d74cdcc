package dev.tenon.flyway;

import java.sql.SQLException;
import org.flywaydb.core.internal.database.base.Table;
import org.flywaydb.core.internal.jdbc.JdbcTemplate;

/** A table, as Flyway handles its history. */
final class TenonTable extends Table<TenonDatabase, TenonSchema> {
  TenonTable(JdbcTemplate jdbc, TenonDatabase database, TenonSchema schema, String name) {
    super(jdbc, database, schema, name);
  }

  @Override
  protected boolean doExists() throws SQLException {
    return schema.hasTable(name);
  }

  @Override
  protected void doLock() throws SQLException {
    jdbcTemplate.execute("LOCK TABLE " + this + " IN EXCLUSIVE MODE");
  }

  @Override
  protected void doDrop() throws SQLException {
    jdbcTemplate.execute("DROP TABLE " + this + " CASCADE");
  }
}
