package dev.tenon.sql.parser;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TemplateTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          SELECT 1, 'a' FROM t WHERE k = 5 AND s <> 'it''s' | SELECT 1, 'a' FROM t WHERE k = ? AND s <> ? | [[5, it's]]
          select k = 1 from t where k between -1 and 2.50 and 1 = 1 | select k = 1 from t where k between ? and ? and 1 = 1 | [[-1, 2.50]]
          SELECT k FROM t WHERE k IN (1, 2 + 3, f(4, 5)) ORDER BY 1 LIMIT 9 OFFSET 18 | SELECT k FROM t WHERE k IN (?, 2 + 3, f(4, 5)) ORDER BY 1 LIMIT 9 OFFSET ? | [[1, 18]]
          SELECT * FROM t WHERE k IN (SELECT 1 FROM u WHERE d < DATE '2024-02-29') | SELECT * FROM t WHERE k IN (SELECT 1 FROM u WHERE d < ?) | [[2024-02-29]]
          SELECT "a = 1" FROM t /* b = 2 */ WHERE c = 3000000000 -- d = 4 | SELECT "a = 1" FROM t /* b = 2 */ WHERE c = ? -- d = 4 | [[3000000000]]
          UPDATE t SET n = n - 1, m = n + 2, s = 'x' WHERE k = 3 RETURNING n > 4 | UPDATE t SET n = n - ?, m = n + 2, s = ? WHERE k = ? RETURNING n > 4 | [[1, x, 3]]
          INSERT INTO t (a, b) VALUES (1, NULL), (2,TRUE); | INSERT INTO t (a, b) VALUES (?, ?) | [[1, null], [2, true]]
          INSERT INTO t VALUES (1, now(), lower('A')) ON CONFLICT DO NOTHING | INSERT INTO t VALUES (?, now(), lower('A')) ON CONFLICT DO NOTHING | [[1]]
          """)
  void takesOutTheLiteralsThatDecideNoType(String sql, String text, String runs) {
    Template template = Template.of(sql);
    assertThat(template.text()).isEqualTo(text);
    assertThat(template.runs()).hasToString(runs);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE VIEW v AS SELECT * FROM t WHERE k = 1",
        "SELECT * FROM t WHERE k = 1 AND j = ?",
        "SELECT * FROM t WHERE k = 1::SMALLINT OR k = 1 * j OR f = 1e3 OR f = 1.",
        "SELECT * FROM t WHERE s = E'\\n' AND k = 1",
        "SELECT * FROM t WHERE s = 'a' 'b' OR j ->> 'x' IS NULL OR j -> 0 IS NULL",
        "SELECT * FROM t WHERE d = DATE '2023-02-29' OR d > '2020' AT TIME ZONE 'UTC'",
        "SELECT * FROM t WHERE (k = 1",
        "SELECT * FROM t WHERE k = 1 AND s = 'open",
        "SELECT * FROM (VALUES (1), (2)) v",
        "INSERT INTO t VALUES (1), (1, 2)",
        "INSERT INTO t VALUES (1, now()), (2, now())",
        "INSERT INTO t VALUES (1), (2) ON CONFLICT DO NOTHING"
      })
  void leavesTheRestToTheGrammar(String sql) {
    assertThat(Template.of(sql)).isNull();
  }
}
