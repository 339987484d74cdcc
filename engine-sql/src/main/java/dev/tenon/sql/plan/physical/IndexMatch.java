package dev.tenon.sql.plan.physical;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.scan.IndexBounds;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.function.builtin.InValues;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Index;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.jspecify.annotations.Nullable;

/**
 * What some conditions say of an index's columns.
 *
 * @param exact the equalities that every row within the bounds meets
 * @param ensured those, and the inequalities that it meets
 * @param used those, and the others that the bounds come from
 */
record IndexMatch(
    Index index,
    IndexBounds bounds,
    List<RexNode> exact,
    List<RexNode> ensured,
    List<RexNode> used) {
  /** Bounds the keys that IN lists on several columns multiply to. */
  private static final int MAX_KEYS = 10_000;

  static IndexMatch of(Columns columns, Node.Scan scan, Index index, List<RexNode> conditions) {
    List<List<Expression>> equalities = new ArrayList<>();
    List<RexNode> exact = new ArrayList<>();
    List<RexNode> used = new ArrayList<>();
    IndexBounds.Bound low = null;
    IndexBounds.Bound high = null;
    Map<Boolean, RexNode> ends = new HashMap<>();
    for (int position : index.columns()) {
      int column = scan.first() + position;
      RexNode best = null;
      List<Expression> fewest = List.of();
      for (RexNode condition : conditions) {
        List<Expression> values = equalValues(columns, condition, column);
        if (!values.isEmpty()
            && (best == null || values.size() < fewest.size())
            && keys(equalities) * values.size() <= MAX_KEYS) {
          best = condition;
          fewest = values;
        }
      }
      if (best != null) {
        equalities.add(fewest);
        exact.add(best);
        continue;
      }
      for (RexNode condition : conditions) {
        Comparison bound =
            Comparison.withValue(condition)
                .filter(test -> test.column() == column && test.isInequality())
                .orElse(null);
        Expression value =
            bound == null
                ? null
                : value(columns, column, ExpressionTranslator.translate(bound.other()));
        if (bound != null && value != null) {
          IndexBounds.Bound end = new IndexBounds.Bound(value, !bound.isStrict());
          high = bound.isBelow() ? end : high;
          low = bound.isBelow() ? low : end;
          used.add(condition);
          ends.put(bound.isBelow(), condition);
        }
      }
      break;
    }
    used.addAll(exact);
    return new IndexMatch(
        index,
        new IndexBounds(index.name(), equalities, low, high),
        exact,
        Expressions.concat(exact, ends.values()),
        used);
  }

  private static long keys(List<List<Expression>> equalities) {
    return equalities.stream().mapToLong(List::size).reduce(1, (a, b) -> a * b);
  }

  /** How many separate stretches of the index the bounds are. */
  long stretches() {
    return keys(bounds.equalities());
  }

  /** Whether each stretch holds one row at most. */
  boolean isByKey() {
    return index.isUnique() && bounds.equalities().size() == index.columns().size();
  }

  /** The values of which a condition says that a column is one; none if it says anything else. */
  private static List<Expression> equalValues(Columns columns, RexNode condition, int column) {
    List<Expression> values = new ArrayList<>();
    if (condition instanceof RexCall call && call.getOperator() instanceof InValues in) {
      boolean suits =
          Expressions.asColumn(call.getOperands().get(0)) == column
              && in.values().size() <= MAX_KEYS;
      for (int i = 0; suits && i < in.values().size(); i++) {
        Expression value = value(columns, column, in.values().get(i));
        if (value == null) {
          return List.of();
        }
        values.add(value);
      }
      return values;
    }
    for (RexNode alternative : RelOptUtil.disjunctions(condition)) {
      Expression value =
          Comparison.withValue(alternative)
              .filter(test -> test.column() == column && test.kind() == SqlKind.EQUALS)
              .map(test -> value(columns, column, ExpressionTranslator.translate(test.other())))
              .orElse(null);
      if (value == null) {
        return List.of();
      }
      values.add(value);
    }
    return values;
  }

  /** A value that a column is compared with, held as the column's are; or null if it cannot be. */
  private static @Nullable Expression value(Columns columns, int column, Expression value) {
    DataType type = columns.type(column);
    DataType common =
        type.kind() == TypeKind.CHAR && value.type().isText()
            ? DataType.of(TypeKind.CHAR)
            : Casts.commonType(type, value.type());
    if (!DataType.areHeldAlike(common, type)) {
      return null;
    }
    boolean ready = type.kind() != TypeKind.CHAR && DataType.areHeldAlike(value.type(), type);
    return ready ? value : Casts.cast(value, common);
  }
}
