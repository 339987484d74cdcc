package dev.tenon.sql.parser;

import com.google.common.collect.ImmutableMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises other databases' syntax where parsing has failed, to refuse it by name. */
final class LackingSyntax {
  /** A form is sought this far on each side of the failure, however long the statement. */
  private static final int REACH_CHARACTERS = 200;

  /** Each pattern covers every token at which the grammar may give up on its form. */
  private static final ImmutableMap<Pattern, String> FORMS =
      ImmutableMap.<Pattern, String>builder()
          .put(form("\\bCOLLATE\\b"), "COLLATE")
          .put(form("\\bORDER\\s+BY\\s+ALL\\b"), "ORDER BY ALL")
          .put(form("\\*\\s*(EXCLUDE|REPLACE)\\s*\\("), "a star with EXCLUDE or REPLACE")
          .put(form("\\b(FROM|JOIN)\\s+RANGE\\b"), "the table function range (use generate_series)")
          .put(form("\\bFLOAT\\s*\\("), "FLOAT with a precision")
          .put(form("\\bWITH\\s+ORDINALITY\\b"), "WITH ORDINALITY (use row_number() OVER ())")
          .put(
              form("(\\A|\\b(FROM|JOIN|IN|AS|EXISTS)\\s*\\()\\s*FROM\\b"),
              "a query that begins with FROM (write SELECT * FROM)")
          .put(
              form("\\bFOR\\s+(UPDATE|SHARE|NO\\s+KEY|KEY\\s+SHARE)\\b"),
              "FOR UPDATE or FOR SHARE, other than once at the end of a SELECT statement,")
          .put(
              form("\\bAS\\s*\\(\\s*(INSERT\\s+INTO|UPDATE\\s+\\S+\\s+SET|DELETE\\s+FROM)\\b"),
              "INSERT, UPDATE or DELETE inside WITH")
          .put(
              form("\\bSEARCH\\s+(DEPTH|BREADTH)\\b|\\bCYCLE\\s+\\S+\\s+SET\\b"),
              "SEARCH or CYCLE in a recursive query")
          .put(form("\\bWITH\\s+(NO\\s+)?DATA\\b"), "WITH [NO] DATA (use LIMIT 0 for no rows)")
          .put(form("\\bI?LIKE\\s+(ANY|ALL|SOME)\\b"), "LIKE with ANY or ALL")
          .put(form("#>|@>|<@|@\\?|@@"), "a JSON operator other than -> and ->>")
          .put(form("(?s)\\bJSON_TABLE\\b.*"), "JSON_TABLE (use json_array_elements)")
          .put(
              form("\\bPASSING\\b|\\b(KEEP|OMIT)\\s+QUOTES\\b|\\bWITH\\s+UNIQUE\\b"),
              "PASSING, QUOTES or WITH UNIQUE KEYS in a JSON function")
          .put(
              form("\\b(0[xob][\\da-f]|\\d++_\\d)"),
              "a number in another base, or with underscores,")
          .buildOrThrow();

  private LackingSyntax() {}

  private static Pattern form(String pattern) {
    return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE);
  }

  /** The name of the form that an offset lies in, if it is a known one. */
  static Optional<String> at(String sql, int offset) {
    int from = Math.max(0, offset - REACH_CHARACTERS);
    int to = Math.min(sql.length(), offset + REACH_CHARACTERS);
    return FORMS.entrySet().stream()
        .filter(
            form ->
                form.getKey()
                    .matcher(sql)
                    .region(from, to)
                    .useTransparentBounds(true)
                    .useAnchoringBounds(false)
                    .results()
                    .anyMatch(match -> match.start() <= offset && offset < match.end()))
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
