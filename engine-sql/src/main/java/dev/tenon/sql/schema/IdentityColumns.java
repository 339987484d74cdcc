package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.setting.Settings;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns of a result that are a table's identity column, unchanged. It follows names
 * through aliases, joins, subqueries, WITH and views, in a statement that is known to bind. Few
 * callers ask, so no plan carries the answer.
 */
public final class IdentityColumns {
  private final SearchPath path;
  private final Catalog catalog;
  private final Map<String, List<Output>> withQueries;

  /**
   * A column of a query or of a FROM clause.
   *
   * @param hidden whether USING has merged it, so that only its relation's name reaches it
   */
  private record Output(String relation, String name, boolean identity, boolean hidden) {
    Output(String relation, String name, boolean identity) {
      this(relation, name, identity, false);
    }
  }

  private IdentityColumns(SearchPath path, Catalog catalog, Map<String, List<Output>> withQueries) {
    this.path = path;
    this.catalog = catalog;
    this.withQueries = withQueries;
  }

  /** Whether a statement's result column, counted from 0, is an identity column. */
  public static boolean includes(
      SearchPath path, Catalog catalog, String sql, List<String> labels, int index) {
    IdentityColumns finder = new IdentityColumns(path, catalog, Map.of());
    SqlStatement statement = StatementParser.parse(sql);
    List<Output> outputs = List.of();
    if (statement instanceof SqlStatement.Query query) {
      outputs = finder.outputs(query.query());
    } else if (statement instanceof SqlStatement.Change change) {
      outputs =
          select(
              change.returning(),
              renamed(finder.outputs(change.table()), change.alias(), List.of()));
    }
    if (outputs.size() == labels.size()) {
      return outputs.get(index).identity();
    }
    // A star has covered columns that only the binder knows, such as a file's.
    String label = labels.get(index);
    return labels.indexOf(label) == labels.lastIndexOf(label)
        && outputs.stream().anyMatch(output -> output.identity() && output.name().equals(label));
  }

  private List<Output> outputs(@Nullable SqlNode node) {
    if (node instanceof SqlIdentifier name) {
      return relation(name);
    } else if (node instanceof SqlSelect select) {
      return select(select.getSelectList(), outputs(select.getFrom()));
    } else if (node instanceof SqlOrderBy ordered) {
      return outputs(ordered.query);
    } else if (node instanceof SqlJoin join) {
      return join(join);
    } else if (node instanceof SqlWith with) {
      IdentityColumns inner = new IdentityColumns(path, catalog, new HashMap<>(withQueries));
      for (SqlWithItem item : Iterables.filter(with.withList, SqlWithItem.class)) {
        String name = item.name.getSimple();
        inner.withQueries.put(
            name, renamed(inner.outputs(item.query), name, names(item.columnList)));
      }
      return inner.outputs(with.body);
    } else if (node instanceof SqlCall call && call.getKind() == SqlKind.AS) {
      List<String> names = names(call.getOperandList().subList(1, call.operandCount()));
      return renamed(outputs(call.operand(0)), names.get(0), names.subList(1, names.size()));
    } else if (node instanceof SqlCall call
        && (call.getKind() == SqlKind.LATERAL || call.getKind() == SqlKind.EXPLICIT_TABLE)) {
      return outputs(call.operand(0));
    }
    return List.of();
  }

  private List<Output> relation(SqlIdentifier qualified) {
    String name = Iterables.getLast(qualified.names);
    List<Output> named = qualified.isSimple() ? withQueries.get(name) : null;
    String key =
        SearchPath.isSystemSchema(StoredNames.meaning(qualified).schema())
            ? ""
            : path.find(catalog, qualified).orElse("");
    Table table = catalog.tables().get(key);
    View view = catalog.views().get(key);
    if (named != null) {
      return named;
    } else if (table != null) {
      Rules.Identity identity = table.rules().identity();
      return Lists.transform(
          table.visibleColumns(),
          column ->
              new Output(
                  name,
                  column.name(),
                  identity != null && identity.column().equals(column.name())));
    } else if (view != null) {
      SqlNode query = ((SqlStatement.Query) StatementParser.parse(view.sql())).query();
      return renamed(
          new IdentityColumns(new SearchPath(Settings.DEFAULTS), catalog, Map.of()).outputs(query),
          name,
          view.columnNames());
    }
    return List.of();
  }

  private List<Output> join(SqlJoin join) {
    List<Output> left = outputs(join.getLeft());
    List<Output> right = outputs(join.getRight());
    List<String> merged =
        new ArrayList<>(
            join.getCondition() instanceof SqlNodeList using ? names(using) : List.of());
    if (join.isNatural()) {
      left.stream()
          .filter(column -> !column.hidden())
          .map(Output::name)
          .filter(name -> !named(right, name).isEmpty())
          .forEach(merged::add);
    }
    List<Output> all = new ArrayList<>();
    for (String name : merged) {
      List<Output> source =
          switch (join.getJoinType()) {
            case FULL -> List.of();
            case RIGHT -> named(right, name);
            default -> named(left, name);
          };
      all.add(new Output("", name, source.stream().anyMatch(Output::identity)));
    }
    for (Output column : Iterables.concat(left, right)) {
      all.add(
          new Output(
              column.relation(),
              column.name(),
              column.identity(),
              column.hidden() || merged.contains(column.name())));
    }
    return all;
  }

  private static List<Output> select(List<? extends @Nullable SqlNode> items, List<Output> from) {
    List<Output> outputs = new ArrayList<>();
    for (SqlNode item : items) {
      SqlNode value = item;
      String alias = null;
      if (item instanceof SqlCall call && call.getKind() == SqlKind.AS) {
        value = call.operand(0);
        alias = call.<SqlIdentifier>operand(1).getSimple();
      }
      if (!(value instanceof SqlIdentifier reference)) {
        outputs.add(new Output("", Objects.requireNonNullElse(alias, ""), false));
        continue;
      }
      List<String> parts = reference.names;
      String name = Iterables.getLast(parts);
      List<Output> found =
          from.stream()
              .filter(
                  column ->
                      parts.size() == 1
                          ? !column.hidden()
                          : column.relation().equals(parts.get(parts.size() - 2)))
              .filter(column -> reference.isStar() || column.name().equals(name))
              .toList();
      if (reference.isStar()) {
        outputs.addAll(renamed(found, "", List.of()));
      } else {
        outputs.add(
            new Output(
                "",
                Objects.requireNonNullElse(alias, name),
                found.stream().anyMatch(Output::identity)));
      }
    }
    return outputs;
  }

  private static List<Output> named(List<Output> columns, String name) {
    return columns.stream()
        .filter(column -> !column.hidden() && column.name().equals(name))
        .toList();
  }

  /** Columns under a relation's name, the first of them with new names of their own. */
  private static List<Output> renamed(List<Output> columns, String relation, List<String> names) {
    List<Output> renamed = new ArrayList<>();
    for (Output column : columns) {
      String name = renamed.size() < names.size() ? names.get(renamed.size()) : column.name();
      renamed.add(new Output(relation, name, column.identity()));
    }
    return renamed;
  }

  private static List<String> names(@Nullable List<? extends @Nullable SqlNode> identifiers) {
    return identifiers == null
        ? List.of()
        : identifiers.stream()
            .map(name -> ((SqlIdentifier) Objects.requireNonNull(name)).getSimple())
            .toList();
  }
}
