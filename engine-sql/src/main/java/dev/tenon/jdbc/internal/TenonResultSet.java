package dev.tenon.jdbc.internal;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.session.Result;
import java.math.BigDecimal;
import java.sql.Date;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A forward-only cursor over rows that the engine may still be producing. */
public final class TenonResultSet extends StreamGetters {
  private final @Nullable Owner statement;
  private final Result result;
  private final List<Column> columns;
  private final ColumnsMetaData metaData;
  private final long maxRows;
  private final Map<String, Integer> positions = new HashMap<>();
  private @Nullable RowBuffer batch;
  private int row;
  private long rowsRead;
  private int fetchSize;
  private boolean exhausted;
  private boolean wasNull;
  private volatile boolean closed;

  /** The statement that a result belongs to. */
  public interface Owner extends Statement {
    @Override
    boolean isClosed();

    /** Told when the application closes the result. */
    void resultClosed();
  }

  public TenonResultSet(
      @Nullable Owner statement, Result result, ColumnsMetaData metaData, long maxRows) {
    this.metaData = metaData;
    this.statement = statement;
    this.result = result;
    this.columns = result.columns();
    this.maxRows = maxRows == 0 ? Long.MAX_VALUE : maxRows;
  }

  /** Rows that the driver made itself. */
  public static ResultSet of(
      List<Column> columns, List<? extends List<? extends @Nullable Object>> rows) {
    return new TenonResultSet(
        null,
        Result.of(columns, RowBuffer.of(Column.types(columns), rows)),
        new ColumnsMetaData(columns, index -> false),
        0);
  }

  @Override
  public boolean next() throws SQLException {
    checkOpen();
    if (exhausted) {
      return false;
    }
    if (rowsRead == maxRows) {
      batch = null;
      result.close();
    } else if (batch == null || ++row == batch.size()) {
      batch = null;
      row = 0;
      try {
        batch = result.next();
      } catch (TenonException failure) {
        throw SqlErrors.of(failure, result);
      }
    }
    exhausted = batch == null;
    rowsRead += exhausted ? 0 : 1;
    return !exhausted;
  }

  /** The vector that holds a column of the current row; notes whether the value is NULL. */
  private Vector vector(int position) throws SQLException {
    checkOpen();
    int index = SqlErrors.index("column", position, columns.size());
    if (batch == null) {
      throw SqlErrors.of(
          SqlState.INVALID_CURSOR_STATE,
          exhausted
              ? "the result has no more rows"
              : "the result is not on a row; call next first");
    }
    Vector vector = batch.column(index);
    wasNull = vector.isNull(row);
    return vector;
  }

  @Override
  public <T> @Nullable T getObject(int position, @Nullable Class<T> type) throws SQLException {
    if (type == null) {
      throw SqlErrors.of(SqlState.INVALID_PARAMETER, "the class to read a value as is null");
    }
    Object value = Values.get(vector(position), row);
    return value == null
        ? null
        : Conversions.to(value, com.google.common.primitives.Primitives.wrap(type));
  }

  @Override
  public @Nullable Object getObject(int position) throws SQLException {
    return getObject(position, Object.class);
  }

  @Override
  public long getLong(int position) throws SQLException {
    Vector vector = vector(position);
    if (wasNull) {
      return 0;
    }
    return vector.type().isInteger()
        ? vector.values()[row]
        : requireNonNull(getObject(position, Long.class));
  }

  @Override
  public boolean getBoolean(int position) throws SQLException {
    Boolean value = getObject(position, Boolean.class);
    return value != null && value;
  }

  @Override
  public byte getByte(int position) throws SQLException {
    Byte value = getObject(position, Byte.class);
    return value == null ? 0 : value;
  }

  @Override
  public short getShort(int position) throws SQLException {
    Short value = getObject(position, Short.class);
    return value == null ? 0 : value;
  }

  @Override
  public int getInt(int position) throws SQLException {
    Vector vector = vector(position);
    if (!wasNull && vector.type().kind() == TypeKind.INTEGER) {
      return (int) vector.values()[row];
    }
    Integer value = getObject(position, Integer.class);
    return value == null ? 0 : value;
  }

  @Override
  public float getFloat(int position) throws SQLException {
    Float value = getObject(position, Float.class);
    return value == null ? 0 : value;
  }

  @Override
  public double getDouble(int position) throws SQLException {
    Double value = getObject(position, Double.class);
    return value == null ? 0 : value;
  }

