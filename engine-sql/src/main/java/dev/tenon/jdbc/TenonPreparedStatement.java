package dev.tenon.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.TypeKind;
import dev.tenon.jdbc.internal.Conversions;
import dev.tenon.jdbc.internal.MarkersMetaData;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.jdbc.internal.ValueArray;
import dev.tenon.sql.session.Description;
import dev.tenon.sql.session.Request.Expectation;
import dev.tenon.sql.session.Session;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Date;
import java.sql.ParameterMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Calendar;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A statement with {@code ?} markers. Their values are fitted to their types when it runs. */
@SuppressWarnings("JavaUtilDate")
final class TenonPreparedStatement extends StreamParameters {
  private final String sql;
  private final boolean keyed;
  private final Description description;
  private final @Nullable Object[] values;
  private final BitSet given = new BitSet();
  private final List<List<@Nullable Object>> runs = new ArrayList<>();

  TenonPreparedStatement(TenonConnection connection, String text, KeyRequest wanted)
      throws SQLException {
    super(connection);
    Session session = connection.session();
    String plain = connection.nativeSQL(text);
    Optional<String> returning = SqlErrors.call(() -> wanted.returning(session, plain));
    String prepared = returning.orElse(plain);
    this.sql = prepared;
    this.keyed = returning.isPresent();
    this.description = SqlErrors.call(() -> session.describe(prepared));
    this.values = new Object[description.parameterTypes().size()];
  }

  private List<@Nullable Object> arguments() throws SQLException {
    checkOpen();
    int missing = given.nextClearBit(0);
    if (missing < values.length) {
      throw SqlErrors.of(
          SqlState.MISSING_PARAMETER, "parameter " + (missing + 1) + " has no value");
    }
    return Arrays.<@Nullable Object>asList(values.clone());
  }

  private void runOnce(Expectation expectation) throws SQLException {
    beginCall();
    run(sql, List.of(arguments()), expectation, keyed);
  }

  @Override
  void runText(String other, Expectation expectation, KeyRequest wanted) throws SQLException {
    throw textRefused();
  }

  @Override
  public void addBatch(String other) throws SQLException {
    throw textRefused();
  }

  private static SQLException textRefused() {
    return SqlErrors.of(
        SqlState.INVALID_STATEMENT,
        "a prepared statement runs only the SQL that it was prepared with");
  }

  @Override
  public ResultSet executeQuery() throws SQLException {
    runOnce(Expectation.ROWS);
    return requireNonNull(getResultSet());
  }

  @Override
  public long executeLargeUpdate() throws SQLException {
    runOnce(Expectation.COUNT);
    return getLargeUpdateCount();
  }

