package dev.tenon.jdbc;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.jdbc.internal.ValueArray;
import dev.tenon.jdbc.internal.metadata.TenonMetaData;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.text.JdbcEscapes;
import dev.tenon.sql.session.Session;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.transaction.Isolation;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A connection. */
final class TenonConnection extends UnsupportedConnectionMethods {
  private static final String WARNING_STATE = "01000";

  private final Session session;
  private final String url;
  private @Nullable SQLWarning warnings;
  private boolean refusesChanges;
  private int savepoints;

  TenonConnection(Session session, String url, List<String> foreignProperties) {
    this.session = session;
    this.url = url;
    for (String name : foreignProperties) {
      warn(
          "the property "
              + name
              + " is not a setting, and was ignored"
              + Suggestions.didYouMean(
                  name, Lists.transform(JoinAlgorithms.load().settings(), Setting::name)),
          WARNING_STATE);
    }
    session.deviceWarning().ifPresent(text -> warn(text, WARNING_STATE));
    session.plugInFaults().forEach(fault -> warn(fault, SqlState.PLUGIN_FAILURE.code()));
  }

  private void warn(String message, String state) {
    SQLWarning warning = new SQLWarning(message, state);
    if (warnings == null) {
      warnings = warning;
    } else {
      warnings.setNextWarning(warning);
    }
  }

  Session session() throws SQLException {
    checkOpen();
    return session;
  }

  void checkOpen() throws SQLException {
    if (isClosed()) {
      throw SqlErrors.of(SqlState.CONNECTION_CLOSED, "the connection is closed");
    }
  }

  @Override
  public Statement createStatement() throws SQLException {
    checkOpen();
    return new TenonStatement(this);
  }

  @Override
  public Statement createStatement(int type, int concurrency) throws SQLException {
    checkCursor(type, concurrency);
    return createStatement();
  }

  @Override
  public Statement createStatement(int type, int concurrency, int holdability) throws SQLException {
    setHoldability(holdability);
    return createStatement(type, concurrency);
  }

  @Override
  public PreparedStatement prepareStatement(String sql) throws SQLException {
    return new TenonPreparedStatement(this, sql, KeyRequest.NONE);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int generatedKeys) throws SQLException {
    return new TenonPreparedStatement(this, sql, KeyRequest.of(generatedKeys));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int[] columns) throws SQLException {
    return new TenonPreparedStatement(this, sql, KeyRequest.of(columns));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, String[] columns) throws SQLException {
    return new TenonPreparedStatement(this, sql, KeyRequest.of(columns));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency)
      throws SQLException {
    checkCursor(type, concurrency);
    return prepareStatement(sql);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    setHoldability(holdability);
    return prepareStatement(sql, type, concurrency);
  }

