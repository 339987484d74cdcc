package dev.tenon.liquibase;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import liquibase.Scope;
import liquibase.database.Database;
import liquibase.exception.DatabaseException;
import liquibase.executor.ExecutorService;
import liquibase.snapshot.CachedRow;
import liquibase.snapshot.DatabaseSnapshot;
import liquibase.snapshot.SnapshotGenerator;
import liquibase.snapshot.jvm.UniqueConstraintSnapshotGenerator;
import liquibase.statement.core.RawParameterizedSqlStatement;
import liquibase.structure.DatabaseObject;
import liquibase.structure.core.Schema;
import liquibase.structure.core.Table;
import liquibase.structure.core.UniqueConstraint;

/** Lets Liquibase list the UNIQUE constraints. */
public final class UniqueConstraintSnapshots extends UniqueConstraintSnapshotGenerator {
  @Override
  public int getPriority(Class<? extends DatabaseObject> kind, Database database) {
    return database instanceof TenonDatabase ? super.getPriority(kind, database) : PRIORITY_NONE;
  }

  @Override
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no arrays of a generic type.
  public Class<? extends SnapshotGenerator>[] replaces() {
    return new Class[] {UniqueConstraintSnapshotGenerator.class};
  }

  @Override
  protected List<CachedRow> listConstraints(Table table, DatabaseSnapshot snapshot, Schema schema)
      throws DatabaseException {
    List<CachedRow> rows = new ArrayList<>();
    for (Map<String, ?> row :
        query(
            snapshot.getDatabase(),
            "SELECT constraint_name FROM information_schema.table_constraints"
                + " WHERE constraint_type = 'UNIQUE' AND table_schema = ? AND table_name = ?",
            schema,
            table.getName())) {
      rows.add(new CachedRow(new HashMap<>(row)));
    }
    return rows;
  }

  @Override
  protected List<Map<String, ?>> listColumns(
      UniqueConstraint constraint, Database database, DatabaseSnapshot snapshot)
      throws DatabaseException {
    return query(
        database,
        "SELECT column_name FROM information_schema.key_column_usage"
            + " WHERE table_schema = ? AND constraint_name = ? ORDER BY ordinal_position",
        constraint.getSchema(),
        constraint.getName());
  }

  private static List<Map<String, ?>> query(
      Database database, String sql, Schema schema, String name) throws DatabaseException {
    return Scope.getCurrentScope()
        .getSingleton(ExecutorService.class)
        .getExecutor("jdbc", database)
        .queryForList(
            new RawParameterizedSqlStatement(
                sql,
                ((TenonDatabase) database).schemaName(schema),
                database.correctObjectName(name, Table.class)));
  }
}
