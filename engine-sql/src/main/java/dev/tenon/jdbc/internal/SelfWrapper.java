package dev.tenon.jdbc.internal;

import dev.tenon.core.error.SqlState;
import java.sql.SQLException;
import java.sql.Wrapper;

/** A JDBC object that wraps no other. */
public abstract class SelfWrapper implements Wrapper {
  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return unwrap(this, type);
  }

  public static <T> T unwrap(Object self, Class<T> type) throws SQLException {
    if (!type.isInstance(self)) {
      throw SqlErrors.of(SqlState.INVALID_PARAMETER, "this object is not a " + type.getName());
    }
    return type.cast(self);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type.isInstance(this);
  }
}
