package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Dates and times through JDBC's classes, in a JVM whose zone has summer time. */
class TimeValuesTest {
  private static final Calendar TOKYO = new GregorianCalendar(TimeZone.getTimeZone("Asia/Tokyo"));

  private final TimeZone jvmZone = TimeZone.getDefault();
  private Sql sql;

  private interface Setter {
    void set(PreparedStatement statement) throws SQLException;
  }

  @BeforeEach
  void open() throws SQLException {
    TimeZone.setDefault(TimeZone.getTimeZone("Europe/Vienna"));
    sql = Sql.open("mem:?time_zone=America/Lima");
  }

  @AfterEach
  void close() throws SQLException {
    TimeZone.setDefault(jvmZone);
    sql.close();
  }

  private ResultSet stored(String type, Setter setter) throws SQLException {
    sql.run("DROP TABLE IF EXISTS t", "CREATE TABLE t (v " + type + ")");
    PreparedStatement insert = sql.connection().prepareStatement("INSERT INTO t VALUES (?)");
    setter.set(insert);
    insert.executeUpdate();
    ResultSet row = sql.connection().createStatement().executeQuery("SELECT v FROM t");
    row.next();
    return row;
  }

  private static long millis(String instant) {
    return Instant.parse(instant).toEpochMilli();
  }

  @Test
  void textKeepsItsOffset() throws SQLException {
    String text = "2024-06-01 12:00:00+09:00";
    Instant meant = Instant.parse("2024-06-01T03:00:00Z");
    assertThat(
            stored("TIMESTAMPTZ", s -> s.setObject(1, text, Types.TIMESTAMP_WITH_TIMEZONE))
                .getObject(1, Instant.class))
        .isEqualTo(meant);
    ResultSet row = stored("VARCHAR", s -> s.setString(1, text));
    assertThat(row.getObject(1, OffsetDateTime.class).toInstant()).isEqualTo(meant);
    assertThat(row.getTimestamp(1).toInstant()).isEqualTo(meant);
    assertThat(
            stored("VARCHAR", s -> s.setString(1, "2024-06-01 12:00:00"))
                .getTimestamp(1, TOKYO)
                .toInstant())
        .isEqualTo(meant);
  }

  @Test
  void theDateAndTimeOfAnInstantAreThoseOfTheCalendarsZone() throws SQLException {
    ResultSet row =
        stored("TIMESTAMPTZ", s -> s.setObject(1, Instant.parse("2024-06-01T18:30:00.25Z")));
    for (Calendar zone :
        List.of(TOKYO, new GregorianCalendar(new SimpleTimeZone(9 * 3_600_000, "made up")))) {
      assertThat(row.getDate(1, zone).getTime()).isEqualTo(millis("2024-06-01T15:00:00Z"));
      assertThat(row.getTime(1, zone).getTime()).isEqualTo(millis("1969-12-31T18:30:00.25Z"));
    }
    assertThat(row.getDate(1)).isEqualTo(Date.valueOf("2024-06-01"));
  }

  @Test
  void aTimeKeepsItsMilliseconds() throws SQLException {
    Time time = new Time(millis("1970-01-01T09:15:30.123Z"));
    ResultSet row = stored("TIME", s -> s.setTime(1, time));
    assertThat(row.getString(1)).isEqualTo("10:15:30.123");
    assertThat(List.of(row.getTime(1), row.getObject(1))).containsOnly(time);
    row = stored("TIME", s -> s.setTime(1, time, TOKYO));
    assertThat(row.getString(1)).isEqualTo("18:15:30.123");
    assertThat(row.getTime(1, TOKYO)).isEqualTo(time);
  }

  @Test
  void bothPassesOfTheRepeatedHourAreKept() throws SQLException {
    for (String text : List.of("2024-10-27T00:30:00Z", "2024-10-27T01:30:00Z")) {
      Calendar calendar = new GregorianCalendar();
      calendar.setTimeInMillis(millis(text));
      for (Object value : List.of(calendar, calendar.getTime(), new Timestamp(millis(text)))) {
        for (Setter setter :
            List.<Setter>of(
                s -> s.setObject(1, value),
                s -> s.setObject(1, value, Types.TIMESTAMP),
                s -> s.setObject(1, value, Types.TIMESTAMP_WITH_TIMEZONE))) {
          assertThat(stored("TIMESTAMPTZ", setter).getObject(1, Instant.class)).isEqualTo(text);
        }
      }
    }
  }

  @Test
  void valuesOutOfRangeAreDataErrors() {
    for (Object value :
        List.of(
            Instant.MAX,
            Instant.MIN,
            LocalDate.MAX,
            LocalDate.MIN,
            LocalDateTime.MAX,
            OffsetDateTime.MAX,
            OffsetDateTime.MIN,
            new Timestamp(Long.MAX_VALUE / 2),
            new Date(millis("-0500-01-01T00:00:00Z")))) {
      for (String type : List.of("TIMESTAMPTZ", "TIMESTAMP", "DATE")) {
        for (Setter setter :
            List.<Setter>of(
                s -> s.setObject(1, value),
                s -> s.setObject(1, value, Types.TIMESTAMP_WITH_TIMEZONE),
                s -> s.setObject(1, value, Types.DATE))) {
          assertThatThrownBy(() -> stored(type, setter), "%s as %s", value, type)
              .isInstanceOf(SQLDataException.class);
        }
      }
    }
    for (Object value :
        List.of(Duration.ofSeconds(Long.MAX_VALUE), Period.ofYears(Integer.MAX_VALUE))) {
      assertThatThrownBy(() -> stored("INTERVAL", s -> s.setObject(1, value)))
          .isInstanceOf(SQLDataException.class);
    }
  }
}
