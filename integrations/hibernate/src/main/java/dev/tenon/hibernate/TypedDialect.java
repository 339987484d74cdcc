package dev.tenon.hibernate;

import jakarta.persistence.TemporalType;
import java.sql.DatabaseMetaData;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.TimeZone;
import java.util.UUID;
import org.hibernate.boot.model.TypeContributions;
import org.hibernate.dialect.DatabaseVersion;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.NationalizationSupport;
import org.hibernate.dialect.TimeZoneSupport;
import org.hibernate.dialect.aggregate.AggregateSupport;
import org.hibernate.engine.jdbc.dialect.spi.DialectResolutionInfo;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.sql.ast.spi.SqlAppender;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.DateTimeUtils;
import org.hibernate.type.descriptor.jdbc.BlobJdbcType;
import org.hibernate.type.descriptor.jdbc.ClobJdbcType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.hibernate.type.descriptor.jdbc.JsonArrayJdbcTypeConstructor;
import org.hibernate.type.descriptor.jdbc.JsonJdbcType;
import org.hibernate.type.descriptor.jdbc.TimestampUtcAsOffsetDateTimeJdbcType;
import org.hibernate.type.descriptor.jdbc.UUIDJdbcType;
import org.hibernate.type.descriptor.jdbc.spi.JdbcTypeRegistry;
import org.hibernate.type.descriptor.sql.internal.CapacityDependentDdlType;
import org.hibernate.type.descriptor.sql.internal.DdlTypeImpl;
import org.hibernate.type.descriptor.sql.spi.DdlTypeRegistry;

/** The part of the dialect that maps Hibernate's types to Tenon's. */
abstract class TypedDialect extends Dialect {
  /** Tenon sets no bound of its own, so this is the largest that Hibernate takes for one. */
  private static final int LONGEST = Integer.MAX_VALUE - 1;

  TypedDialect() {
    super(DatabaseVersion.make(0, 1));
  }

  TypedDialect(DialectResolutionInfo info) {
    super(info);
  }

  @Override
  protected String columnType(int code) {
    return switch (code) {
      case SqlTypes.TINYINT -> "smallint";
      case SqlTypes.FLOAT -> "double precision";
      case SqlTypes.NCHAR -> "char($l)";
      case SqlTypes.NVARCHAR -> "varchar($l)";
      case SqlTypes.CLOB, SqlTypes.NCLOB -> "text";
      case SqlTypes.BINARY, SqlTypes.VARBINARY, SqlTypes.BLOB -> "varbinary";
      case SqlTypes.TIME_WITH_TIMEZONE -> "time($p)";
      case SqlTypes.TIMESTAMP_UTC -> "timestamp($p) with time zone";
      default -> super.columnType(code);
    };
  }

  @Override
  protected String castType(int code) {
    return switch (code) {
      case SqlTypes.CHAR, SqlTypes.NCHAR, SqlTypes.VARCHAR, SqlTypes.NVARCHAR -> "varchar";
      default -> super.castType(code);
    };
  }

  @Override
  protected void registerColumnTypes(TypeContributions types, ServiceRegistry services) {
    super.registerColumnTypes(types, services);
    DdlTypeRegistry registry = types.getTypeConfiguration().getDdlTypeRegistry();
    registry.addDescriptor(
        CapacityDependentDdlType.builder(SqlTypes.FLOAT, columnType(SqlTypes.FLOAT), this)
            .withTypeCapacity(getFloatPrecision(), "real")
            .build());
    registry.addDescriptor(new DdlTypeImpl(SqlTypes.UUID, "uuid", this));
    registry.addDescriptor(new DdlTypeImpl(SqlTypes.JSON, "json", this));
  }