  @Override
  public int executeUpdate() throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate());
  }

  @Override
  public boolean execute() throws SQLException {
    runOnce(Expectation.EITHER);
    return getResultSet() != null;
  }

  @Override
  public void addBatch() throws SQLException {
    runs.add(arguments());
  }

  @Override
  public void clearBatch() throws SQLException {
    checkOpen();
    runs.clear();
  }

  /** Commits the whole batch at once, or none of it. */
  @Override
  public long[] executeLargeBatch() throws SQLException {
    beginCall();
    List<List<@Nullable Object>> batched = List.copyOf(runs);
    clearBatch();
    try {
      return batched.isEmpty()
          ? new long[0]
          : Longs.toArray(run(sql, batched, Expectation.COUNT, keyed).counts());
    } catch (SQLException failure) {
      throw batchFailure(failure, List.of());
    }
  }

  @Override
  public @Nullable ResultSetMetaData getMetaData() throws SQLException {
    checkOpen();
    return keyed || description.columns().isEmpty() ? null : describe(sql, description.columns());
  }

  @Override
  public ParameterMetaData getParameterMetaData() throws SQLException {
    checkOpen();
    return new MarkersMetaData(description.parameterTypes());
  }

  @Override
  public void clearParameters() throws SQLException {
    checkOpen();
    given.clear();
  }

  @Override
  public void setObject(int position, @Nullable Object value) throws SQLException {
    set(position, value, null, isInstant(position));
  }

  /**
   * Gives a parameter its value.
   *
   * @param calendar whose zone a moment is read in, as a clock's time; null for the JVM's
   * @param asInstant whether a moment stays an instant. As a clock's time it would be placed in
   *     time_zone, which need not be the JVM's, and would be ambiguous in autumn's repeated hour.
   */
  private void set(
      int position, @Nullable Object value, @Nullable Calendar calendar, boolean asInstant)
      throws SQLException {
    checkOpen();
    int index = SqlErrors.index("parameter", position, values.length);
    if (value instanceof Calendar moment) {
      set(position, moment.getTime(), moment, asInstant);
    } else if (!setIfStream(position, value, WHOLE)) {
      Object meant =
          asInstant
                  && value instanceof java.util.Date moment
                  && !(value instanceof Date || value instanceof Time)
              ? moment.toInstant()
              : value;
      Object list =
          meant == null
              ? null
              : ValueArray.toEngine(meant, description.parameterTypes().get(index));
      values[index] =
          meant == null || list != null
              ? list
              : Conversions.toEngine(meant, calendar == null ? null : calendar.getTimeZone());
      given.set(index);
    }
  }

  @Override
  public void setObject(int position, @Nullable Object value, int sqlType) throws SQLException {
    set(position, value, null, isInstant(position) || sqlType == Types.TIMESTAMP_WITH_TIMEZONE);
    Object given = values[position - 1];
    boolean keepsZone = sqlType == Types.TIMESTAMP && isInstant(position);
    if (given != null && !keepsZone) {
      values[position - 1] = Conversions.toSqlType(given, sqlType);
    }
  }

  @Override
  public void setObject(int position, @Nullable Object value, int sqlType, int scaleOrLength)
      throws SQLException {
    if (value instanceof Reader || value instanceof InputStream) {
      setIfStream(position, value, scaleOrLength);
      setObject(position, values[position - 1], sqlType);
      return;
    }
    setObject(position, value, sqlType);
    if (values[position - 1] instanceof BigDecimal decimal) {
      values[position - 1] = decimal.setScale(scaleOrLength, RoundingMode.HALF_UP);
    }
  }

  @Override
  public void setObject(int position, @Nullable Object value, SQLType sqlType) throws SQLException {
    setObject(position, value, sqlType.getVendorTypeNumber());
  }

  @Override
  public void setNull(int position, int sqlType) throws SQLException {
    setObject(position, null);
  }

  @Override
  public void setNull(int position, int sqlType, String typeName) throws SQLException {
    setObject(position, null);
  }

  @Override
  public void setBoolean(int position, boolean value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setByte(int position, byte value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setShort(int position, short value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setInt(int position, int value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setLong(int position, long value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setFloat(int position, float value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setDouble(int position, double value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setBigDecimal(int position, @Nullable BigDecimal value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setString(int position, @Nullable String value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setNString(int position, @Nullable String value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setDate(int position, @Nullable Date value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setTimestamp(int position, @Nullable Timestamp value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setDate(int position, @Nullable Date value, @Nullable Calendar calendar)
      throws SQLException {
    set(position, value, calendar, false);
  }

  @Override
  public void setTimestamp(int position, @Nullable Timestamp value, @Nullable Calendar calendar)
      throws SQLException {
    set(position, value, calendar, isInstant(position));
  }

  @Override
  public void setArray(int position, java.sql.@Nullable Array value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setBytes(int position, byte @Nullable [] value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setTime(int position, @Nullable Time value) throws SQLException {
    setObject(position, value);
  }

  @Override
  public void setTime(int position, @Nullable Time value, @Nullable Calendar calendar)
      throws SQLException {
    set(position, value, calendar, false);
  }

  @Override
  public void setObject(int position, @Nullable Object value, SQLType sqlType, int scale)
      throws SQLException {
    setObject(position, value, sqlType.getVendorTypeNumber(), scale);
  }

  /** Whether a parameter has a zone of its own, so that a calendar's is of no account. */
  private boolean isInstant(int position) throws SQLException {
    checkOpen();
    return description
            .parameterTypes()
            .get(SqlErrors.index("parameter", position, values.length))
            .kind()
        == TypeKind.TIMESTAMPTZ;
  }
}
