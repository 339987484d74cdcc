package dev.tenon.spark;

import java.util.List;
import java.util.SplittableRandom;

/** Seeded expressions in Spark's SQL, over the table of {@link PushdownTest}. None fails. */
final class ExpressionGenerator {
  private final SplittableRandom random;

  ExpressionGenerator(long seed) {
    random = new SplittableRandom(seed);
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String integer(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(6)) {
      case 0, 1 -> oneOf("id", "small", "big");
      case 2 ->
          "("
              + integer(depth - 1)
              + oneOf(" + ", " - ", " * ", " % ", " ^ ", " & ", " | ", " div ")
              + oneOf("1", "-3", "2L")
              + ")";
      case 3 -> "CAST(" + oneOf("price", "flag") + oneOf(" AS INT)", " AS BIGINT)");
      case 4 -> oneOf("hour(tz)", "year(day)", "dayofweek(day)", "second(ts)", "length(name)");
      default -> "abs(" + integer(depth - 1) + ")";
    };
  }

  private String number(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(6)) {
      case 0 -> oneOf("price", "r", "d");
      case 1, 2 -> integer(depth);
      case 3 ->
          "(" + number(depth - 1) + oneOf(" + ", " * ", " / ") + oneOf("3", "0.7", "1.1F") + ")";
      case 4 -> "coalesce(" + number(depth - 1) + ", " + number(depth - 1) + ")";
      default ->
          "CASE WHEN "
              + condition(depth - 1)
              + " THEN "
              + number(depth - 1)
              + " ELSE "
              + number(depth - 1)
              + " END";
    };
  }

  /** An expression of any type, and then constants to compare it with. */
  List<String> value(int depth) {
    return switch (random.nextInt(10)) {
      case 0, 1 ->
          List.of(
              oneOf("name", "code", "u", "span", "CAST(d AS STRING)", "CAST(tz AS STRING)"),
              "'a'",
              "'a '",
              "'1 day'",
              "'é'",
              "'it\\'s'",
              "'a\\\\b'");
      case 2, 3 ->
          List.of(
              oneOf("ts", "tz", "day", "clock", "CAST(tz AS DATE)"),
              "DATE '2024-10-27'",
              "TIMESTAMP '2024-10-27 00:30:00Z'",
              "TIMESTAMP '2024-10-27 01:30:00Z'",
              "TIMESTAMP '1970-01-01 09:00:00.123Z'");
      case 4 ->
          random.nextBoolean()
              ? List.of("flag", "true", "false")
              : List.of("bytes", "X'00'", "X'80'");
      default ->
          List.of(number(depth), "2", "-3", "2.5", "1.1", "1.1F", "0.1D", "0D", "double('NaN')");
    };
  }

  String condition(int depth) {
    List<String> value = value(depth);
    String constant = value.get(random.nextInt(1, value.size()));
    return switch (random.nextInt(depth == 0 ? 7 : 9)) {
      case 0 -> value.get(0) + oneOf(" IS NULL", " IS NOT NULL");
      case 1 ->
          value.get(0)
              + oneOf(" IN (", " NOT IN (")
              + constant
              + ", "
              + value.get(1)
              + oneOf(")", ")", ", NULL)");
      case 2 ->
          oneOf("startswith(", "endswith(", "contains(")
              + oneOf("name", "code", "span")
              + oneOf(", 'a')", ", '%')", ", '_')", ", '!')", ", '\\\\')");
      case 7 -> "(" + condition(depth - 1) + oneOf(" AND ", " OR ") + condition(depth - 1) + ")";
      case 8 -> "NOT (" + condition(depth - 1) + ")";
      default -> value.get(0) + oneOf(" = ", " <> ", " < ", " >= ", " <=> ") + constant;
    };
  }

  /** A query of a table whose name is {@code TABLE}. */
  String query() {
    String value = value(1).get(0);
    return switch (random.nextInt(6)) {
      case 0 ->
          "SELECT min(" + value + "), max(" + value + "), count(DISTINCT " + value + ") FROM TABLE";
      case 1 ->
          "SELECT "
              + value
              + ", "
              + oneOf("sum(", "avg(")
              + oneOf(integer(1), "price")
              + ") FROM TABLE GROUP BY 1";
      case 2 -> "SELECT id FROM TABLE ORDER BY " + value + oneOf("", " DESC") + ", id LIMIT 3";
      default -> "SELECT id FROM TABLE WHERE " + condition(2);
    };
  }
}
