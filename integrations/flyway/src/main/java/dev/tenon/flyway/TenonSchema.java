package dev.tenon.flyway;

import java.sql.SQLException;
import java.util.List;
import org.flywaydb.core.internal.database.base.Schema;
import org.flywaydb.core.internal.jdbc.JdbcTemplate;

/** Lists, makes and empties a schema. */
final class TenonSchema extends Schema<TenonDatabase, TenonTable> {
  private static final String TABLES =
      "SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'BASE TABLE'";
  private static final String VIEWS =
      "SELECT table_name FROM information_schema.views WHERE table_schema = ?";
  private static final String SEQUENCES =
      "SELECT sequence_name FROM information_schema.sequences WHERE sequence_schema = ?";

  TenonSchema(JdbcTemplate jdbc, TenonDatabase database, String name) {
    super(jdbc, database, name);
  }

  @Override
  protected boolean doExists() throws SQLException {
    return !names("SELECT schema_name FROM information_schema.schemata WHERE schema_name = ?")
        .isEmpty();
  }

  @Override
  protected boolean doEmpty() throws SQLException {
    return names(TABLES).isEmpty() && names(VIEWS).isEmpty() && names(SEQUENCES).isEmpty();
  }

  @Override
  protected void doCreate() throws SQLException {
    jdbcTemplate.execute("CREATE SCHEMA IF NOT EXISTS " + this);
  }

  @Override
  protected void doDrop() throws SQLException {
    jdbcTemplate.execute("DROP SCHEMA " + this + " CASCADE");
  }

  /** Flyway does this in one transaction, so nobody sees the schema missing. */
  @Override
  protected void doClean() throws SQLException {
    doDrop();
    doCreate();
  }

  @Override
  protected TenonTable[] doAllTables() throws SQLException {
    return names(TABLES).stream().map(this::getTable).toArray(TenonTable[]::new);
  }

  @Override
  public TenonTable getTable(String table) {
    return new TenonTable(jdbcTemplate, database, this, table);
  }

  boolean hasTable(String table) throws SQLException {
    return names(TABLES).contains(table);
  }

  private List<String> names(String query) throws SQLException {
    return jdbcTemplate.queryForStringList(query, name);
  }
}
