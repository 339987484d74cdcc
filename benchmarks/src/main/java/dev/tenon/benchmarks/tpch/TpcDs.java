package dev.tenon.benchmarks.tpch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Joiner;
import com.google.common.collect.Lists;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.column.Column;
import io.trino.tpcds.column.ColumnType;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * TPC-DS: 24 tables and 99 queries, four of which have two parts. The data comes from Trino's
 * generator. The queries are those in Spark's tests, with one set of parameters, so a seed only
 * draws their order.
 *
 * @param queryDirectory where the launcher has unpacked their files
 */
record TpcDs(Path queryDirectory) implements Workload {
  private static final int COUNT = 99;
  private static final Pattern LAST_LIMIT = Pattern.compile("(?is)(.*)\\sLIMIT\\s+(\\d+)\\s*");

  /** No query has more columns. Each counts for the order, and any may hold a quotient. */
  private static final List<Integer> ALL_COLUMNS = IntStream.range(0, 64).boxed().toList();

  @Override
  public String title() {
    return "TPC-DS";
  }

  @Override
  public List<Table> tables() {
    return io.trino.tpcds.Table.getBaseTables().stream()
        .filter(table -> table != io.trino.tpcds.Table.DBGEN_VERSION)
        .map(TpcDs::describe)
        .toList();
  }

  /** A dimension's key is its first column. A table of facts gets an index on its items. */
  private static Table describe(io.trino.tpcds.Table table) {
    List<Column> columns = List.of(table.getColumns());
    boolean facts = table.hasChild() || table.isChild() || table == io.trino.tpcds.Table.INVENTORY;
    return new Table(
        table.getName(),
        Lists.transform(columns, column -> column.getName() + " " + sqlType(column.getType())),
        facts ? "" : columns.get(0).getName(),
        columns.stream()
            .map(Column::getName)
            .filter(name -> facts && name.endsWith("_item_sk"))
            .toList());
  }

  private static String sqlType(ColumnType type) {
    return switch (type.getBase()) {
      case IDENTIFIER -> "BIGINT";
      case DECIMAL ->
          "DECIMAL("
              + type.getPrecision().orElseThrow()
              + ","
              + type.getScale().orElseThrow()
              + ")";
      case CHAR, VARCHAR -> "VARCHAR(" + type.getPrecision().orElseThrow() + ")";
      case INTEGER, DATE, TIME -> type.getBase().name();
    };
  }

  @Override
  public void write(Table table, double scale, OutputStream out, Progress progress)
      throws IOException {
    io.trino.tpcds.Table source = io.trino.tpcds.Table.getTable(table.sqlName());
    Joiner fields = Joiner.on('|').useForNull("");
    Writer lines = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    for (List<List<String>> rows :
        Results.constructResults(
            source, Session.getDefaultSession().withScale(scale).withTable(source))) {
      fields.appendTo(lines, rows.get(0)).append('\n');
    }
    lines.flush();
  }

  @Override
  public int queryCount() {
    return COUNT;
  }

  @Override
  public List<Query> queries(double scale, @Nullable Long seed) throws IOException {
    if (!Files.isDirectory(queryDirectory)) {
      throw new IOException(
          "the queries are not in " + queryDirectory + "; ./tenon tpcds fetches them");
    }
    List<Query> queries = new ArrayList<>();
    for (int number = 1; number <= COUNT; number++) {
      for (String part : Files.exists(file(number, "")) ? List.of("") : List.of("a", "b")) {
        String sql = standardSql(Files.readString(file(number, part)));
        Matcher limit = LAST_LIMIT.matcher(sql);
        boolean limited = limit.matches();
        queries.add(
            new Query(
                number,
                part,
                limited ? limit.group(1) : sql,
                ALL_COLUMNS,
                ALL_COLUMNS,
                limited ? Integer.parseInt(limit.group(2)) : Query.NO_LIMIT,
                true));
      }
    }
    if (seed != null) {
      Collections.shuffle(queries, new Random(seed));
    }
    return queries;
  }

  private Path file(int number, String part) {
    return queryDirectory.resolve("q" + number + part + ".sql");
  }

  /**
   * Respells Spark's quotes, its intervals, an alias that DuckDB reserves, and a column that the
   * generator names otherwise.
   */
  private static String standardSql(String sql) {
    return sql.replace('`', '"')
        .replaceAll("(?i)INTERVAL (\\d+) days?", "INTERVAL '$1' DAY")
        .replaceAll("\\) at,", ") AS \"at\",")
        .replaceAll("c_last_review_date\\b", "c_last_review_date_sk");
  }

  /** As in Tenon and PostgreSQL, integers divide to an integer, and NULL sorts above all values. */
  @Override
  public Engine duckDb() {
    return new DuckDb(
        List.of(
            "SET integer_division = true",
            "SET default_null_order = 'nulls_last_on_asc_first_on_desc'"));
  }
}
