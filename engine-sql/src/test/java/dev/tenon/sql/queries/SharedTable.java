package dev.tenon.sql.queries;

import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A table of three rows for each test, and a connection that stands for everyone else. */
abstract class SharedTable {
  @TempDir Path directory;
  Connections db;
  Sql other;

  @BeforeEach
  void createTable() throws SQLException {
    db = new Connections(directory, "");
    other =
        db.open(
            "CREATE TABLE t (k INTEGER PRIMARY KEY, v INTEGER)",
            "INSERT INTO t VALUES (1, 10), (2, 20), (3, 30)");
  }

  @AfterEach
  void close() throws SQLException {
    db.close();
  }
}
