package dev.tenon.sql.queries;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A join algorithm with what it needs in order to run. One that is forced where it cannot run gives
 * way to another, so a test must provide for it, and then see that it ran.
 */
record ForcedJoin(String algorithm, Need need) {
  /** What an algorithm may need of its tables. */
  enum Need {
    NOTHING,
    INDEXES,
    ACTIVE_DISKS,
    TAPE
  }

  /** Finds an algorithm's need by trial, so that a new one is tested without being listed. */
  static ForcedJoin of(String algorithm) throws SQLException {
    for (Need need : Need.values()) {
      ForcedJoin forced = new ForcedJoin(algorithm, need);
      try (Sql sql = new Sql("jdbc:tenon:mem:?" + forced.settings())) {
        sql.run(
            "CREATE TABLE a AS SELECT n FROM generate_series(1, 9) AS g(n)",
            "CREATE TABLE b AS SELECT n FROM a");
        String join = "SELECT * FROM a JOIN b USING (n)";
        forced.provideFor(sql, join);
        sql.run(join);
        if (forced.ranIn(sql)) {
          return forced;
        }
      }
    }
    throw new AssertionError(algorithm + " runs nowhere that the tests know of");
  }

  String settings() {
    return "join_algorithm="
        + algorithm
        + (need == Need.ACTIVE_DISKS ? "&device=active-disks&offload=on" : "");
  }

  /** Whether the previous statement used the algorithm. */
  boolean ranIn(Sql sql) throws SQLException {
    return mentions(sql.value("SELECT join_algorithms FROM sys.last_query"), algorithm);
  }

  /** Indexes the tables that some text names, or moves them to tape. Returns what undoes that. */
  List<String> provideFor(Sql sql, String text) throws SQLException {
    List<String> undo = new ArrayList<>();
    if (need != Need.INDEXES && need != Need.TAPE) {
      return undo;
    }
    if (need == Need.TAPE) {
      sql.run("CREATE DEVICE forced_tape WITH (preset = 'lto-9')");
      undo.add("DROP DEVICE forced_tape");
    }
    for (String table :
        sql.rows(
            "SELECT table_name FROM information_schema.tables WHERE table_type = 'BASE TABLE'")) {
      if (!mentions(text, table)) {
        continue;
      } else if (need == Need.TAPE) {
        String move = "ALTER TABLE \"" + table + "\" SET (device = '%s')";
        attempt(sql, move.formatted("forced_tape"), move.formatted("main"), undo);
        continue;
      }
      for (String column :
          sql.rows(
              "SELECT column_name FROM information_schema.columns WHERE table_name = '"
                  + table
                  + "'")) {
        String index = "forced_" + undo.size();
        attempt(
            sql,
            "CREATE INDEX " + index + " ON \"" + table + "\" (\"" + column + "\")",
            "DROP INDEX " + index,
            undo);
      }
    }
    return undo;
  }

  /** A table with a key cannot go to tape, and a long value cannot be indexed. */
  private static void attempt(Sql sql, String change, String reverse, List<String> undo)
      throws SQLException {
    try {
      sql.run(change);
      undo.add(0, reverse);
    } catch (SQLException refused) {
      if (!List.of("0A000", "54000").contains(refused.getSQLState())) {
        throw refused;
      }
    }
  }

  private static boolean mentions(String text, String word) {
    return Pattern.compile("(?i)\\b" + Pattern.quote(word) + "\\b").matcher(text).find();
  }
}
