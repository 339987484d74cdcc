package dev.tenon.sql.queries;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes queries that the planner's rewrites and indexes apply to. Its tables are large enough, and
 * their keys few enough, to pass the thresholds of those.
 */
final class RewriteGenerator {
  private static final Pattern HOLE = Pattern.compile("<(\\w+)>");

  /** In a form, {@code <name>} is drawn anew from the choices of that name. */
  private static final List<String> FORMS =
      List.of(
          "SELECT x.id, y.id FROM <table> x <join> <table> y ON <pairs>",
          "SELECT x.id FROM <table> x WHERE <not> EXISTS (SELECT 1 FROM <table> y WHERE <pairs>)",
          "SELECT x.id, EXISTS (SELECT 1 FROM <table> y WHERE <pairs>) FROM <table> x",
          "SELECT x.id FROM <table> x WHERE (x.<n>, x.<n>) <not> IN (SELECT y.<n>, y.<n> FROM <table> y WHERE <tied> y.<filter>)",
          "SELECT x.id, (x.<n>, x.s, x.<n>) IN (SELECT y.<n>, y.s, y.<n> FROM <table> y WHERE <tied> y.<filter>) FROM <table> x",
          "SELECT x.id, (SELECT y.id FROM <table> y WHERE <tied> y.t <order> x.<n> <far> ORDER BY y.t <way>, y.id <way> LIMIT 1 <offset>) FROM <table> x",
          "SELECT x.id, z.id FROM <table> x <lateral> LATERAL (SELECT y.id FROM <table> y WHERE <tied> y.t <order> x.<n> ORDER BY y.t <way>, y.id LIMIT <count> <offset>) z ON true",
          "SELECT x.id, (SELECT <total> FROM <table> y WHERE <tied> y.<n> <order> x.<n>) FROM <table> x",
          "SELECT x.id, y.t FROM <table> x ASOF <asof> <table> y ON <tied> x.<n> <order> y.t",
          "WITH w AS <materialized> (<stage>) SELECT x.g, x.v, y.v FROM w x <join> w y ON x.<gv> = y.<gv> WHERE x.<gv> <any> <count> AND y.<gv> <any> <count>",
          "WITH w AS <materialized> (<stage>), u AS (SELECT g, v FROM w WHERE v > <count> UNION ALL SELECT v, g FROM w) SELECT g, v FROM u WHERE g <not> IN (SELECT v FROM u WHERE g <any> <count>)",
          "SELECT g, v, s, grouping(g, s), <total>, <total> FROM <table> y WHERE y.<filter> GROUP BY <sets>",
          "SELECT <total>, <total>, <total> FROM <table> y WHERE y.<filter> <grouped>",
          "SELECT x.id, x.v FROM <table> x LEFT JOIN <table> y ON y.<n> = x.<n> WHERE x.<filter> AND x.<filter>",
          "SELECT x.id, x.s, y.id, y.v, count(*) FROM <table> x <join> <table> y ON y.<n> = x.<n> GROUP BY x.id, x.s, y.id, y.v",
          "SELECT id FROM <table> WHERE <filter> <logic> <filter> <logic> <filter>",
          "SELECT g, v FROM <table> WHERE <filter> ORDER BY g <way>, v <way> LIMIT <count> <offset>",
          "SELECT t FROM <table> WHERE <filter> <logic> <filter> ORDER BY t <way> LIMIT <count> <offset>",
          "SELECT x.id, y.s FROM <table> x <asof> <table> y ON y.id = x.<n> WHERE x.<filter> ORDER BY x.id <way> LIMIT <count>",
          "SELECT min(<n>), max(<n>) FROM <table> WHERE <filter>",
          "SELECT g, v, count(*) FROM <table> GROUP BY g, v ORDER BY g <way>, v <way> LIMIT <count>",
          "WITH RECURSIVE w AS (SELECT id, 0 AS depth FROM <table> WHERE id < <count> UNION SELECT y.id, depth + 1 FROM w <asof> <table> y ON y.<n> = w.id + 1 WHERE depth < 3) SELECT * FROM w");

