package dev.tenon.sql.binder.syntax;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.util.SqlShuttle;
import org.apache.calcite.sql.validate.DelegatingScope;
import org.apache.calcite.sql.validate.JoinScope;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * Writes out what a column of USING or NATURAL stands for where it has no table. Calcite knows that
 * only in a query's own select list and GROUP BY, and calls it ambiguous elsewhere.
 */
public final class UsingColumns extends SqlShuttle {
  private final SqlValidatorScope scope;

  public UsingColumns(SqlValidatorScope scope) {
    this.scope = scope;
  }

  /** What a column that both sides of a join share stands for, given what it is on each. */
  public static SqlNode merge(SqlJoin join, SqlNode left, SqlNode right) {
    return switch (join.getJoinType()) {
      case FULL -> SqlStdOperatorTable.COALESCE.createCall(join.getParserPosition(), left, right);
      case RIGHT -> right;
      default -> left;
    };
  }

  /**
   * Rewrites the select list and GROUP BY, whose names do not pass through the validator's hook.
   */
  public void rewrite(SqlSelect select) {
    select
        .getSelectList()
        .replaceAll(
            item -> {
              SqlNode written = requireNonNull(item.accept(this));
              return item instanceof SqlIdentifier name && !written.equals(item)
                  ? SqlValidatorUtil.addAlias(written, name.getSimple())
                  : written;
            });
    select.setGroupBy(
        select.getGroup() == null ? null : (SqlNodeList) select.getGroup().accept(this));
  }

  @Override
  public @Nullable SqlNode visit(SqlCall call) {
    return call.isA(SqlKind.QUERY) ? call : super.visit(call);
  }

  @Override
  public SqlNode visit(SqlIdentifier name) {
    if (!name.isSimple() || resolves(name)) {
      return name;
    }
    for (SqlValidatorScope next = scope;
        next instanceof DelegatingScope level;
        next = level.getParent()) {
      SqlNode from =
          level instanceof SelectScope select
              ? select.getNode().getFrom()
              : level instanceof JoinScope ? level.getNode() : null;
      List<SqlNode> found = from == null ? List.of() : find(from, name);
      if (!found.isEmpty()) {
        return found.size() == 1 ? found.get(0) : name;
      }
    }
    return name;
  }

  private boolean resolves(SqlIdentifier name) {
    try {
      scope.fullyQualify(name);
      return true;
    } catch (CalciteContextException ambiguousOrUnknown) {
      return false;
    }
  }

  private List<SqlNode> find(SqlNode from, SqlIdentifier name) {
    String column = name.getSimple();
    if (!(from instanceof SqlJoin join)) {
      boolean has =
          requireNonNull(scope.getValidator().getNamespace(from))
              .getRowType()
              .getFieldNames()
              .contains(column);
      return has
          ? List.of(
              new SqlIdentifier(
                  List.of(String.valueOf(SqlValidatorUtil.alias(from)), column),
                  name.getParserPosition()))
          : List.of();
    }
    List<SqlNode> left = find(join.getLeft(), name);
    List<SqlNode> right = find(join.getRight(), name);
    boolean shared =
        join.isNatural()
            || (join.getCondition() instanceof SqlNodeList using
                && using.stream().anyMatch(each -> each.toString().equals(column)));
    return shared && left.size() == 1 && right.size() == 1
        ? List.of(merge(join, left.get(0), right.get(0)))
        : Stream.concat(left.stream(), right.stream()).toList();
  }
}
