package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.tenon.shell.JavaProcess;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A long list of IN answers as the equalities that it stands for do, and takes little memory. */
class LongListsTest {
  private static final String TABLE =
      """
      CREATE TABLE t AS SELECT i, i::smallint AS s, (i / 4.0)::decimal(9,2) AS d, (i / 4.0)::decimal(30,3) AS w,
        (i / 10.0)::real AS r, i / 4e0 AS f, 'k' || i AS v, ('k' || i)::char(6) AS c, DATE '2020-01-01' + i AS dt,
        TIMESTAMP '2020-01-01 00:00' + i * INTERVAL '12 hours' AS ts, (DATE '2020-01-01' + i)::timestamptz AS tz,
        ('00000000-0000-0000-0000-' || lpad(abs(i)::text, 12, '0'))::uuid AS u, decode(lpad(abs(i)::text, 4, '0'), 'hex') AS b
      FROM (SELECT nullif(n, 7) AS i FROM generate_series(-100, 300) g(n)) x""";

  private static String day(int i) {
    return LocalDate.of(2020, 1, 1).plusDays(i).toString();
  }

  private static Arguments list(String values, IntFunction<String> item) {
    return Arguments.of(values, IntStream.range(-60, 200).mapToObj(item).toList());
  }

  static Stream<Arguments> lists() {
    return Stream.of(
        list("i s d w r f i+1 '12' 12 NULL", i -> "" + 3 * i),
        list(
            "i s d w r f",
            i -> i % 3 == 0 ? i + ".25" : i % 3 == 1 ? i + ".000" : i + "0000000000"),
        list("i d r f", i -> i % 2 == 0 ? i + "e-1" : "/* odd */ " + i),
        list("i d w r f", i -> "'" + i + "'"),
        list("d w r f", i -> "'" + i + ".1" + Math.abs(i % 2) + "'"),
        list("i d", i -> i + ".001"),
        list("i", i -> i == 100 ? "NULL" : i == 50 ? "i * 2" : "" + 2 * i),
        list("v c", i -> "'k" + 2 * i + (i % 5 == 0 ? " '" : "'")),
        list("dt ts tz", i -> "'" + day(2 * i) + "'"),
        list(
            "dt ts tz",
            i -> i % 2 == 0 ? "DATE '" + day(i) + "'" : "timestamp '" + day(i) + " 12:00'"),
        list("dt ts tz", i -> "TIMESTAMPTZ '" + day(i) + (i % 2 == 0 ? " 00:00'" : " 11:00+00'")),
        list(
            "u",
            i ->
                (i % 2 == 0 ? "UUID " : "")
                    + "'00000000-0000-0000-0000-"
                    + Strings.padStart("" + 3 * Math.abs(i), 12, '0')
                    + "'"),
        list("b", i -> "X'" + Strings.padStart("" + 3 * Math.abs(i), 4, '0') + "'"));
  }

  @ParameterizedTest
  @MethodSource("lists")
  void itAnswersAsItsEqualitiesDo(String values, List<String> items) throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run("SET TIME ZONE 'Europe/Vienna'", TABLE);
      for (String value : Splitter.on(' ').split(values)) {
        String equalities =
            items.stream().map(item -> value + " = " + item).collect(Collectors.joining(" OR "));
        String all = String.join(", ", items);
        String tests =
            value
                + " IN ("
                + all
                + "), NOT ("
                + value
                + " NOT IN ("
                + all
                + ")), "
                + value
                + " = ANY (ARRAY["
                + all
                + "])";
        assertThat(sql.rows("SELECT i, " + tests + " FROM t ORDER BY i"))
            .as(value)
            .isEqualTo(
                sql.rows(
                    "SELECT i, e, e, e FROM (SELECT i, "
                        + equalities
                        + " AS e FROM t) x ORDER BY i"));
      }
    }
  }

  @Test
  void listsAreToldApartAndShownBriefly() throws SQLException {
    String odd = "i IN (" + numbers(200, i -> "" + (2 * i + 1)) + ")";
    String even = "i IN (" + numbers(200, i -> "" + 2 * i) + ")";
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      sql.run(TABLE);
      assertThat(
              sql.rows(
                  "SELECT "
                      + odd
                      + ", "
                      + even
                      + ", count(*) FROM t GROUP BY "
                      + even
                      + ", "
                      + odd
                      + " ORDER BY 3"))
          .containsExactly("NULL|NULL|1", "false|false|100", "true|false|149", "false|true|151");
      assertThat(sql.plan("SELECT * FROM t WHERE " + odd))
          .contains("i IN (1, 3, 5, 7, 9, 11, 13, 15, ... 192 more)");
      assertThat(
              sql.value(
                  "SELECT ("
                      + numbers(150, i -> "1")
                      + ") IN (SELECT "
                      + numbers(150, i -> "1")
                      + ")"))
          .isEqualTo("true");
      assertThatThrownBy(
              () -> sql.run("SELECT i IN (" + numbers(200, i -> "1") + ",\n 'x') FROM t"))
          .hasMessageContainingAll("line 2, column 2", "'x'");
      assertThatThrownBy(() -> sql.run("SELECT v IN (" + numbers(200, i -> "1") + ") FROM t"))
          .hasMessageContaining("cannot compare VARCHAR with INTEGER");
    }
  }

  private static String numbers(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(","));
  }

  @Test
  void threeHundredThousandLiteralsFitASmallHeap(@TempDir Path directory) throws Exception {
    JavaProcess process =
        JavaProcess.run(
            JavaProcess.currentJavaHome(),
            directory,
            "-Xmx128m",
            "-cp",
            JavaProcess.classPath(entry -> true),
            SmallHeap.class.getName());
    assertThat(process.errors()).isEmpty();
    assertThat(process.out().lines()).containsExactly("333", "333");
  }

  /** Tests numbers, and then texts as long as a UUID's. */
  static final class SmallHeap {
    private SmallHeap() {}

    public static void main(String[] arguments) throws SQLException {
      String query = "SELECT count(*) FROM generate_series(1, 1000) g(n) WHERE ";
      try (Sql sql = new Sql("jdbc:tenon:mem:")) {
        System.out.println(sql.value(query + "n IN (" + numbers(300_000, i -> "" + 3 * i) + ")"));
        System.out.println(
            sql.value(
                query
                    + "lpad(n::text, 36, '0') IN ("
                    + numbers(300_000, i -> "'" + Strings.padStart("" + 3 * i, 36, '0') + "'")
                    + ")"));
      }
    }
  }
}
