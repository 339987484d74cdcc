package dev.tenon.spark;

import java.sql.SQLException;
import java.sql.Types;
import java.util.Map;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.execution.datasources.jdbc.JDBCOptions;
import org.apache.spark.sql.jdbc.JdbcDialect;
import org.apache.spark.sql.jdbc.JdbcSQLQueryBuilder;
import org.apache.spark.sql.jdbc.JdbcType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import scala.Option;

/** Tenon's types in Spark's terms, and the work that Spark may push down to it. */
public final class TenonDialect extends JdbcDialect {
  private static final long serialVersionUID = 1L;

  private static final String UNDEFINED_TABLE = "42P01";
  private static final String SYNTAX_ERROR = "42601";

  /** Those for which Spark's own choice is no type of Tenon's, or loses something. */
  private static final Map<DataType, JdbcType> TYPES =
      Map.of(
          DataTypes.BinaryType, new JdbcType("VARBINARY", Types.VARBINARY),
          DataTypes.BooleanType, new JdbcType("BOOLEAN", Types.BOOLEAN),
          DataTypes.ByteType, new JdbcType("SMALLINT", Types.SMALLINT),
          DataTypes.ShortType, new JdbcType("SMALLINT", Types.SMALLINT),
          DataTypes.StringType, new JdbcType("VARCHAR", Types.VARCHAR),
          DataTypes.TimestampType, new JdbcType("TIMESTAMPTZ", Types.TIMESTAMP));

  @Override
  public boolean canHandle(String url) {
    return url.startsWith("jdbc:tenon:");
  }

  @Override
  public Option<DataType> getCatalystType(
      int sqlType, String typeName, int size, MetadataBuilder metadata) {
    return switch (sqlType) {
      case Types.OTHER -> Option.apply(DataTypes.StringType);
      case Types.REAL -> Option.apply(DataTypes.FloatType);
      case Types.SMALLINT -> Option.apply(DataTypes.ShortType);
      case Types.TIMESTAMP_WITH_TIMEZONE -> Option.apply(DataTypes.TimestampType);
      default -> Option.empty();
    };
  }

  @Override
  public Option<JdbcType> getJDBCType(DataType type) {
    return Option.apply(TYPES.get(type));
  }

  @Override
  public String quoteIdentifier(String name) {
    return Pushdown.quoted(name);
  }

  @Override
  public Option<String> compileExpression(Expression expression) {
    // Alone in GROUP BY or ORDER BY, a number would be read as a position.
    boolean isConstant = expression instanceof Literal<?> && !(expression instanceof Predicate);
    return Option.apply(isConstant ? null : Pushdown.sql(expression).orElse(null));
  }

  @Override
  public JdbcSQLQueryBuilder getJdbcSQLQueryBuilder(JDBCOptions options) {
    return new JdbcSQLQueryBuilder(this, SparkColumns.convert(this, options));
  }

  @Override
  public boolean supportsLimit() {
    return true;
  }

  @Override
  public boolean supportsOffset() {
    return true;
  }

  @Override
  public Option<Object> isCascadingTruncateTable() {
    return Option.apply(false);
  }

  @Override
  public boolean isObjectNotFoundException(SQLException failure) {
    return UNDEFINED_TABLE.equals(failure.getSQLState());
  }

  @Override
  public boolean isSyntaxErrorBestEffort(SQLException failure) {
    return SYNTAX_ERROR.equals(failure.getSQLState());
  }
}
