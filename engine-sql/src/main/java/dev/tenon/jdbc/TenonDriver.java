package dev.tenon.jdbc;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.setting.Setting;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.function.builtin.Version;
import dev.tenon.sql.session.OpenDatabases;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Connects to {@code jdbc:tenon:PATH}, {@code jdbc:tenon:mem:} and {@code jdbc:tenon:mem:NAME}. */
public final class TenonDriver implements Driver {
  /** The one thing that a JVM's connections share: without it they would lock each other out. */
  private static final OpenDatabases DATABASES = new OpenDatabases();

  static {
    QuietLogging.start();
    try {
      DriverManager.registerDriver(new TenonDriver());
    } catch (SQLException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties properties)
      throws SQLException {
    if (!acceptsURL(url)) {
      return null;
    }
    return SqlErrors.call(
        () -> {
          ConnectionUrl parsed =
              ConnectionUrl.parse(url, properties == null ? new Properties() : properties);
          return new TenonConnection(
              DATABASES.connect(parsed.location(), parsed.settings()),
              url,
              parsed.foreignProperties());
        });
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    if (url == null) {
      throw SqlErrors.of(SqlState.CANNOT_CONNECT, "the URL is null");
    }
    return url.startsWith(ConnectionUrl.PREFIX);
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties properties) {
    List<DriverPropertyInfo> all = new ArrayList<>();
    for (Setting<?> setting : JoinAlgorithms.load().settings()) {
      String value =
          properties == null
              ? setting.defaultText()
              : properties.getProperty(setting.name(), setting.defaultText());
      DriverPropertyInfo info = new DriverPropertyInfo(setting.name(), value);
      info.description = setting.description();
      all.add(info);
    }
    return all.toArray(DriverPropertyInfo[]::new);
  }

  @Override
  public int getMajorVersion() {
    return Version.part(0);
  }

  @Override
  public int getMinorVersion() {
    return Version.part(1);
  }

  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw SqlErrors.unsupported("logging");
  }
}
