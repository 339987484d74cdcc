package dev.tenon.shell.compare;

import com.google.common.base.Splitter;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What one run of a query gave and cost.
 *
 * @param digest of all values, whatever the order of the rows
 * @param modelledMillis NaN on real files
 * @param algorithms those of its joins, each once
 */
public record Run(
    long rows,
    long digest,
    double elapsedMillis,
    double modelledMillis,
    long pagesRead,
    long busBytes,
    long pagesWritten,
    long pagesReread,
    long bytesSpilled,
    long peakMemoryBytes,
    List<String> algorithms) {
  private static final Pattern JOIN = Pattern.compile("(?m)^[ |+-]*Join (\\w+),");

  /** Sums of floating-point numbers differ in their last digits with the order of the rows. */
  private static final java.math.MathContext FLOATING_DIGITS = new java.math.MathContext(9);

  /** Runs a query and reads all of its rows. A timeout of 0 is none. */
  public static Run of(Connection connection, String sql, int timeoutSeconds) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setQueryTimeout(timeoutSeconds);
      long rows = 0;
      long digest = 0;
      try (ResultSet result = statement.executeQuery(sql)) {
        int columns = result.getMetaData().getColumnCount();
        for (; result.next(); rows++) {
          digest += digest(result, columns);
        }
      }
      try (ResultSet last = statement.executeQuery("SELECT * FROM sys.last_query")) {
        last.next();
        return new Run(
            rows,
            digest,
            last.getDouble("elapsed_ms"),
            last.getObject("modelled_ms") == null ? Double.NaN : last.getDouble("modelled_ms"),
            last.getLong("pages_read"),
            last.getLong("bus_bytes"),
            last.getLong("pages_written"),
            last.getLong("pages_reread"),
            last.getLong("bytes_spilled"),
            last.getLong("peak_memory_bytes"),
            Splitter.on(',')
                .trimResults()
                .omitEmptyStrings()
                .splitToStream(last.getString("join_algorithms"))
                .distinct()
                .toList());
      }
    }
  }

  private static long digest(ResultSet row, int columns) throws SQLException {
    long hash = 0;
    for (int column = 1; column <= columns; column++) {
      Object value = row.getObject(column);
      if (value instanceof Double real && Double.isFinite(real)) {
        value = BigDecimal.valueOf(real).round(FLOATING_DIGITS).doubleValue();
      } else if (value != null && !(value instanceof Number || value instanceof java.util.Date)) {
        value = row.getString(column);
      }
      hash = (hash + (value == null ? 1L << 40 : value.hashCode())) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  /** The lines that {@code EXPLAIN} prints when this text follows it. */
  public static String explain(Connection connection, String sql) throws SQLException {
    return String.join("\n", column(connection, "EXPLAIN " + sql));
  }

  /** The algorithms of a plan's joins, each once. */
  public static List<String> algorithmsIn(String plan) {
    return JOIN.matcher(plan).results().map(join -> join.group(1)).distinct().toList();
  }

  /** The first column of a query's rows. */
  public static List<String> column(Connection connection, String sql) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        values.add(rows.getString(1));
      }
    }
    return values;
  }

  public boolean isModelled() {
    return !Double.isNaN(modelledMillis);
  }

  /** The modelled time if there is one, and otherwise the elapsed time. */
  public double millis() {
    return isModelled() ? modelledMillis : elapsedMillis;
  }

  public boolean hasAnswerOf(Run other) {
    return rows == other.rows && digest == other.digest;
  }
}
