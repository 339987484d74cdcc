package dev.tenon.jdbc;

import dev.tenon.core.error.SqlState;
import dev.tenon.jdbc.internal.SelfWrapper;
import dev.tenon.jdbc.internal.SqlErrors;
import java.io.PrintWriter;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections to one database. It keeps none open itself: a pool in front of it keeps a
 * file's cache warm, and {@code keep_open=on} keeps a database in memory alive.
 */
public final class TenonDataSource implements DataSource, Serializable {
  private static final long serialVersionUID = 1L;

  private volatile @Nullable String url;
  private transient volatile @Nullable PrintWriter logWriter;
  private volatile int loginTimeoutSeconds;

  /** For containers, which then call {@link #setUrl}. */
  public TenonDataSource() {}

  /** Takes a {@code jdbc:tenon:} URL, with any settings. */
  public TenonDataSource(String url) {
    this.url = url;
  }

  /** The URL, or null if none has been set. */
  public @Nullable String getUrl() {
    return url;
  }

  /** Sets the {@code jdbc:tenon:} URL of the connections to come. */
  public void setUrl(String url) {
    this.url = url;
  }

  @Override
  public Connection getConnection() throws SQLException {
    String given = url;
    Connection connection = given == null ? null : new TenonDriver().connect(given, null);
    if (connection == null) {
      throw SqlErrors.of(
          SqlState.CANNOT_CONNECT,
          "the data source needs a URL that starts with " + ConnectionUrl.PREFIX);
    }
    return connection;
  }

  /** A database has no users, so both are ignored. */
  @Override
  public Connection getConnection(@Nullable String user, @Nullable String password)
      throws SQLException {
    return getConnection();
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return logWriter;
  }

  /** Nothing is ever logged. */
  @Override
  public void setLogWriter(@Nullable PrintWriter writer) {
    logWriter = writer;
  }

  @Override
  public int getLoginTimeout() {
    return loginTimeoutSeconds;
  }

  /** Opening never waits for another process, so this has no effect. */
  @Override
  public void setLoginTimeout(int seconds) {
    loginTimeoutSeconds = seconds;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw SqlErrors.unsupported("logging");
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return SelfWrapper.unwrap(this, type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type.isInstance(this);
  }
}
