package dev.tenon.sql.typing;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlCollectionTypeNameSpec;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlTypeNameSpec;
import org.apache.calcite.sql.SqlUserDefinedTypeNameSpec;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/** Maps between Tenon's types and Calcite's. */
public final class Types {
  public static final int TIMESTAMP_DIGITS = Column.ALL_SECOND_DIGITS;

  /** The names that the grammar does not know as keywords, or that a dump may put in quotes. */
  private static final ImmutableMap<String, DataType> ALIASES =
      ImmutableMap.<String, DataType>builder()
          .put("interval", DataType.INTERVAL)
          .put("interval with fields", DataType.INTERVAL)
          .put("bytea", DataType.VARBINARY)
          .put("blob", DataType.VARBINARY)
          .put("string", DataType.VARCHAR)
          .put("clob", DataType.VARCHAR)
          .put("nvarchar", DataType.VARCHAR)
          .put("long", DataType.BIGINT)
          .put("text", DataType.VARCHAR)
          .put("date", DataType.DATE)
          .put("uuid", DataType.UUID)
          .put("json", DataType.JSON)
          .put("jsonb", DataType.JSON)
          .put("bpchar", DataType.VARCHAR)
          .put("regclass", DataType.VARCHAR)
          .put("hugeint", DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0))
          .buildOrThrow();

  /** PostgreSQL has these, so they are refused rather than taken for slips. */
  private static final ImmutableSet<String> LACKING =
      ImmutableSet.of("xml", "money", "timetz", "bit", "inet", "cidr", "tsvector");

  private Types() {}

  /** A type as a CAST names it. */
  public static SqlDataTypeSpec toSpec(DataType type, SqlParserPos at) {
    SqlTypeNameSpec name =
        switch (type.kind()) {
          case INTERVAL -> new SqlUserDefinedTypeNameSpec("interval", at);
          case JSON -> new SqlUserDefinedTypeNameSpec("json", at);
          case TIMESTAMPTZ -> new SqlBasicTypeNameSpec(SqlTypeName.TIMESTAMP_TZ, at);
          case DECIMAL ->
              new SqlBasicTypeNameSpec(SqlTypeName.DECIMAL, type.precision(), type.scale(), at);
          default -> new SqlBasicTypeNameSpec(SqlTypeName.valueOf(type.kind().name()), at);
        };
    return new SqlDataTypeSpec(name, at);
  }

  /** Whether Calcite's literals can hold a type's values. Others are kept as casts from text. */
  public static boolean hasLiterals(DataType type) {
    return type.kind().compareTo(TypeKind.TIMESTAMP) <= 0;
  }

  /** The type of a bare NULL is VARCHAR, as in PostgreSQL. */
  public static DataType toDataType(RelDataType type) {
    DataType mapped = find(type);
    if (mapped == null) {
      throw TenonException.unsupported("the type " + type.getSqlTypeName().getSpaceName());
    }
    return mapped;
  }

  public static @Nullable DataType find(RelDataType type) {
    SqlTypeName name = type.getSqlTypeName();
    if (SqlTypeName.INTERVAL_TYPES.contains(name)) {
      return DataType.INTERVAL;
    }
    return find(name, type.getPrecision(), type.getScale());
  }

  private static @Nullable DataType find(SqlTypeName name, int precision, int scale) {
    return switch (name) {
      case BOOLEAN -> DataType.BOOLEAN;
      case TINYINT, SMALLINT -> DataType.SMALLINT;
      case INTEGER -> DataType.INTEGER;
      case BIGINT -> DataType.BIGINT;
      case DECIMAL ->
          precision < 0
              ? DataType.BARE_DECIMAL
              : DataType.decimal(precision, scale == RelDataType.SCALE_NOT_SPECIFIED ? 0 : scale);
      case REAL -> DataType.REAL;
      case FLOAT, DOUBLE -> DataType.DOUBLE;
      case CHAR -> DataType.character(precision < 0 ? 1 : precision);
      case VARCHAR -> DataType.varchar(Math.max(precision, DataType.UNBOUNDED));
      case NULL -> DataType.VARCHAR;
      case DATE -> DataType.DATE;
      case TIMESTAMP -> DataType.TIMESTAMP;
      case TIME -> DataType.TIME;
      case TIMESTAMP_TZ, TIMESTAMP_WITH_LOCAL_TIME_ZONE -> DataType.TIMESTAMPTZ;
      case BINARY, VARBINARY -> DataType.VARBINARY;
      case UUID -> DataType.UUID;
      case VARIANT -> DataType.JSON;
      default -> null;
    };
  }

  /** The type that a CAST or a column definition names. */
  public static DataType resolve(SqlDataTypeSpec spec) {
    String name = spec.getTypeName().toString();
    if (spec.getTypeNameSpec() instanceof SqlCollectionTypeNameSpec) {
      throw Errors.unsupported(spec, "an array, other than a list for ANY, ALL or unnest,");
    } else if (spec.getTypeNameSpec() instanceof SqlUserDefinedTypeNameSpec) {
      if (ALIASES.containsKey(name)) {
        return ALIASES.get(name);
      } else if (LACKING.contains(name)) {
        throw Errors.unsupported(spec, "the type " + name);
      }
      List<String> known = Stream.of(TypeKind.values()).map(TypeKind::name).toList();
      throw Errors.at(
          spec,
          SqlState.UNDEFINED_OBJECT,
          "type " + name + " does not exist" + Suggestions.didYouMean(name, known));
    }
    if (spec.getTypeNameSpec() instanceof SqlBasicTypeNameSpec basic) {
      SqlTypeName typeName = requireNonNull(SqlTypeName.get(name));
      DataType type =
          Errors.locate(
                  spec,
                  () -> Optional.ofNullable(find(typeName, basic.getPrecision(), basic.getScale())))
              .orElse(null);
      if (type != null && type.isCharacter() && basic.getPrecision() == 0) {
        throw Errors.at(spec, SqlState.INVALID_PARAMETER, name + " needs a length of at least 1");
      } else if (type != null) {
        return type;
      }
    }
    throw Errors.unsupported(spec, "the type " + name.replace('_', ' '));
  }

  /** The number in a type's brackets, or a negative one if it has none. */
  public static int precision(SqlDataTypeSpec spec) {
    return spec.getTypeNameSpec() instanceof SqlBasicTypeNameSpec basic ? basic.getPrecision() : -1;
  }

  /** The digits of a second that a type keeps. More than there are mean all. */
  public static int secondDigits(SqlDataTypeSpec spec) {
    return resolve(spec).hasSeconds() && precision(spec) >= 0
        ? Math.min(precision(spec), Column.ALL_SECOND_DIGITS)
        : Column.ALL_SECOND_DIGITS;
  }

  /** The column that a definition names. */
  public static Column column(String name, SqlDataTypeSpec spec, boolean nullable) {
    return new Column(name, resolve(spec), nullable, secondDigits(spec));
  }

  public static RelDataType toRelType(RelDataTypeFactory factory, DataType type, boolean nullable) {
    RelDataType mapped =
        switch (type.kind()) {
          case DECIMAL ->
              factory.createSqlType(SqlTypeName.DECIMAL, type.precision(), type.scale());
          case CHAR -> factory.createSqlType(SqlTypeName.CHAR, type.precision());
          case VARCHAR ->
              type.precision() == DataType.UNBOUNDED
                  ? factory.createSqlType(SqlTypeName.VARCHAR)
                  : factory.createSqlType(SqlTypeName.VARCHAR, type.precision());
          case JSON -> factory.createSqlType(SqlTypeName.VARIANT);
          case INTERVAL -> interval(factory, TimeUnit.DAY, TimeUnit.SECOND);
          case TIMESTAMPTZ -> factory.createSqlType(SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE);
          default -> factory.createSqlType(SqlTypeName.valueOf(type.kind().name()));
        };
    return factory.createTypeWithNullability(mapped, nullable);
  }

  public static RelDataType toRowType(RelDataTypeFactory factory, List<Column> columns) {
    RelDataTypeFactory.Builder row = factory.builder();
    columns.forEach(each -> row.add(each.name(), toRelType(factory, each.type(), each.nullable())));
    return row.build();
  }

  private static RelDataType interval(RelDataTypeFactory factory, TimeUnit from, TimeUnit to) {
    return factory.createSqlIntervalType(new SqlIntervalQualifier(from, to, SqlParserPos.ZERO));
  }

  /** Whether values of the two types can be compared, or share a column. */
  public static boolean areAlike(DataType left, DataType right) {
    return left.kind() == right.kind()
        || (left.isCharacter() && right.isCharacter())
        || (Casts.isNumber(left) && Casts.isNumber(right))
        || (Casts.isDateOrTimestamp(left) && Casts.isDateOrTimestamp(right));
  }
}
