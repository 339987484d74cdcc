package dev.tenon.shell.compare;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs one query under every algorithm that applies, on one connection. */
record Race(
    Connection connection, String sql, int rounds, int timeoutSeconds, Consumer<String> progress) {
  private static final String CANCELLED = "57014";
  private static final String READ_ONLY = "25006";

  /** Refuses anything but a query with a join, before any of it has run. */
  void check() throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      if (statement.getMetaData() == null || sql.matches("(?is)\\s*(EXPLAIN|SHOW|CHECK)\\b.*")) {
        throw notAQuery();
      }
      if (statement.getParameterMetaData().getParameterCount() > 0) {
        throw new SQLException("the query has parameters; write values in place of each ?");
      }
    } catch (SQLException e) {
      throw READ_ONLY.equals(e.getSQLState()) ? notAQuery() : e;
    }
  }

  private static SQLException notAQuery() {
    return new SQLException(
        "only a query can be compared; a statement that would change data, files or settings is refused");
  }

  /** The planner's own choice comes first. */
  List<Candidate> run() throws SQLException {
    Map<String, Candidate> candidates = new LinkedHashMap<>();
    List<String> algorithms = applicable();
    // Taking turns spreads the warming of the JVM and the caches over all of them.
    for (int round = 1; round <= rounds; round++) {
      for (String algorithm : algorithms) {
        Candidate before = candidates.get(algorithm);
        if (before == null || (before.run() != null && !before.run().isModelled())) {
          progress.accept(algorithm);
          Candidate now = attempt(algorithm);
          if (before == null || now.millis() < before.millis()) {
            candidates.put(algorithm, now);
          }
        }
      }
    }
    return List.copyOf(candidates.values());
  }

  /** The algorithms of the plan that the planner makes by itself. */
  List<String> plannersPick() throws SQLException {
    set("join_algorithm", Candidate.AUTO);
    List<String> pick = Run.algorithmsIn(Run.explain(connection, sql));
    if (pick.isEmpty()) {
      throw new SQLException("the query's plan has no join, so there is nothing to compare");
    }
    return pick;
  }

  private List<String> applicable() throws SQLException {
    List<String> algorithms = new ArrayList<>(List.of(Candidate.AUTO));
    for (String algorithm :
        Run.column(connection, "SELECT name FROM sys.join_algorithms ORDER BY name")) {
      set("join_algorithm", algorithm);
      try {
        if (Run.algorithmsIn(Run.explain(connection, sql)).contains(algorithm)) {
          algorithms.add(algorithm);
        }
      } catch (SQLException unplanned) {
        // Its attempt fails likewise, and is listed with the reason.
        algorithms.add(algorithm);
      }
    }
    return algorithms;
  }

  private Candidate attempt(String algorithm) throws SQLException {
    set("join_algorithm", algorithm);
    try {
      return new Candidate(algorithm, Run.of(connection, sql, timeoutSeconds), "");
    } catch (SQLException e) {
      if (READ_ONLY.equals(e.getSQLState())) {
        throw notAQuery();
      }
      return new Candidate(
          algorithm,
          null,
          CANCELLED.equals(e.getSQLState())
              ? "timed out after " + timeoutSeconds + " s"
              : "failed: " + e.getMessage());
    }
  }

  void set(String setting, String value) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute("SET " + setting + " = '" + value.replace("'", "''") + "'");
    }
  }
}