  @Override
  public void contributeTypes(TypeContributions types, ServiceRegistry services) {
    super.contributeTypes(types, services);
    JdbcTypeRegistry registry = types.getTypeConfiguration().getJdbcTypeRegistry();
    registry.addDescriptor(UUIDJdbcType.INSTANCE);
    registry.addDescriptor(TimestampUtcAsOffsetDateTimeJdbcType.INSTANCE);
    registry.addDescriptor(SqlTypes.CLOB, ClobJdbcType.STRING_BINDING);
    registry.addDescriptor(SqlTypes.NCLOB, ClobJdbcType.STRING_BINDING);
    registry.addDescriptor(SqlTypes.BLOB, BlobJdbcType.PRIMITIVE_ARRAY_BINDING);
    registry.addDescriptor(JsonJdbcType.INSTANCE);
    registry.addTypeConstructor(JsonArrayJdbcTypeConstructor.INSTANCE);
  }

  @Override
  public JdbcType resolveSqlTypeDescriptor(
      String name, int code, int precision, int scale, JdbcTypeRegistry registry) {
    if (code == SqlTypes.OTHER && name.equalsIgnoreCase("uuid")) {
      return registry.getDescriptor(SqlTypes.UUID);
    }
    if (name.equalsIgnoreCase("json")) {
      return registry.getDescriptor(SqlTypes.JSON);
    }
    return super.resolveSqlTypeDescriptor(name, code, precision, scale, registry);
  }

  @Override
  public boolean equivalentTypes(int one, int other) {
    return super.equivalentTypes(stored(one), stored(other));
  }

  /** The type that a column of the given one is reported to have. */
  private static int stored(int code) {
    return switch (code) {
      case SqlTypes.CLOB, SqlTypes.NCLOB -> SqlTypes.VARCHAR;
      case SqlTypes.BLOB, SqlTypes.BINARY -> SqlTypes.VARBINARY;
      case SqlTypes.TIMESTAMP_UTC -> SqlTypes.TIMESTAMP_WITH_TIMEZONE;
      case SqlTypes.TIME_UTC, SqlTypes.TIME_WITH_TIMEZONE -> SqlTypes.TIME;
      case SqlTypes.JSON_ARRAY -> SqlTypes.JSON;
      default -> code;
    };
  }

  @Override
  public int getPreferredSqlTypeCodeForArray() {
    return SqlTypes.JSON_ARRAY;
  }

  @Override
  public AggregateSupport getAggregateSupport() {
    return new JsonEmbeddables();
  }

  @Override
  public TimeZoneSupport getTimeZoneSupport() {
    return TimeZoneSupport.NORMALIZE;
  }

  @Override
  public NationalizationSupport getNationalizationSupport() {
    return NationalizationSupport.IMPLICIT;
  }

  @Override
  public int getMaxVarcharLength() {
    return LONGEST;
  }

  @Override
  public int getMaxVarbinaryLength() {
    return LONGEST;
  }

  @Override
  public boolean stripsTrailingSpacesFromChar() {
    return true;
  }

  @Override
  public boolean supportsJdbcConnectionLobCreation(DatabaseMetaData metadata) {
    return false;
  }

  @Override
  public boolean useConnectionToCreateLob() {
    return false;
  }

  @Override
  public boolean supportsLobValueChangePropagation() {
    return false;
  }

  @Override
  public void appendBooleanValueString(SqlAppender sql, boolean value) {
    sql.appendSql(value);
  }

  @Override
  public boolean supportsTemporalLiteralOffset() {
    return true;
  }

  @Override
  public void appendDateTimeLiteral(
      SqlAppender sql,
      TemporalAccessor value,
      @SuppressWarnings("deprecation") TemporalType type,
      TimeZone zone) {
    switch (type) {
      case DATE -> {
        sql.appendSql("date '");
        DateTimeUtils.appendAsDate(sql, value);
      }
      case TIME -> {
        sql.appendSql("time '");
        DateTimeUtils.appendAsLocalTime(sql, value);
      }
      case TIMESTAMP -> {
        boolean instant = value.isSupported(ChronoField.INSTANT_SECONDS);
        sql.appendSql(instant ? "timestamp with time zone '" : "timestamp '");
        DateTimeUtils.appendAsTimestampWithMicros(sql, value, instant, zone);
      }
    }
    sql.appendSql('\'');
  }

  @Override
  public void appendUUIDLiteral(SqlAppender sql, UUID value) {
    sql.appendSql("cast('" + value + "' as uuid)");
  }
}
