package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.expression.Sample;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlNode;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A timeout stops a statement wherever it is. Left alone, each of these would run for minutes. */
class TimeoutsTest {
  private static final String ROWS = " FROM generate_series(1, 100000) g(n)";
  private static final String LONG = "repeat('a', 20000000)";

  private static String join(int count, String separator, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
  }

  static Stream<Named<String>> endless() {
    return Stream.of(
        Named.of("LIKE with gaps", "SELECT " + LONG + " LIKE '%' || repeat('a_', 100000) || 'b%'"),
        Named.of("strpos", "SELECT strpos(" + LONG + ", repeat('a', 2000000) || 'ba')"),
        Named.of("replace", "SELECT replace(" + LONG + ", repeat('a', 2000000) || 'ba', '')"),
        Named.of("contains", "SELECT contains(" + LONG + ", repeat('a', 2000000) || 'ba')"),
        Named.of("split_part", "SELECT split_part(" + LONG + ", repeat('a', 2000000) || 'ba', 2)"),
        Named.of("translate", "SELECT translate(repeat('a', 2000000), repeat('b', 2000000), '')"),
        Named.of("trim", "SELECT ltrim(" + LONG + ", repeat('b', 2000000) || 'a')"),
        Named.of("md5", "SELECT max(md5(substr(" + LONG + ", n)))" + ROWS),
        Named.of("length", "SELECT max(length(substr(repeat('é', 20000000), n)))" + ROWS),
        Named.of(
            "a cast that may fail",
            "SELECT count(TRY_CAST(substr(" + LONG + ", n) AS INTEGER))" + ROWS),
        Named.of("a large pattern", "SELECT regexp_count(" + LONG + ", '(?:(?:b?){1000}){90}a')"),
        Named.of(
            "binding",
            "SELECT "
                + join(4000, ",", i -> "n + " + i)
                + ROWS
                + " GROUP BY "
                + join(100_000, ",", i -> "n + " + (99_999 - i))));
  }

  @ParameterizedTest
  @MethodSource("endless")
  @Execution(ExecutionMode.CONCURRENT)
  @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aTimeoutStopsIt(String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:tenon:mem:");
        Statement statement = connection.createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(() -> statement.executeQuery(query).next())
          .isInstanceOf(SQLTimeoutException.class);
    }
  }

  @Test
  void parsingAndBindingStopForACancelledStatement() {
    Cancellation cancelled = new Cancellation();
    cancelled.cancel();
    SqlNode parsed = ((SqlStatement.Query) StatementParser.parse("SELECT i FROM t")).query();
    for (Runnable step :
        List.<Runnable>of(
            () -> StatementParser.parse("SELECT 1"),
            () -> new Binder(new Sample()).bindQuery(parsed))) {
      assertThatThrownBy(
              () -> new ThreadScheduler(Runnable::run).run(cancelled, worker -> step.run()))
          .hasMessage("the statement was cancelled");
      step.run();
    }
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void allMatchesAreFoundWithoutScanningTheTextForEach() throws SQLException {
    try (Sql sql = new Sql("jdbc:tenon:mem:")) {
      assertThat(
              sql.value(
                  "SELECT regexp_count(repeat('a', 2000000), 'a*b|a'), length(regexp_replace(repeat('é', 1000000), 'é*b|(é)', '\\1\\1', 'g'))"))
          .isEqualTo("2000000|2000000");
    }
  }
}
