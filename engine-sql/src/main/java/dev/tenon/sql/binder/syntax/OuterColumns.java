package dev.tenon.sql.binder.syntax;

import static java.util.Objects.requireNonNull;

import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Signature;
import java.util.HashSet;
import java.util.Set;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.util.SqlBasicVisitor;
import org.apache.calcite.sql.util.SqlShuttle;
import org.apache.calcite.sql.util.SqlVisitor;
import org.apache.calcite.sql.validate.DelegatingScope;
import org.apache.calcite.sql.validate.ListScope;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlQualified;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * An outer query's column has one value for a whole group, but Calcite's check of grouping refuses
 * it. So each is wrapped in a call that the check cannot see into.
 */
public final class OuterColumns extends SqlShuttle {

  private static final ScalarFunction IDENTITY =
      ScalarFunction.scalar("$outer")
          .form(call -> new Signature(call.ownTypes(), call.ownTypes().get(0)), call -> call.at(0));

  private static final SqlOperator HIDDEN =
      new FunctionOperator(IDENTITY, IDENTITY.onlyForm()) {
        @Override
        public <R> void acceptCall(
            SqlVisitor<R> visitor,
            SqlCall call,
            boolean onlyExpressions,
            SqlBasicVisitor.ArgHandler<R> handler) {
          if (visitor instanceof SqlShuttle) {
            super.acceptCall(visitor, call, onlyExpressions, handler);
          }
        }

        @Override
        public void validateCall(
            SqlCall call,
            SqlValidator validator,
            SqlValidatorScope scope,
            SqlValidatorScope operandScope) {
          // The name has been resolved already.
        }
      };

  private final SelectScope scope;
  private final Set<String> aliases = new HashSet<>();

  private OuterColumns(SelectScope scope) {
    this.scope = scope;
  }

  public static boolean isHidden(SqlNode node) {
    return node instanceof SqlCall call && call.getOperator().equals(HIDDEN);
  }

  public static void hide(SqlSelect select, SelectScope scope) {
    if (!hasTables(scope.getParent())) {
      return;
    }
    OuterColumns hider = new OuterColumns(scope);
    SqlNodeList items = select.getSelectList();
    for (int i = 0; i < items.size(); i++) {
      SqlNode hidden = requireNonNull(items.get(i).accept(hider));
      items.set(
          i,
          isHidden(hidden) ? SqlValidatorUtil.addAlias(hidden, Labels.of(items.get(i))) : hidden);
    }
    items.stream()
        .filter(item -> item.getKind() == SqlKind.AS)
        .forEach(item -> hider.aliases.add(Labels.of(item)));
    select.setGroupBy((SqlNodeList) hider.apply(select.getGroup()));
    select.setHaving(hider.apply(select.getHaving()));
    select.setQualify(hider.apply(select.getQualify()));
    select.setOrderBy((SqlNodeList) hider.apply(select.getOrderList()));
  }

  private static boolean hasTables(SqlValidatorScope scope) {
    return scope instanceof ListScope
        || (scope instanceof DelegatingScope inner && hasTables(inner.getParent()));
  }

  private @Nullable SqlNode apply(@Nullable SqlNode clause) {
    return clause == null ? null : clause.accept(this);
  }

  @Override
  public @Nullable SqlNode visit(SqlCall call) {
    return call.isA(SqlKind.QUERY) ? call : super.visit(call);
  }

  @Override
  public SqlNode visit(SqlIdentifier name) {
    if (name.isStar() || (name.isSimple() && aliases.contains(name.getSimple()))) {
      return name;
    }
    try {
      SqlQualified column = scope.fullyQualify(name);
      return column.namespace == null || scope.getChildren().contains(column.namespace)
          ? name
          : HIDDEN.createCall(name.getParserPosition(), name);
    } catch (CalciteContextException reportedLater) {
      return name;
    }
  }
}
