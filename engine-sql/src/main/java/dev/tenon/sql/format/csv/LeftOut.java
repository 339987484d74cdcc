package dev.tenon.sql.format.csv;

import static java.util.stream.Collectors.joining;

import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.Rejects;
import java.nio.file.Path;
import java.util.List;

/** How many of a file's records were bad and left out, and the first of them. */
record LeftOut(Path file, long count, List<Rejects.Reject> first) {
  /** Warns of them, and stores them if the options ask for that. */
  void report(CsvOptions options, FileAccess access) {
    int stored =
        options.storesRejects() ? access.rejects().store(access.feedback(), file, first) : 0;
    if (count == 0) {
      return;
    }
    String lines =
        first.stream()
            .limit(CsvOptions.LISTED_REJECTS)
            .map(one -> Long.toString(one.line()))
            .collect(joining(", "));
    Rejects.Reject example = first.get(0);
    String which =
        count == 1
            ? "1 bad record was left out, on line " + lines + " ("
            : count
                + " bad records were left out, on lines "
                + lines
                + (count > CsvOptions.LISTED_REJECTS ? " and others" : "")
                + " (line "
                + example.line()
                + ", ";
    String table =
        options.storesRejects()
            ? "the table "
                + Rejects.TABLE
                + (stored < count ? " has the first " + stored : " has the details")
            : options.spell("store_rejects", "true")
                + " keeps such records in the table "
                + Rejects.TABLE;
    access
        .feedback()
        .warn(
            file
                + ": "
                + which
                + (example.column() == null ? "" : "column " + example.column() + ": ")
                + example.reason()
                + "); "
                + table);
  }
}
