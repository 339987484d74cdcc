package dev.tenon.sql.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the peer cannot check: PostgreSQL's own rules, errors, parameters and printing. */
class ExpressionRulesTest {
  private static String value(String sql, Object... parameters) {
    Evaluator evaluator =
        Sample.expression(sql).evaluator(new Parameters(Arrays.asList(parameters)));
    return String.valueOf(ValueFormatter.format(evaluator.evaluate(Sample.rows(1)), 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
      -7 / 2 # -3
      2 / 3.0 # 0.66666666666666667
      -1.0 / 3 # -0.333333333333333333
      99999999999999999999999999999999999998 + 1 # 99999999999999999999999999999999999999
      CAST(-8.125 AS DECIMAL(7,2)) # -8.13
      CAST(2.5e0 AS INTEGER) # 2
      CAST('héllo' AS VARCHAR(2)) # hé
      CAST('a  ' AS CHAR(5)) || 'b ' || 'c' # ab c
      CAST('a' AS CHAR(5)) = 'a  ' # true
      substring('hello' FROM -1 FOR 4) # he
      '10%' LIKE '10\\%' # true
      1e15 # 1e+15
      CAST(0.1 AS REAL) # 0.1
      CAST('nan' AS DOUBLE) > 1e300 # true
      DATE '1582-10-10' + 1 # 1582-10-11
      TIMESTAMP '2020-01-02 03:04:05.000006' - TIMESTAMP '2020-01-01 00:00:00' # 1 day 03:04:05.000006
      extract(second FROM TIMESTAMP '1958-03-09 19:42:08.5') # 8.500000
      DATE '2024-02-29' + INTERVAL 2 YEAR # 2026-02-28 00:00:00
      CASE WHEN i IS NULL OR i < 100 THEN 1 ELSE 1 / 0 END # 1
      coalesce(1, 1 / 0) # 1
      5 BETWEEN SYMMETRIC 9 AND 1 # true
      NULL + 1 # null
      NULL IS UNKNOWN # true
      1 != 2 # true
      """)
  void givesPostgresValues(String sql, String expected) {
    assertThat(value(sql)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
      2147483647 + 1 # NUMBER_OUT_OF_RANGE
      -2147483648 / -1 # NUMBER_OUT_OF_RANGE
      abs(-9223372036854775808) # NUMBER_OUT_OF_RANGE
      99999999999999999999999999999999999999 + 1 # NUMBER_OUT_OF_RANGE
      CAST(4321 AS DECIMAL(5,2)) # NUMBER_OUT_OF_RANGE
      1e308 * 10 # NUMBER_OUT_OF_RANGE
      (48 / 0) IS NULL # DIVISION_BY_ZERO
      1e0 / 0 # DIVISION_BY_ZERO
      CAST('seven' AS INTEGER) # INVALID_TEXT
      DATE '9999-12-31' + 1 # DATETIME_OUT_OF_RANGE
      substr('a', 1, -1) # SUBSTRING_ERROR
      'a' LIKE 'a!' ESCAPE '!' # INVALID_ESCAPE
      sqrt(-1) # INVALID_PARAMETER
      repeat('ab', 2000000000) # LIMIT_EXCEEDED
      """)
  void failsWithItsCause(String sql, SqlState state) {
    assertThatThrownBy(() -> value(sql))
        .isInstanceOfSatisfying(TenonException.class, e -> assertThat(e.state()).isEqualTo(state));
  }

  @ParameterizedTest
  @ValueSource(strings = {"j <> 0 AND i % j = 1", "j = 0 OR i % j = 1"})
  void aGuardKeepsRowsFromAnOperandThatWouldFail(String guarded) {
    RowBuffer rows = Sample.rows(500);
    assertThat(outcome(guarded, rows))
        .isEqualTo(outcome(guarded.replace("% j", "% nullif(j, 0)"), rows));
  }

  /** The selected rows, then every row's truth value. */
  private static List<Object> outcome(String sql, RowBuffer rows) {
    Expression condition = Sample.expression(sql);
    int[] selected = new int[rows.size()];
    int count = condition.selector(Parameters.NONE).select(rows, selected);
    List<Object> outcome = new ArrayList<>(Ints.asList(selected).subList(0, count));
    Vector truth = condition.evaluator(Parameters.NONE).evaluate(rows);
    IntStream.range(0, rows.size()).forEach(row -> outcome.add(Values.get(truth, row)));
    return outcome;
  }

  @Test
  void parametersAreRoundedOnlyByACast() {
    BigDecimal fraction = new BigDecimal("1.2");
    assertThat(value("1 = ?", fraction)).isEqualTo("false");
    assertThat(value("2.00 * ?", new BigDecimal("0.055"))).isEqualTo("0.110000000000");
    assertThat(value("CAST(? AS INTEGER)", fraction)).isEqualTo("1");
    assertThat(value("'abc' LIKE ?", "a%")).isEqualTo("true");
    assertThatThrownBy(() -> value("2 * ?", fraction)).hasMessageContaining("would round 1.2");
  }

  @Test
  void parametersBoundTheColumnForPageSkipping() {
    Parameters parameters = new Parameters(List.of(new BigDecimal("0.055"), 2));
    assertThat(Sample.expression("d BETWEEN ? AND ?").impliedRanges(parameters))
        .containsExactly(new ColumnRange(3, 6, 200));
  }

  @Test
  void theCurrentTimeBelongsToTheRunAndNotToThePlan() {
    Expression year = Sample.expression("year(CURRENT_DATE + 1)");
    for (long expected : new long[] {2001, 2031}) {
      Parameters run =
          new Parameters(
              List.of(),
              Instant.parse(expected + "-06-01T00:00:00Z"),
              ZoneOffset.UTC,
              message -> {});
      assertThat(Values.get(year.evaluator(run).evaluate(Sample.rows(1)), 0)).isEqualTo(expected);
    }
  }

  @Test
  void longListsAndChainsBecomeOneLookUp() {
    String list =
        IntStream.range(0, 10_000)
            .mapToObj(i -> "" + 1_000_003L * i)
            .collect(Collectors.joining(","));
    String chain =
        IntStream.range(0, 1000).mapToObj(i -> "i = " + i).collect(Collectors.joining(" OR "));
    assertThat(Sample.expression("b IN (" + list + ")").nodes()).isEqualTo(2);
    assertThat(Sample.expression(chain).nodes()).isEqualTo(2);
    assertThat(RexText.describe(Sample.rex(chain), List.of("i")))
        .isEqualTo("i IN (0, 1, 2, 3, 4, 5, 6, 7, ... 992 more)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(i + 1) * j - (b - 2)",
        "(p OR i > 1) AND NOT (s LIKE 'it''s%') AND d IS NULL",
        "CASE WHEN dt < DATE '1995-01-01' THEN upper(s) ELSE CAST(i AS VARCHAR) END",
        "EXTRACT(year FROM dt) IN (1, 2)"
      })
  void printsAsWritten(String sql) {
    assertThat(RexText.describe(Sample.rex(sql), Lists.transform(Sample.COLUMNS, Column::name)))
        .isEqualTo(sql);
  }
}
