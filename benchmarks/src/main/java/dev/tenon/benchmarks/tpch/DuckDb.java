package dev.tenon.benchmarks.tpch;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** DuckDB, which like Tenon gets no keys or indexes. */
final class DuckDb implements Engine {
  private final List<String> rules;

  DuckDb() {
    this(List.of());
  }

  /** Takes statements that choose among its rules of SQL. */
  DuckDb(List<String> rules) {
    this.rules = rules;
  }

  @Override
  public String name() {
    return "DuckDB";
  }

  @Override
  public Connection connect(Path directory) throws SQLException {
    return DriverManager.getConnection("jdbc:duckdb:" + directory.resolve("tpch.duckdb"));
  }

  @Override
  public Connection connect(Path directory, Limits limits) throws SQLException {
    List<String> settings = new ArrayList<>(List.of("SET threads = " + limits.threads()));
    settings.addAll(rules);
    if (limits.memoryBytes() != null) {
      settings.add("SET memory_limit = '" + limits.memoryBytes() + "B'");
    }
    return Engine.configure(connect(directory), settings);
  }
}
