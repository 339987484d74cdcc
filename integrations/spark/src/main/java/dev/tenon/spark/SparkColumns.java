package dev.tenon.spark;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.execution.datasources.jdbc.JDBCOptions;
import org.apache.spark.sql.execution.datasources.jdbc.JdbcUtils;
import org.apache.spark.sql.jdbc.JdbcDialect;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Gives a table's columns the values that Spark reads from them, so that what is pushed down
 * compares, sorts and groups those. Spark takes a UUID, an interval and a CHAR for plain text, and
 * a TIMESTAMP or a TIME for an instant in the JVM's zone.
 */
final class SparkColumns {
  private SparkColumns() {}

  /** The options of a scan, with a query in place of the table if some column needs converting. */
  static JDBCOptions convert(JdbcDialect dialect, JDBCOptions options) {
    List<String> items = new ArrayList<>();
    boolean converts = false;
    try (Connection db = dialect.createConnectionFactory(options).apply(-1);
        PreparedStatement statement =
            db.prepareStatement(
                options.prepareQuery() + dialect.getSchemaQuery(options.tableOrQuery()));
        ResultSet empty = statement.executeQuery()) {
      ResultSetMetaData columns = empty.getMetaData();
      for (StructField field :
          JdbcUtils.getSchema(db, empty, dialect, true, options.preferTimestampNTZ(), false)
              .fields()) {
        String name = Pushdown.quoted(field.name());
        String value = asRead(name, columns.getColumnType(items.size() + 1), field.dataType());
        converts |= !value.equals(name);
        items.add(value + " AS " + name);
      }
    } catch (SQLException failure) {
      throw new IllegalStateException(
          "cannot describe " + options.tableOrQuery() + ": " + failure.getMessage(), failure);
    }
    String query =
        "(SELECT "
            + String.join(", ", items)
            + " FROM "
            + options.tableOrQuery()
            + ") AS spark_columns";
    return converts
        ? new JDBCOptions(options.url(), query, options.parameters().removed("query"))
        : options;
  }

  private static String asRead(String column, int sqlType, DataType read) {
    String zone =
        read.equals(DataTypes.TimestampType)
            ? " AT TIME ZONE " + Literals.text(ZoneId.systemDefault().getId())
            : "";
    boolean isTimestamp =
        read.equals(DataTypes.TimestampType) || read.equals(DataTypes.TimestampNTZType);
    return switch (sqlType) {
      case Types.OTHER, Types.CHAR -> "CAST(" + column + " AS VARCHAR)";
      case Types.TIMESTAMP -> column + zone;
      case Types.TIME ->
          isTimestamp
              ? "date_trunc('milliseconds', DATE '1970-01-01' + " + column + ")" + zone
              : column;
      default -> column;
    };
  }
}
