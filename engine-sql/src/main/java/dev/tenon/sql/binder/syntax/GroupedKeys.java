package dev.tenon.sql.binder.syntax;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.core.type.Column;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * Lets a query that groups by a table's primary key use the table's other columns. They are added
 * to GROUP BY, which splits no group, and the planner takes them out again.
 */
public final class GroupedKeys {
  private final SqlSelect select;
  private final SelectScope scope;

  /** The names that the query uses outside its aggregates. */
  private final List<SqlIdentifier> used = new ArrayList<>();

  private GroupedKeys(SqlSelect select, SelectScope scope) {
    this.select = select;
    this.scope = scope;
  }

  /** Takes what finds the stored table behind an item of FROM. */
  public static void extend(
      SqlSelect select,
      SelectScope scope,
      Function<SqlValidatorNamespace, @Nullable Table> tables) {
    SqlNodeList group = select.getGroup();
    if (group == null) {
      return;
    }
    GroupedKeys finder = new GroupedKeys(select, scope);
    Set<List<String>> grouped = new HashSet<>();
    group.forEach(item -> finder.column(item, true).ifPresent(grouped::add));
    Arrays.asList(
            select.getSelectList(), select.getHaving(), select.getQualify(), select.getOrderList())
        .forEach(finder::gather);

    List<SqlNode> keys = new ArrayList<>(group);
    for (SqlValidatorNamespace child : scope.getChildren()) {
      String alias =
          String.valueOf(SqlValidatorUtil.alias(requireNonNull(child.getEnclosingNode())));
      Table table = tables.apply(child);
      if (table != null
          && table
              .primaryKey()
              .filter(
                  key ->
                      table.names(key.columns()).stream()
                          .allMatch(column -> grouped.contains(List.of(alias, column))))
              .isPresent()) {
        for (Column column : table.visibleColumns()) {
          if (!grouped.contains(List.of(alias, column.name()))
              && finder.mayUse(alias, column.name())) {
            keys.add(new SqlIdentifier(List.of(alias, column.name()), group.getParserPosition()));
          }
        }
      }
    }
    if (keys.size() > group.size()) {
      select.setGroupBy(new SqlNodeList(keys, group.getParserPosition()));
    }
  }

  /** The alias and column that an item of GROUP BY is, perhaps by way of the select list. */
  private Optional<List<String>> column(SqlNode item, boolean followsSelect) {
    List<SqlNode> items = select.getSelectList();
    if (followsSelect && item instanceof SqlNumericLiteral ordinal && ordinal.isInteger()) {
      long position = ordinal.longValue(false);
      return position < 1 || position > items.size()
          ? Optional.empty()
          : column(SqlUtil.stripAs(items.get((int) position - 1)), false);
    }
    if (!(item instanceof SqlIdentifier name) || name.isStar()) {
      return Optional.empty();
    }
    try {
      List<String> names = scope.fullyQualify(name).identifier.names;
      return Optional.of(names.subList(Math.max(0, names.size() - 2), names.size()));
    } catch (CalciteContextException noColumn) {
      return items.stream()
          .filter(
              own ->
                  followsSelect
                      && name.isSimple()
                      && name.getSimple().equals(SqlValidatorUtil.alias(own)))
          .findFirst()
          .flatMap(own -> column(SqlUtil.stripAs(own), false));
    }
  }

  private void gather(@Nullable SqlNode node) {
    if (node instanceof SqlIdentifier name) {
      used.add(name);
    } else if (node instanceof SqlNodeList list) {
      list.forEach(this::gather);
    } else if (node instanceof SqlCall call && !call.getOperator().isAggregator()) {
      (call.getKind() == SqlKind.AS ? call.getOperandList().subList(0, 1) : call.getOperandList())
          .forEach(this::gather);
    }
  }

  private boolean mayUse(String alias, String column) {
    return used.stream()
        .anyMatch(
            name ->
                (name.isStar() || Iterables.getLast(name.names).equals(column))
                    && (name.names.size() == 1
                        || name.names.get(name.names.size() - 2).equals(alias)));
  }
}