  private static void checkCursor(int type, int concurrency) throws SQLException {
    if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      throw SqlErrors.unsupported("a scrollable or updatable result");
    }
  }

  @Override
  public java.sql.Array createArrayOf(String typeName, @Nullable Object[] elements)
      throws SQLException {
    checkOpen();
    return ValueArray.of(typeName, elements);
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return type == TenonExtensions.class ? type.cast(new Registrar(this)) : super.unwrap(type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type == TenonExtensions.class || super.isWrapperFor(type);
  }

  @Override
  public String nativeSQL(String sql) throws SQLException {
    checkOpen();
    SqlErrors.checkText(sql);
    return SqlErrors.call(() -> JdbcEscapes.translate(sql));
  }

  @Override
  public void setAutoCommit(boolean autoCommit) throws SQLException {
    if (autoCommit && !getAutoCommit()) {
      commit();
    }
    session().transactions().setAutoCommit(autoCommit);
  }

  @Override
  public boolean getAutoCommit() throws SQLException {
    return session().transactions().isAutoCommit();
  }

  @Override
  public void commit() throws SQLException {
    control(SqlStatement.Control.Action.COMMIT, "");
  }

  @Override
  public void rollback() throws SQLException {
    control(SqlStatement.Control.Action.ROLLBACK, "");
  }

  @Override
  public Savepoint setSavepoint() throws SQLException {
    return save(null);
  }

  @Override
  public Savepoint setSavepoint(String name) throws SQLException {
    return save(name);
  }

  private Savepoint save(@Nullable String name) throws SQLException {
    TenonSavepoint savepoint = new TenonSavepoint(++savepoints, name);
    control(SqlStatement.Control.Action.SAVEPOINT, savepoint.label());
    return savepoint;
  }

  @Override
  public void rollback(Savepoint savepoint) throws SQLException {
    control(SqlStatement.Control.Action.ROLLBACK_TO, label(savepoint));
  }

  @Override
  public void releaseSavepoint(Savepoint savepoint) throws SQLException {
    control(SqlStatement.Control.Action.RELEASE, label(savepoint));
  }

  private static String label(Savepoint savepoint) throws SQLException {
    if (savepoint instanceof TenonSavepoint own) {
      return own.label();
    }
    throw SqlErrors.of(SqlState.UNDEFINED_SAVEPOINT, "the savepoint is not from this driver");
  }

  private void control(SqlStatement.Control.Action action, String savepoint) throws SQLException {
    if (!session().transactions().isOpen()) {
      throw SqlErrors.of(SqlState.NO_TRANSACTION, "there is no transaction in autocommit mode");
    }
    try {
      session.control(new SqlStatement.Control(action, savepoint));
    } catch (TenonException failure) {
      throw SqlErrors.of(failure);
    }
  }

  @Override
  public void close() throws SQLException {
    try {
      session.close();
    } catch (TenonException failure) {
      throw SqlErrors.of(failure);
    }
  }

  @Override
  public void abort(Executor executor) throws SQLException {
    close();
  }

  @Override
  public boolean isClosed() {
    return session.isClosed();
  }

  @Override
  public boolean isValid(int timeoutSeconds) throws SQLException {
    SqlErrors.checkNotNegative("the timeout", timeoutSeconds);
    return !isClosed();
  }

  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    checkOpen();
    return new TenonMetaData(this, session, url);
  }

  @Override
  public void setReadOnly(boolean readOnly) throws SQLException {
    session().transactions().setReadOnly(readOnly);
    refusesChanges = readOnly;
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return session().settings().get(Settings.READ_ONLY) || refusesChanges;
  }

  @Override
  public void setCatalog(String catalog) throws SQLException {
    checkOpen();
  }

  @Override
  public @Nullable String getCatalog() throws SQLException {
    checkOpen();
    return null;
  }

  @Override
  public void setSchema(@Nullable String schema) throws SQLException {
    session().setSchema(Objects.requireNonNullElse(schema, QualifiedName.PUBLIC));
  }

  @Override
  public @Nullable String getSchema() throws SQLException {
    return session().currentSchema().orElse(null);
  }

  /** A transaction that has already read or written keeps its level. */
  @Override
  public void setTransactionIsolation(int level) throws SQLException {
    session()
        .setIsolation(
            switch (level) {
              case TRANSACTION_READ_UNCOMMITTED, TRANSACTION_READ_COMMITTED ->
                  Isolation.READ_COMMITTED;
              case TRANSACTION_REPEATABLE_READ -> Isolation.REPEATABLE_READ;
              case TRANSACTION_SERIALIZABLE -> Isolation.SERIALIZABLE;
              default ->
                  throw SqlErrors.of(
                      SqlState.INVALID_PARAMETER, level + " is not an isolation level");
            });
  }

  @Override
  public int getTransactionIsolation() throws SQLException {
    return switch (session().transactions().isolation(session.settings())) {
      case READ_COMMITTED -> TRANSACTION_READ_COMMITTED;
      case REPEATABLE_READ -> TRANSACTION_REPEATABLE_READ;
      case SERIALIZABLE -> TRANSACTION_SERIALIZABLE;
    };
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return warnings;
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
    warnings = null;
  }

  @Override
  public void setHoldability(int holdability) throws SQLException {
    if (holdability != getHoldability()) {
      throw SqlErrors.unsupported("closing results at commit");
    }
  }

  @Override
  public int getHoldability() throws SQLException {
    checkOpen();
    return ResultSet.HOLD_CURSORS_OVER_COMMIT;
  }

  @Override
  public Map<String, Class<?>> getTypeMap() throws SQLException {
    checkOpen();
    return new HashMap<>();
  }

  @Override
  public void setClientInfo(String name, String value) {
    warn("client information is not kept", WARNING_STATE);
  }

  @Override
  public void setClientInfo(Properties properties) {
    warn("client information is not kept", WARNING_STATE);
  }

  @Override
  public @Nullable String getClientInfo(String name) throws SQLException {
    return getClientInfo().getProperty(name);
  }

  @Override
  public Properties getClientInfo() throws SQLException {
    checkOpen();
    return new Properties();
  }

  @Override
  public int getNetworkTimeout() throws SQLException {
    checkOpen();
    return 0;
  }
}
