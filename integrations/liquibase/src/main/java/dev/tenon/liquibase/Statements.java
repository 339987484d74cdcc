package dev.tenon.liquibase;

import java.util.List;
import java.util.Locale;
import liquibase.database.Database;
import liquibase.datatype.DataTypeFactory;
import liquibase.exception.ValidationErrors;
import liquibase.sql.Sql;
import liquibase.sql.UnparsedSql;
import liquibase.sqlgenerator.SqlGeneratorChain;
import liquibase.sqlgenerator.core.AbstractSqlGenerator;
import liquibase.statement.SqlStatement;
import liquibase.statement.core.AddAutoIncrementStatement;
import liquibase.statement.core.DropDefaultValueStatement;
import liquibase.statement.core.DropIndexStatement;
import liquibase.statement.core.ModifyDataTypeStatement;
import liquibase.statement.core.RenameTableStatement;
import liquibase.statement.core.RenameViewStatement;
import liquibase.statement.core.SetColumnRemarksStatement;
import liquibase.statement.core.SetTableRemarksStatement;
import liquibase.structure.core.Table;
import liquibase.structure.core.View;
import org.jspecify.annotations.Nullable;

/** Writes the statements for which Liquibase has no SQL, or none that Tenon takes. */
public final class Statements {
  private Statements() {}

  private static List<String> comment(String subject, @Nullable String text) {
    return List.of(
        "COMMENT ON "
            + subject
            + " IS "
            + (text == null ? "NULL" : "'" + text.replace("'", "''") + "'"));
  }

  private static String alterColumn(Database database, String schema, String table, String column) {
    return "ALTER TABLE "
        + database.escapeTableName(null, schema, table)
        + " ALTER COLUMN "
        + column(database, column);
  }

  private static String column(Database database, String name) {
    return database.escapeColumnName(null, null, null, name);
  }

  /** Liquibase reads the type argument to learn which statement a generator is for. */
  abstract static class Generator<S extends SqlStatement> extends AbstractSqlGenerator<S> {
    abstract List<String> write(S statement, Database database);

    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(S statement, Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public ValidationErrors validate(S statement, Database database, SqlGeneratorChain<S> others) {
      return others.validate(statement, database);
    }

    @Override
    public Sql[] generateSql(S statement, Database database, SqlGeneratorChain<S> others) {
      return write(statement, database).stream().map(UnparsedSql::new).toArray(Sql[]::new);
    }
  }

  /** Makes a column an identity. */
  public static final class AddAutoIncrement extends Generator<AddAutoIncrementStatement> {
    @Override
    List<String> write(AddAutoIncrementStatement s, Database database) {
      String alter = alterColumn(database, s.getSchemaName(), s.getTableName(), s.getColumnName());
      String identity =
          database.getAutoIncrementClause(
              s.getStartWith(), s.getIncrementBy(), s.getGenerationType(), s.getDefaultOnNull());
      return List.of(alter + " SET NOT NULL", alter + " ADD " + identity);
    }
  }

  /** Leaves no DEFAULT NULL behind. */
  public static final class DropDefaultValue extends Generator<DropDefaultValueStatement> {
    @Override
    List<String> write(DropDefaultValueStatement s, Database database) {
      return List.of(
          alterColumn(database, s.getSchemaName(), s.getTableName(), s.getColumnName())
              + " DROP DEFAULT");
    }
  }

  /** Names the index's schema. */
  public static final class DropIndex extends Generator<DropIndexStatement> {
    @Override
    List<String> write(DropIndexStatement s, Database database) {
      return List.of(
          "DROP INDEX " + database.escapeTableName(null, s.getTableSchemaName(), s.getIndexName()));
    }
  }

  /** Casts the values, except to text, where a cast would cut what is too long. */
  public static final class ModifyDataType extends Generator<ModifyDataTypeStatement> {
    @Override
    List<String> write(ModifyDataTypeStatement s, Database database) {
      String type =
          DataTypeFactory.getInstance()
              .fromDescription(s.getNewDataType(), database)
              .toDatabaseDataType(database)
              .toSql();
      String using =
          type.toUpperCase(Locale.ROOT).contains("CHAR")
              ? ""
              : " USING CAST(" + column(database, s.getColumnName()) + " AS " + type + ")";
      return List.of(
          alterColumn(database, s.getSchemaName(), s.getTableName(), s.getColumnName())
              + " TYPE "
              + type
              + using);
    }
  }

  /** Renames a table. */
  public static final class RenameTable extends Generator<RenameTableStatement> {
    @Override
    List<String> write(RenameTableStatement s, Database database) {
      return List.of(
          "ALTER TABLE "
              + database.escapeTableName(null, s.getSchemaName(), s.getOldTableName())
              + " RENAME TO "
              + database.escapeObjectName(s.getNewTableName(), Table.class));
    }
  }

  /** Renames a view. */
  public static final class RenameView extends Generator<RenameViewStatement> {
    @Override
    List<String> write(RenameViewStatement s, Database database) {
      return List.of(
          "ALTER VIEW "
              + database.escapeViewName(null, s.getSchemaName(), s.getOldViewName())
              + " RENAME TO "
              + database.escapeObjectName(s.getNewViewName(), View.class));
    }
  }

  /** Comments on a column. */
  public static final class SetColumnRemarks extends Generator<SetColumnRemarksStatement> {
    @Override
    List<String> write(SetColumnRemarksStatement s, Database database) {
      String table = database.escapeTableName(null, s.getSchemaName(), s.getTableName());
      return comment("COLUMN " + table + "." + column(database, s.getColumnName()), s.getRemarks());
    }
  }

  /** Comments on a table. */
  public static final class SetTableRemarks extends Generator<SetTableRemarksStatement> {
    @Override
    List<String> write(SetTableRemarksStatement s, Database database) {
      return comment(
          "TABLE " + database.escapeTableName(null, s.getSchemaName(), s.getTableName()),
          s.getRemarks());
    }
  }
}