  @Override
  public @Nullable BigDecimal getBigDecimal(int position) throws SQLException {
    return getObject(position, BigDecimal.class);
  }

  @Override
  public @Nullable String getString(int position) throws SQLException {
    return getObject(position, String.class);
  }

  @Override
  public @Nullable String getNString(int position) throws SQLException {
    return getObject(position, String.class);
  }

  @Override
  public @Nullable Date getDate(int position) throws SQLException {
    return getObject(position, Date.class);
  }

  @Override
  public @Nullable Timestamp getTimestamp(int position) throws SQLException {
    return getObject(position, Timestamp.class);
  }

  @Override
  public @Nullable Time getTime(int position) throws SQLException {
    return getObject(position, Time.class);
  }

  @Override
  public @Nullable Date getDate(int position, @Nullable Calendar calendar) throws SQLException {
    return inZone(position, Date.class, calendar);
  }

  @Override
  public @Nullable Timestamp getTimestamp(int position, @Nullable Calendar calendar)
      throws SQLException {
    return inZone(position, Timestamp.class, calendar);
  }

  @Override
  public @Nullable Time getTime(int position, @Nullable Calendar calendar) throws SQLException {
    return inZone(position, Time.class, calendar);
  }

  private <T> @Nullable T inZone(int position, Class<T> type, @Nullable Calendar calendar)
      throws SQLException {
    Object value = Values.get(vector(position), row);
    return value == null
        ? null
        : Conversions.to(value, type, calendar == null ? null : calendar.getTimeZone());
  }

  @Override
  public boolean wasNull() throws SQLException {
    checkOpen();
    return wasNull;
  }

  /** The first column with exactly this label, or else the first that differs only in case. */
  @Override
  public int findColumn(String label) throws SQLException {
    checkOpen();
    Integer known = positions.get(label);
    if (known != null) {
      return known;
    }
    List<String> labels = Lists.transform(columns, Column::name);
    int index =
        labels.contains(label)
            ? labels.indexOf(label)
            : Iterables.indexOf(labels, name -> name.equalsIgnoreCase(label));
    if (index < 0) {
      throw SqlErrors.of(
          SqlState.UNDEFINED_COLUMN,
          "the result has no column "
              + label
              + Suggestions.didYouMean(String.valueOf(label), labels));
    }
    positions.put(label, index + 1);
    return index + 1;
  }

  @Override
  public ResultSetMetaData getMetaData() throws SQLException {
    checkOpen();
    return metaData;
  }

  @Override
  public @Nullable Statement getStatement() throws SQLException {
    checkOpen();
    return statement;
  }

  @Override
  public int getRow() throws SQLException {
    checkOpen();
    return exhausted ? 0 : Ints.saturatedCast(rowsRead);
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    return getRow() == 0 && !exhausted && result.hasQueuedRows();
  }

  @Override
  public boolean isFirst() throws SQLException {
    return getRow() == 1;
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    return getRow() == 0 && rowsRead > 0;
  }

  @Override
  public int getType() throws SQLException {
    checkOpen();
    return TYPE_FORWARD_ONLY;
  }

  @Override
  public int getConcurrency() throws SQLException {
    checkOpen();
    return CONCUR_READ_ONLY;
  }

  @Override
  public int getHoldability() throws SQLException {
    checkOpen();
    return HOLD_CURSORS_OVER_COMMIT;
  }

  @Override
  public int getFetchDirection() throws SQLException {
    checkOpen();
    return FETCH_FORWARD;
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    if (direction != getFetchDirection()) {
      throw SqlErrors.unsupported("fetching other than forward");
    }
  }

  @Override
  public int getFetchSize() throws SQLException {
    checkOpen();
    return fetchSize;
  }

  @Override
  public void setFetchSize(int rows) throws SQLException {
    checkOpen();
    SqlErrors.checkNotNegative("the fetch size", rows);
    fetchSize = rows;
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return null;
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
  }

  private void checkOpen() throws SQLException {
    if (isClosed()) {
      throw SqlErrors.of(SqlState.INVALID_CURSOR_STATE, "the result is closed");
    }
  }

  @Override
  public boolean isClosed() {
    return closed || (statement != null && statement.isClosed());
  }

  /** Closes the result on its statement's behalf. */
  public void release() {
    closed = true;
    result.close();
  }

  @Override
  public void close() {
    if (!closed) {
      release();
      if (statement != null) {
        statement.resultClosed();
      }
    }
  }
}
