package dev.tenon.jdbc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.CharStreams;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.JDBCType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The many setters and getters that differ only in a type or an overload. */
class AccessorsTest {
  private Sql sql;

  @BeforeEach
  void open() throws SQLException {
    sql = Sql.open("mem:");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  @Test
  void everyStreamSetterReadsAsMuchAsItIsTold() throws Exception {
    PreparedStatement text = sql.connection().prepareStatement("SELECT CAST(? AS VARCHAR)");
    PreparedStatement binary = sql.connection().prepareStatement("SELECT CAST(? AS VARBINARY)");
    int tried = 0;
    for (Method setter : PreparedStatement.class.getMethods()) {
      List<Class<?>> types = List.of(setter.getParameterTypes());
      if ((types.contains(Reader.class) || types.contains(InputStream.class))
          && !setter.isAnnotationPresent(Deprecated.class)) {
        Object stream =
            types.contains(Reader.class)
                ? new StringReader("abcd")
                : new ByteArrayInputStream("abcd".getBytes(US_ASCII));
        PreparedStatement query =
            setter.getName().matches("setBinaryStream|setBlob") ? binary : text;
        setter.invoke(query, List.of(1, stream, 3).subList(0, types.size()).toArray());
        ResultSet row = query.executeQuery();
        row.next();
        assertThat(row.getBinaryStream(1))
            .as("%s", setter)
            .hasContent(types.size() == 3 ? "abc" : "abcd");
        tried++;
      }
    }
    assertThat(tried).isEqualTo(17);
  }

  @Test
  void everyGetterByLabelAgreesWithItsTwinByPosition() throws Exception {
    ResultSet row =
        sql.connection()
            .createStatement()
            .executeQuery("SELECT 7 AS n, TIMESTAMP '2024-02-29 10:15:30.5' AS t, NULL AS nothing");
    row.next();
    Set<String> gaveValues = new HashSet<>();
    for (Method byLabel : ResultSet.class.getMethods()) {
      if (byLabel.getName().startsWith("get")
          && List.of(byLabel.getParameterTypes()).equals(List.of(String.class))) {
        for (int position = 1; position <= 3; position++) {
          Object expected =
              outcome(ResultSet.class.getMethod(byLabel.getName(), int.class), row, position);
          assertThat(outcome(byLabel, row, row.getMetaData().getColumnLabel(position)))
              .as("%s", byLabel)
              .isEqualTo(expected);
          if (expected != null && !(expected instanceof Class<?>)) {
            gaveValues.add(byLabel.getName());
          }
        }
      }
    }
    assertThat(gaveValues).hasSizeGreaterThanOrEqualTo(22);
  }

  /** A getter's value in a form that compares, or the class of what it throws. */
  private static Object outcome(Method getter, ResultSet row, Object column)
      throws IllegalAccessException, IOException, SQLException {
    try {
      Object value = getter.invoke(row, column);
      if (value instanceof Reader reader) {
        return CharStreams.toString(reader);
      }
      return value instanceof InputStream stream ? stream.readAllBytes() : value;
    } catch (InvocationTargetException thrown) {
      assertThat(thrown).hasCauseInstanceOf(SQLException.class);
      return thrown.getCause().getClass();
    }
  }

  @Test
  void numbersAreConvertedExactlyOrRefused() throws SQLException {
    PreparedStatement query =
        sql.connection()
            .prepareStatement(
                "SELECT CAST(? AS DECIMAL(38,3)), CAST(? AS INTEGER), CAST(? AS DOUBLE)");
    query.setObject(1, "1.255", JDBCType.DECIMAL, 2);
    query.setByte(2, (byte) -128);
    query.setObject(3, BigInteger.TEN.pow(300));
    ResultSet row = query.executeQuery();
    row.next();
    assertThat(row.getBigDecimal(1)).isEqualTo(new BigDecimal("1.260"));
    assertThat(row.getShort(1)).isOne();
    assertThat(row.getByte(2)).isEqualTo((byte) -128);
    assertThat(row.getBoolean(2)).isTrue();
    assertThat(row.getDouble(3)).isEqualTo(1e300);
    Sql.assertFails(() -> row.getFloat(3), "22003");
    Sql.assertFails(() -> row.getLong(3), "22003");
    Sql.assertFails(() -> query.setObject(2, 70_000, JDBCType.SMALLINT), "22003");
    Sql.assertFails(() -> query.setObject(2, new Object()), "0A000");
  }

  @Test
  void aCalendarTakesDatesAndTimestampsThereAndBack() throws SQLException {
    Calendar tokyo = new GregorianCalendar(TimeZone.getTimeZone("Asia/Tokyo"));
    long midnightInTokyo = -9 * 3_600_000L;
    Timestamp time = new Timestamp(midnightInTokyo);
    time.setNanos(123_456_000);
    PreparedStatement query =
        sql.connection().prepareStatement("SELECT CAST(? AS DATE) AS d, CAST(? AS TIMESTAMP) AS t");
    query.setDate(1, new Date(midnightInTokyo), tokyo);
    query.setTimestamp(2, time, tokyo);
    ResultSet row = query.executeQuery();
    row.next();
    assertThat(row.getString("d") + "|" + row.getString("t"))
        .isEqualTo("1970-01-01|1970-01-01 00:00:00.123456");
    assertThat(row.getDate("d", tokyo).getTime()).isEqualTo(midnightInTokyo);
    assertThat(row.getTimestamp("t", tokyo)).isEqualTo(time);
  }
}
