package dev.tenon.jdbc.internal;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.OptionalDouble;

/** What the shell unwraps a statement to. It is internal, and may change in any release. */
public interface Watched {
  /** The share of its input that the running statement has dealt with, if that is known. */
  OptionalDouble progress();

  /** Whether its connection's statements wait for a COMMIT, as they do after BEGIN. */
  boolean isInTransaction() throws SQLException;

  /** Whether a file is the one that holds its database. */
  boolean isDatabaseFile(Path file) throws SQLException;

  static boolean isInTransaction(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.unwrap(Watched.class).isInTransaction();
    }
  }
}
