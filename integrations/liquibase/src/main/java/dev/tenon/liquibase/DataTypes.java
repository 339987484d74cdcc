package dev.tenon.liquibase;

import liquibase.database.Database;
import liquibase.datatype.DatabaseDataType;
import liquibase.datatype.LiquibaseDataType;
import liquibase.datatype.core.BlobType;
import liquibase.datatype.core.FloatType;
import liquibase.datatype.core.MediumIntType;
import liquibase.datatype.core.NCharType;
import liquibase.datatype.core.NumberType;
import liquibase.datatype.core.TimestampType;
import liquibase.datatype.core.UUIDType;
import liquibase.datatype.core.XMLType;
import org.jspecify.annotations.Nullable;

/** Liquibase's types whose default spelling Tenon lacks, or would take for another type. */
public final class DataTypes {
  private DataTypes() {}

  private static boolean wasWrittenWith(LiquibaseDataType type, String pattern) {
    return String.valueOf(type.getRawDefinition()).matches("(?is).*(" + pattern + ").*");
  }

  /** Not CHAR(36). */
  public static final class Uuid extends UUIDType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("UUID");
    }

    @Override
    protected @Nullable String otherToSql(@Nullable Object value, Database database) {
      return value == null ? null : "'" + database.escapeStringForDatabase(value.toString()) + "'";
    }
  }

  /** Keeps its time zone. */
  public static final class Timestamp extends TimestampType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType(
          wasWrittenWith(this, "timestamptz|with.time.?zone") ? "TIMESTAMPTZ" : "TIMESTAMP",
          getParameters());
    }
  }

  /** Not NUMBER. */
  public static final class Numeric extends NumberType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("DECIMAL", getParameters());
    }
  }

  /** REAL stays single. */
  public static final class Real extends FloatType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return wasWrittenWith(this, "real")
          ? new DatabaseDataType("REAL")
          : super.toDatabaseDataType(database);
    }
  }

  /** The next larger integer. */
  public static final class MediumInt extends MediumIntType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("INTEGER");
    }
  }

  /** Stored as text. */
  public static final class Xml extends XMLType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("TEXT");
    }
  }

  /** Has no length. */
  public static final class Bytes extends BlobType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("VARBINARY");
    }
  }

  /** All text is Unicode. */
  public static final class NationalChar extends NCharType {
    @Override
    public int getPriority() {
      return PRIORITY_DATABASE;
    }

    @Override
    public boolean supports(Database database) {
      return database instanceof TenonDatabase;
    }

    @Override
    public DatabaseDataType toDatabaseDataType(Database database) {
      return new DatabaseDataType("CHAR", getParameters());
    }
  }
}
