package dev.tenon.sql.binder.syntax;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/** Writes DESCRIBE and SUMMARIZE as plain queries, once the columns that they tell of are known. */
public final class Overviews {
  private Overviews() {}

  /** Takes the table whose columns they are, if they are a table's. */
  public static SqlNode describe(List<Column> columns, @Nullable Table table) {
    StringJoiner rows = new StringJoiner(", ");
    for (int position = 0; position < columns.size(); position++) {
      Column column = columns.get(position);
      rows.add(
          Stream.<@Nullable String>of(
                  column.name(),
                  column.type().toString(),
                  column.nullable() ? "YES" : "NO",
                  table == null ? null : key(table, column.name()),
                  table == null ? null : table.rules().defaults().get(column.name()),
                  table == null ? null : generation(table.rules(), column.name()))
              .map(Overviews::text)
              .collect(joining(", ", "(" + position + ", ", ")")));
    }
    String names = "column_name, column_type, \"null\", \"key\", \"default\", extra";
    return query(
        "SELECT "
            + names
            + " FROM (VALUES "
            + rows
            + ") AS columns (place, "
            + names
            + ") ORDER BY place");
  }

  private static @Nullable String key(Table table, String column) {
    int position = Lists.transform(table.columns(), Column::name).indexOf(column);
    String key = null;
    for (Index index : table.indexes()) {
      if (index.kind() == Index.Kind.PRIMARY_KEY && index.columns().contains(position)) {
        return "PRI";
      } else if (index.isUnique() && index.columns().equals(List.of(position))) {
        key = "UNI";
      }
    }
    return key;
  }

  private static @Nullable String generation(Rules rules, String column) {
    Rules.Identity identity = rules.identity();
    Rules.Generated generated = rules.generated().get(column);
    if (identity != null && identity.column().equals(column)) {
      return "GENERATED " + (identity.always() ? "ALWAYS" : "BY DEFAULT") + " AS IDENTITY";
    }
    return generated == null ? null : "GENERATED ALWAYS AS (" + generated.expression() + ")";
  }

  /**
   * A row of figures for each column of a query.
   *
   * @param rereads whether each column can be read by itself cheaply, as a table's can. If not, the
   *     query is run once and its rows are kept.
   */
  public static SqlNode summarize(SqlNode source, List<Column> columns, boolean rereads) {
    StringJoiner names = new StringJoiner(", ");
    StringJoiner figures = new StringJoiner(" UNION ALL ");
    for (int position = 0; position < columns.size(); position++) {
      names.add("c" + position);
      figures.add(figures(position, columns.get(position)));
    }
    String shown =
        "column_name, column_type, \"min\", \"max\", approx_unique, \"avg\", std, q25, q50, q75, \"count\", null_percentage";
    SqlOrderBy summary =
        (SqlOrderBy)
            query(
                "WITH summarized ("
                    + names
                    + ") AS "
                    + (rereads ? "NOT " : "")
                    + "MATERIALIZED (SELECT 1) SELECT "
                    + shown
                    + " FROM ("
                    + figures
                    + ") AS figures (place, "
                    + shown
                    + ") ORDER BY place");
    ((SqlWithItem) ((SqlWith) summary.query).withList.get(0)).query = source;
    return summary;
  }

  private static String figures(int position, Column column) {
    DataType type = column.type();
    boolean number = ExactNumbers.isExact(type) || type.isFloating();
    String value =
        type.kind() == TypeKind.JSON ? "CAST(c" + position + " AS VARCHAR)" : "c" + position;
    List<String> items = new ArrayList<>();
    Collections.addAll(
        items,
        Integer.toString(position),
        text(column.name()),
        text(type.toString()),
        "CAST(min(" + value + ") AS VARCHAR)",
        "CAST(max(" + value + ") AS VARCHAR)",
        "count(DISTINCT " + value + ")");
    for (String moment : List.of("avg", "stddev_samp")) {
      items.add(number ? moment + "(CAST(" + value + " AS DOUBLE))" : "CAST(NULL AS DOUBLE)");
    }
    for (String share : List.of("0.25", "0.5", "0.75")) {
      items.add(
          number || type.kind() == TypeKind.DATE || type.hasSeconds()
              ? "CAST(quantile_disc(" + value + ", " + share + ") AS VARCHAR)"
              : text(null));
    }
    items.add("count(*)");
    items.add(
        "CAST(100.0 * (count(*) - count(" + value + ")) / nullif(count(*), 0) AS DECIMAL(5,2))");
    return "SELECT " + String.join(", ", items) + " FROM summarized";
  }

  private static String text(@Nullable String value) {
    return "CAST(" + (value == null ? "NULL" : SqlText.string(value)) + " AS VARCHAR)";
  }

  private static SqlNode query(String sql) {
    return ((SqlStatement.Query) StatementParser.parse(sql)).query();
  }
}