  private static final Map<String, List<String>> CHOICES =
      Map.ofEntries(
          choices("table", "m0", "m1"),
          choices("n", "id", "g", "v", "t", "t"),
          choices("gv", "g", "v"),
          choices("count", "1", "2", "3", "7"),
          choices("not", "", "NOT"),
          choices("logic", "AND", "OR"),
          choices("order", "<", "<=", ">", ">="),
          choices("any", "=", "<>", "<order>"),
          choices(
              "way", "ASC NULLS LAST", "ASC NULLS FIRST", "DESC NULLS LAST", "DESC NULLS FIRST"),
          choices("offset", "", "", "OFFSET 1"),
          choices("join", "JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"),
          choices("asof", "JOIN", "LEFT JOIN"),
          choices("lateral", "JOIN", "LEFT JOIN"),
          choices("materialized", "", "", "MATERIALIZED", "NOT MATERIALIZED"),
          choices("tied", "", "y.g = x.g AND", "y.v = x.v AND"),
          choices("far", "", "", "AND y.t <order> x.t - 3"),
          choices("grouped", "", "GROUP BY g", "GROUP BY id"),
          choices(
              "filter",
              "<n> <any> <count>",
              "<n> BETWEEN <count> AND 9",
              "<n> IN (<count>, <count>, 40)",
              "<n> IS <not> NULL",
              "id < 0",
              "s <any> 'b'"),
          choices(
              "branch",
              "x.<n> = y.<n>",
              "x.<n> = y.<n> + 1",
              "x.<n> = y.<n> AND x.s = y.s",
              "x.<n> = y.<n> AND y.<filter>",
              "x.<n> IS NOT DISTINCT FROM y.<n>",
              "x.<filter> AND y.<filter>",
              "y.<n> IS NULL"),
          choices(
              "pairs",
              "<tied> (x.<n> = y.<n> OR <branch>)",
              "<tied> (<branch> OR <branch> OR <branch>)",
              "<tied> x.<n> IN (y.<n>, y.<n>)",
              "(x.v = y.v OR x.v IS NULL AND y.v IS NULL)",
              "<tied> y.<n> <any> x.<n>",
              "<tied> y.<n> <> x.<n>",
              "<tied> y.t <order> x.t AND (x.t <order> y.v OR y.v IS NULL)"),
          choices(
              "total",
              "count(*)",
              "count(y.<n>)",
              "sum(y.<n>)",
              "min(y.<n>)",
              "max(y.s)",
              "count(DISTINCT y.<n>)",
              "sum(DISTINCT y.<n>)",
              "quantile_disc(y.<n>, 0.5)"),
          choices(
              "sets",
              "ROLLUP (g, v, s)",
              "CUBE (g, s), v",
              "GROUPING SETS ((g), (v, s), (), ())",
              "GROUPING SETS ((g, v), (s))"),
          choices(
              "stage",
              "SELECT g, v FROM <table> WHERE <filter> AND id < 30",
              "SELECT v AS g, count(*) AS v FROM <table> GROUP BY v",
              "SELECT x.g, y.v FROM <table> x JOIN <table> y ON x.id = y.id + 130",
              "SELECT g, v FROM <table> ORDER BY id DESC LIMIT 9"));

  private final SplittableRandom random;

  RewriteGenerator(long seed) {
    random = new SplittableRandom(seed);
  }

  private static Map.Entry<String, List<String>> choices(String name, String... texts) {
    return Map.entry(name, List.of(texts));
  }

  List<String> schema() {
    List<String> statements = new ArrayList<>();
    for (String table : CHOICES.get("table")) {
      statements.add(
          "CREATE TABLE "
              + table
              + " (id INTEGER PRIMARY KEY, g INTEGER, v INTEGER, t BIGINT, s VARCHAR)");
      String rows =
          IntStream.range(0, table.equals("m0") ? 150 : 40)
              .mapToObj(
                  id ->
                      Stream.of(
                              random.nextInt(2),
                              random.nextInt(12),
                              random.nextInt(60),
                              "'" + "abc".charAt(random.nextInt(3)) + "'")
                          .map(value -> random.nextInt(12) == 0 ? "NULL" : value.toString())
                          .collect(Collectors.joining(", ", "(" + id + ", ", ")")))
              .collect(Collectors.joining(", "));
      statements.add("INSERT INTO " + table + " VALUES " + rows);
    }
    return statements;
  }

  /** Indexes that change no answer. */
  List<String> indexes() {
    return Stream.of("m0 (g, v)", "m0 (t)", "m0 (v)", "m1 (t)", "m1 (g, t)")
        .filter(index -> random.nextBoolean())
        .map(index -> "CREATE INDEX ON " + index)
        .toList();
  }

  String query() {
    return fill(FORMS.get(random.nextInt(FORMS.size())));
  }

  private String fill(String form) {
    return HOLE.matcher(form)
        .replaceAll(
            hole -> {
              List<String> texts = CHOICES.get(hole.group(1));
              return fill(texts.get(random.nextInt(texts.size())));
            });
  }
}
