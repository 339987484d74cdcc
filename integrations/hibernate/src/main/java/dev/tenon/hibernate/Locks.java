package dev.tenon.hibernate;

import jakarta.persistence.Timeout;
import java.sql.Connection;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.Timeouts;
import org.hibernate.boot.Metadata;
import org.hibernate.dialect.RowLockStrategy;
import org.hibernate.dialect.lock.internal.Helper;
import org.hibernate.dialect.lock.spi.ConnectionLockTimeoutStrategy;
import org.hibernate.dialect.lock.spi.LockTimeoutType;
import org.hibernate.dialect.lock.spi.LockingSupport;
import org.hibernate.dialect.lock.spi.OuterJoinLockingType;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** Pessimistic locks. A query may refuse to wait; any other bound is the connection's setting. */
final class Locks
    implements LockingSupport, LockingSupport.Metadata, ConnectionLockTimeoutStrategy {
  private static final Pattern DURATION = Pattern.compile("(\\d+) ?(ms|s|min|h)");

  /** A locking clause, with what it does about a row that is locked already. */
  static String clause(String lock, int timeout) {
    return switch (timeout) {
      case Timeouts.NO_WAIT_MILLI -> lock + " nowait";
      case Timeouts.SKIP_LOCKED_MILLI -> lock + " skip locked";
      default -> lock;
    };
  }

  @Override
  public Metadata getMetadata() {
    return this;
  }

  @Override
  public ConnectionLockTimeoutStrategy getConnectionLockTimeoutStrategy() {
    return this;
  }

  @Override
  public LockTimeoutType getLockTimeoutType(Timeout timeout) {
    return switch (timeout.milliseconds()) {
      case Timeouts.NO_WAIT_MILLI, Timeouts.SKIP_LOCKED_MILLI -> LockTimeoutType.QUERY;
      case Timeouts.WAIT_FOREVER_MILLI -> LockTimeoutType.NONE;
      default -> LockTimeoutType.CONNECTION;
    };
  }

  @Override
  public RowLockStrategy getWriteRowLockStrategy() {
    return RowLockStrategy.TABLE;
  }

  @Override
  public OuterJoinLockingType getOuterJoinLockingType() {
    return OuterJoinLockingType.IDENTIFIED;
  }

  @Override
  public Level getSupportedLevel() {
    return Level.SUPPORTED;
  }

  @Override
  public Timeout getLockTimeout(Connection connection, SessionFactoryImplementor factory) {
    return Helper.getLockTimeout(
        "show lock_timeout", row -> timeout(row.getString(1)), connection, factory);
  }

  @Override
  public void setLockTimeout(
      Timeout timeout, Connection connection, SessionFactoryImplementor factory) {
    int millis = timeout.milliseconds();
    String value = millis == Timeouts.WAIT_FOREVER_MILLI ? "none" : millis + "ms";
    Helper.setLockTimeout("set local lock_timeout = '" + value + "'", connection, factory);
  }

  private static Timeout timeout(String setting) {
    Matcher parts = DURATION.matcher(setting);
    if (!parts.matches()) {
      return Timeouts.WAIT_FOREVER;
    }
    int unit =
        switch (parts.group(2)) {
          case "ms" -> 1;
          case "s" -> 1000;
          case "min" -> 60_000;
          default -> 3_600_000;
        };
    return Timeout.milliseconds(
        (int) Math.min(Long.parseLong(parts.group(1)) * unit, Integer.MAX_VALUE));
  }
}
