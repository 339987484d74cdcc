package dev.tenon.hibernate;

import java.sql.SQLException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.JDBCException;
import org.hibernate.QueryTimeoutException;
import org.hibernate.exception.ConstraintViolationException;
import org.hibernate.exception.ConstraintViolationException.ConstraintKind;
import org.hibernate.exception.LockAcquisitionException;
import org.hibernate.exception.LockTimeoutException;
import org.hibernate.internal.util.JdbcExceptionHelper;
import org.jspecify.annotations.Nullable;

/** Turns Tenon's errors into Hibernate's exceptions. */
final class Failures {
  /** A message may quote a user's values, so the name is sought from its end. */
  private static final Pattern UNIQUE = Pattern.compile("(?s).*, which (.+?) forbids");

  private static final Pattern FOREIGN_KEY =
      Pattern.compile("(?s).*(?:which|by) foreign key (.+?)(?: does not find|:)");
  private static final Pattern CHECK = Pattern.compile("(?s).*fails constraint (.+?), CHECK");
  private static final Pattern NOT_NULL =
      Pattern.compile("(?s).*column (.+?) of table .+ is NOT NULL");

  private Failures() {}

  /** Null leaves the error to Hibernate, which goes by the class of its SQLState. */
  static @Nullable JDBCException convert(SQLException error, String message, String sql) {
    return switch (state(error)) {
      case "23505" -> violation(error, message, sql, ConstraintKind.UNIQUE);
      case "23503" -> violation(error, message, sql, ConstraintKind.FOREIGN_KEY);
      case "23514" -> violation(error, message, sql, ConstraintKind.CHECK);
      case "23502" -> violation(error, message, sql, ConstraintKind.NOT_NULL);
      case "55P03" -> new LockTimeoutException(message, error, sql);
      case "40001", "40P01" -> new LockAcquisitionException(message, error, sql);
      case "57014" -> new QueryTimeoutException(message, error, sql);
      default -> null;
    };
  }

  /** The constraint that a change broke; for NOT NULL, the column. */
  static @Nullable String constraint(SQLException error) {
    Pattern pattern =
        switch (state(error)) {
          case "23505" -> UNIQUE;
          case "23503" -> FOREIGN_KEY;
          case "23514" -> CHECK;
          case "23502" -> NOT_NULL;
          default -> null;
        };
    if (pattern == null) {
      return null;
    }
    Matcher name = pattern.matcher(String.valueOf(error.getMessage()));
    return name.lookingAt() ? name.group(1) : null;
  }

  private static JDBCException violation(
      SQLException error, String message, String sql, ConstraintKind kind) {
    return new ConstraintViolationException(message, error, sql, kind, constraint(error));
  }

  private static String state(SQLException error) {
    return String.valueOf(JdbcExceptionHelper.extractSqlState(error));
  }
}
