package dev.tenon.benchmarks.tpch;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;

/** A peer whose joins are index look-ups, so it is given keys, indexes and fresh statistics. */
abstract class IndexedPeer implements Engine {
  private static final int BATCH_ROWS = 10_000;

  /** Returns the statement that gathers a table's statistics. */
  abstract String analyzeSql(Table table);

  /** The size of the page cache: the limit if one is given, else a quarter of the heap. */
  static long cacheKilobytes(Limits limits) {
    Long bytes = limits.memoryBytes();
    return (bytes == null ? Runtime.getRuntime().maxMemory() / 4 : bytes) / 1024;
  }

  @Override
  public final void load(Connection connection, Table table, Path file)
      throws SQLException, IOException {
    Engine.execute(connection, adapt(table.createSql(true)));
    connection.setAutoCommit(false);
    String sql =
        "INSERT INTO "
            + table.sqlName()
            + " VALUES (?"
            + ", ?".repeat(table.columns().size() - 1)
            + ")";
    try (BufferedReader lines = Files.newBufferedReader(file);
        PreparedStatement insert = connection.prepareStatement(sql)) {
      long rows = 0;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        int column = 1;
        for (String field : Splitter.on('|').split(line)) {
          insert.setString(column++, Strings.emptyToNull(field));
        }
        insert.addBatch();
        if (++rows % BATCH_ROWS == 0) {
          insert.executeBatch();
          connection.commit();
        }
      }
      insert.executeBatch();
    }
    connection.commit();
    connection.setAutoCommit(true);
    for (String index : table.indexSql()) {
      Engine.execute(connection, index);
    }
    Engine.execute(connection, analyzeSql(table));
  }
}
