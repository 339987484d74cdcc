package dev.tenon.jdbc.internal;

import dev.tenon.core.type.Column;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;

/** Describes the columns of a result. */
public final class ColumnsMetaData extends SelfWrapper implements ResultSetMetaData {
  private final List<Column> columns;
  private final Identities identities;

  /** Tells which columns, counted from 0, are a table's identity column. */
  public interface Identities {
    boolean includes(int index) throws SQLException;
  }

  public ColumnsMetaData(List<Column> columns, Identities identities) {
    this.columns = columns;
    this.identities = identities;
  }

  private Column column(int position) throws SQLException {
    return columns.get(SqlErrors.index("column", position, columns.size()));
  }

  private JdbcType type(int position) throws SQLException {
    return JdbcType.of(column(position).type());
  }

  @Override
  public int getColumnCount() {
    return columns.size();
  }

  @Override
  public boolean isAutoIncrement(int position) throws SQLException {
    return column(position).type().isInteger() && identities.includes(position - 1);
  }

  @Override
  public boolean isCaseSensitive(int position) throws SQLException {
    return column(position).type().isCharacter();
  }

  @Override
  public boolean isSearchable(int position) throws SQLException {
    type(position);
    return true;
  }

  @Override
  public boolean isCurrency(int position) throws SQLException {
    type(position);
    return false;
  }

  @Override
  public int isNullable(int position) throws SQLException {
    return column(position).nullable() ? columnNullable : columnNoNulls;
  }

  @Override
  public boolean isSigned(int position) throws SQLException {
    return type(position).isNumber();
  }

  @Override
  public int getColumnDisplaySize(int position) throws SQLException {
    return type(position).displaySize();
  }

  @Override
  public String getColumnLabel(int position) throws SQLException {
    return column(position).name();
  }

  @Override
  public String getColumnName(int position) throws SQLException {
    return column(position).name();
  }

  @Override
  public String getSchemaName(int position) throws SQLException {
    type(position);
    return "";
  }

  @Override
  public int getPrecision(int position) throws SQLException {
    return type(position).precision();
  }

  @Override
  public int getScale(int position) throws SQLException {
    return type(position).scale();
  }

  @Override
  public String getTableName(int position) throws SQLException {
    type(position);
    return "";
  }

  @Override
  public String getCatalogName(int position) throws SQLException {
    type(position);
    return "";
  }

  @Override
  public int getColumnType(int position) throws SQLException {
    return type(position).code();
  }

  @Override
  public String getColumnTypeName(int position) throws SQLException {
    return type(position).name();
  }

  @Override
  public boolean isReadOnly(int position) throws SQLException {
    type(position);
    return true;
  }

  @Override
  public boolean isWritable(int position) throws SQLException {
    type(position);
    return false;
  }

  @Override
  public boolean isDefinitelyWritable(int position) throws SQLException {
    type(position);
    return false;
  }

  @Override
  public String getColumnClassName(int position) throws SQLException {
    return type(position).javaClass().getName();
  }
}
