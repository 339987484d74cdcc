package dev.tenon.liquibase;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import liquibase.CatalogAndSchema;
import liquibase.database.AbstractJdbcDatabase;
import liquibase.database.DatabaseConnection;
import liquibase.database.ObjectQuotingStrategy;
import liquibase.exception.DatabaseException;
import liquibase.statement.SqlStatement;
import liquibase.statement.core.RawParameterizedSqlStatement;
import liquibase.structure.DatabaseObject;
import liquibase.structure.core.Index;
import liquibase.structure.core.Schema;
import org.jspecify.annotations.Nullable;

/** What Tenon can do, and how it spells names, as Liquibase asks. */
public final class TenonDatabase extends AbstractJdbcDatabase {
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\d_]*");

  /** Liquibase puts queries of its own tables in capitals, which would change a quoted name. */
  private static final Pattern OWN_COLUMN =
      Pattern.compile(
          "ID|AUTHOR|FILENAME|DATEEXECUTED|ORDEREXECUTED|EXECTYPE|MD5SUM|DESCRIPTION|COMMENTS|TAG"
              + "|LIQUIBASE|CONTEXTS|LABELS|DEPLOYMENT_ID|LOCKED|LOCKGRANTED|LOCKEDBY");

  /** Liquibase makes one for each connection. */
  public TenonDatabase() {
    unquotedObjectsAreUppercased = false;
    currentDateTimeFunction = "CURRENT_TIMESTAMP";
    sequenceNextValueFunction = "nextval('%s')";
    sequenceCurrentValueFunction = "currval('%s')";

    unmodifiableDataTypes.addAll(
        List.of(
            "smallint",
            "integer",
            "bigint",
            "boolean",
            "real",
            "double",
            "date",
            "uuid",
            "json",
            "varbinary"));
  }

  @Override
  public String getShortName() {
    return "tenon";
  }

  @Override
  protected String getDefaultDatabaseProductName() {
    return "Tenon";
  }

  @Override
  public int getPriority() {
    return PRIORITY_DATABASE;
  }

  @Override
  public boolean isCorrectDatabaseImplementation(DatabaseConnection connection)
      throws DatabaseException {
    return getDefaultDatabaseProductName().equals(connection.getDatabaseProductName());
  }

  @Override
  public @Nullable String getDefaultDriver(String url) {
    return url.startsWith("jdbc:tenon:") ? "dev.tenon.jdbc.TenonDriver" : null;
  }

  @Override
  public @Nullable Integer getDefaultPort() {
    return null;
  }

  @Override
  public boolean requiresUsername() {
    return false;
  }

  @Override
  public boolean requiresPassword() {
    return false;
  }

  @Override
  public boolean isSafeToRunUpdate() {
    return true;
  }

  @Override
  public boolean supportsInitiallyDeferrableColumns() {
    return false;
  }

  @Override
  public boolean supportsTablespaces() {
    return false;
  }

  @Override
  public boolean supportsCatalogInObjectName(Class<? extends DatabaseObject> kind) {
    return false;
  }

  @Override
  public boolean supportsDropTableCascadeConstraints() {
    return true;
  }

  @Override
  public boolean supportsCreateIfNotExists(Class<? extends DatabaseObject> kind) {
    return true;
  }

  @Override
  public int getMaxFractionalDigitsForTimestamp() {
    return 6;
  }

  @Override
  protected SqlStatement getConnectionSchemaNameCallStatement() {
    return new RawParameterizedSqlStatement("SELECT current_schema");
  }

  @Override
  public Set<String> getSystemViews() {
    return Set.of();
  }

  @Override
  public CatalogAndSchema.CatalogAndSchemaCase getSchemaAndCatalogCase() {
    return CatalogAndSchema.CatalogAndSchemaCase.LOWER_CASE;
  }

  /** A plain name means the same in any case, as it does in the application's own SQL. */
  @Override
  public @Nullable String correctObjectName(
      @Nullable String name, Class<? extends DatabaseObject> kind) {
    boolean folds =
        name != null
            && quotingStrategy != ObjectQuotingStrategy.QUOTE_ALL_OBJECTS
            && PLAIN_NAME.matcher(name).matches();
    return folds ? requireNonNull(name).toLowerCase(Locale.ROOT) : name;
  }

  /** Other names are all quoted, so that no list of reserved words need be kept here. */
  @Override
  public @Nullable String escapeObjectName(
      @Nullable String name, Class<? extends DatabaseObject> kind) {
    if (name == null
        || (quotingStrategy != ObjectQuotingStrategy.QUOTE_ALL_OBJECTS
            && OWN_COLUMN.matcher(name).matches())) {
      return name;
    }
    return quoteObject(correctObjectName(name.trim(), kind), kind);
  }

  @Override
  public String getDatabaseChangeLogTableName() {
    return super.getDatabaseChangeLogTableName().toLowerCase(Locale.ROOT);
  }

  @Override
  public String getDatabaseChangeLogLockTableName() {
    return super.getDatabaseChangeLogLockTableName().toLowerCase(Locale.ROOT);
  }

  /** An index is always in the schema of its table. */
  @Override
  public String escapeIndexName(String catalog, String schema, String name) {
    return requireNonNull(escapeObjectName(name, Index.class));
  }

  @Override
  public String getAutoIncrementClause(
      @Nullable BigInteger start,
      @Nullable BigInteger step,
      @Nullable String generation,
      @Nullable Boolean onNull) {
    return "GENERATED "
        + Objects.requireNonNullElse(generation, "BY DEFAULT")
        + " AS IDENTITY (START WITH "
        + Objects.requireNonNullElse(start, BigInteger.ONE)
        + " INCREMENT BY "
        + Objects.requireNonNullElse(step, BigInteger.ONE)
        + ")";
  }

  String schemaName(@Nullable Schema schema) {
    return schema == null || schema.getName() == null ? getDefaultSchemaName() : schema.getName();
  }
}
