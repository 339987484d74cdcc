package dev.tenon.liquibase;

import java.util.ArrayList;
import java.util.List;
import liquibase.database.Database;
import liquibase.sql.Sql;
import liquibase.sql.UnparsedSql;
import liquibase.sqlgenerator.SqlGeneratorChain;
import liquibase.sqlgenerator.SqlGeneratorFactory;
import liquibase.sqlgenerator.core.InsertGenerator;
import liquibase.sqlgenerator.core.InsertOrUpdateGenerator;
import liquibase.statement.core.InsertOrUpdateStatement;
import liquibase.statement.core.UpdateStatement;

/** Writes loadUpdateData's rows: an UPDATE, and an INSERT that acts if that found nothing. */
public final class Upserts extends InsertOrUpdateGenerator {
  @Override
  public boolean supports(InsertOrUpdateStatement statement, Database database) {
    return database instanceof TenonDatabase;
  }

  @Override
  @SuppressWarnings("rawtypes") // As Liquibase declares it.
  public Sql[] generateSql(
      InsertOrUpdateStatement row, Database database, SqlGeneratorChain others) {
    String table = database.escapeTableName(null, row.getSchemaName(), row.getTableName());
    String where = getWhereClause(row, database);
    List<String> keys = List.of(row.getPrimaryKey().split(","));
    UpdateStatement update =
        new UpdateStatement(null, row.getSchemaName(), row.getTableName()).setWhereClause(where);
    row.getColumnValues()
        .forEach(
            (column, value) -> {
              if (!keys.contains(column) && row.getAllowColumnUpdate(column)) {
                update.addNewColumnValue(column, value);
              }
            });
    List<Sql> sql = new ArrayList<>();
    if (!update.getNewColumnValues().isEmpty()) {
      sql.addAll(List.of(SqlGeneratorFactory.getInstance().generateSql(update, database)));
    }
    if (!Boolean.TRUE.equals(row.getOnlyUpdate())) {
      String insert = new InsertGenerator().generateSql(row, database, null)[0].toSql();
      sql.add(
          new UnparsedSql(
              "MERGE INTO "
                  + table
                  + " USING (VALUES (1)) AS tenon_row (tenon_one) ON "
                  + where
                  + " WHEN NOT MATCHED THEN INSERT"
                  + insert.substring(("INSERT INTO " + table).length())));
    }
    return sql.toArray(Sql[]::new);
  }

  @Override
  protected String getRecordCheck(InsertOrUpdateStatement row, Database database, String where) {
    throw new UnsupportedOperationException("Tenon has no IF statement");
  }

  @Override
  protected String getElse(Database database) {
    throw new UnsupportedOperationException("Tenon has no IF statement");
  }
}
