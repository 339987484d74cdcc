package dev.tenon.liquibase;

import liquibase.database.Database;
import liquibase.snapshot.SnapshotGenerator;
import liquibase.snapshot.jvm.SequenceSnapshotGenerator;
import liquibase.statement.SqlStatement;
import liquibase.statement.core.RawParameterizedSqlStatement;
import liquibase.structure.DatabaseObject;
import liquibase.structure.core.Schema;

/** Lets Liquibase list the sequences. */
public final class SequenceSnapshots extends SequenceSnapshotGenerator {
  @Override
  public int getPriority(Class<? extends DatabaseObject> kind, Database database) {
    return database instanceof TenonDatabase ? super.getPriority(kind, database) : PRIORITY_NONE;
  }

  @Override
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no arrays of a generic type.
  public Class<? extends SnapshotGenerator>[] replaces() {
    return new Class[] {SequenceSnapshotGenerator.class};
  }

  @Override
  protected SqlStatement getSelectSequenceStatement(Schema schema, Database database) {
    return new RawParameterizedSqlStatement(
        "SELECT sequence_name, start_value, minimum_value AS min_value, maximum_value AS max_value,"
            + " increment AS increment_by, cycle_option = 'YES' AS will_cycle, data_type AS seq_type"
            + " FROM information_schema.sequences WHERE sequence_schema = ?",
        ((TenonDatabase) database).schemaName(schema));
  }
}
