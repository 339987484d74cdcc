package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A record of a {@code .slt} file: {@code statement ok}, {@code statement error [SQLSTATE]} or
 * {@code query}, then SQL, and for a query {@code ----} and its rows. Rows compare as a multiset
 * unless the query ends in ORDER BY.
 */
record SltRecord(String head, String text, List<String> rows) {
  private static final Pattern ENDS_IN_ORDER_BY = Pattern.compile("(?is).*ORDER BY[^()]*");
  private static final String ERROR = "statement error";

  static List<SltRecord> read(Path file) throws IOException {
    return Stream.of(Files.readString(file).replaceAll("(?m)^#.*\n", "").strip().split("\n{2,}"))
        .map(SltRecord::parse)
        .toList();
  }

  private static SltRecord parse(String record) {
    String[] head = record.split("\n", 2);
    if (head[0].startsWith("statement")) {
      return new SltRecord(head[0], head[1], List.of());
    }
    String[] query = head[1].split("\n----(\n|$)", 2);
    return new SltRecord(head[0], query[0], query[1].lines().toList());
  }

  /** Whether it gives rows and changes nothing, so that it may run twice. */
  boolean onlyReads() {
    return head.startsWith("query") && text.matches("(?is)[(\\s]*(SELECT|WITH)\\b.*");
  }

  void check(Sql sql) throws SQLException {
    if (head.equals("statement ok")) {
      sql.run(text);
    } else if (head.startsWith(ERROR)) {
      String state = head.substring(ERROR.length()).strip();
      assertThatThrownBy(() -> sql.run(text), "%s", text)
          .isInstanceOfSatisfying(
              SQLException.class,
              error ->
                  assertThat(error.getSQLState())
                      .as("%s", text)
                      .startsWith(state)
                      .isNotEqualTo("XX000"));
    } else if (ENDS_IN_ORDER_BY.matcher(text).matches()) {
      assertThat(sql.rows(text)).as("%s", text).isEqualTo(rows);
    } else {
      assertThat(sql.rows(text)).as("%s", text).containsExactlyInAnyOrderElementsOf(rows);
    }
  }
}
