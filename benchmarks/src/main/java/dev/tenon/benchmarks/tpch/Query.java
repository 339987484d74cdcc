package dev.tenon.benchmarks.tpch;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One query with its parameters filled in.
 *
 * @param part a letter, if the query has several
 * @param orderColumns the result's columns, from 0, that its ORDER BY names
 * @param quotientColumns the columns whose last digits an engine is free to round
 * @param mayTie whether its ORDER BY names fewer columns than {@code orderColumns} does
 */
record Query(
    int number,
    String part,
    String unlimitedSql,
    List<Integer> orderColumns,
    List<Integer> quotientColumns,
    int limit,
    boolean mayTie) {
  static final int COUNT = 22;
  static final int NO_LIMIT = Integer.MAX_VALUE;

  Query(
      int number,
      String unlimitedSql,
      List<Integer> orderColumns,
      List<Integer> quotientColumns,
      int limit) {
    this(number, "", unlimitedSql, orderColumns, quotientColumns, limit, false);
  }

  /** The same query, with every column added to its ORDER BY, so that only one answer is right. */
  Query withoutTies(int columns) {
    String positions =
        IntStream.rangeClosed(1, columns)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(", "));
    int last = unlimitedSql.toUpperCase(Locale.ROOT).lastIndexOf("ORDER BY");
    String tail = unlimitedSql.substring(Math.max(0, last));
    boolean ordered =
        last >= 0 && CharMatcher.is('(').countIn(tail) == CharMatcher.is(')').countIn(tail);
    return new Query(
        number,
        part,
        unlimitedSql + (ordered ? "\n, " : "\nORDER BY ") + positions,
        orderColumns,
        quotientColumns,
        limit,
        false);
  }

  /** Returns TPC-H's 22 queries in order. */
  static List<Query> all(Parameters parameters) {
    List<Query> queries = new ArrayList<>();
    Matcher section =
        Pattern.compile("(?ms)^-- Q(\\d+)([^\\n]*)\\n(.*?)(?=^-- Q|\\z)").matcher(templates());
    while (section.find()) {
      int number = Integer.parseInt(section.group(1));
      String sql = section.group(3).strip();
      for (Map.Entry<String, Object> parameter : parameters.of(number).entrySet()) {
        sql = sql.replace("{" + parameter.getKey() + "}", parameter.getValue().toString());
      }
      String header = section.group(2);
      queries.add(
          new Query(
              number,
              sql,
              numbers(header, "order").map(column -> column - 1).toList(),
              numbers(header, "quotients").map(column -> column - 1).toList(),
              numbers(header, "limit").findFirst().orElse(NO_LIMIT)));
    }
    return queries;
  }

  String name() {
    return "Q" + number + part;
  }

  String sql() {
    return limit == NO_LIMIT ? unlimitedSql : unlimitedSql + "\nLIMIT " + limit;
  }

  private static Stream<Integer> numbers(String header, String name) {
    Matcher list = Pattern.compile(name + "=([\\d,]+)").matcher(header);
    return list.find()
        ? Splitter.on(',').splitToStream(list.group(1)).map(Integer::valueOf)
        : Stream.empty();
  }

  private static String templates() {
    try {
      return Resources.toString(
          Resources.getResource(Query.class, "queries.sql"), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
