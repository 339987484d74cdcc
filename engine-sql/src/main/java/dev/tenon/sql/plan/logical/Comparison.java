package dev.tenon.sql.plan.logical;

import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * A comparison, turned so that its first side reads only some columns and its second none of them.
 */
public record Comparison(RexNode own, SqlKind kind, RexNode other) {

  /** Empty unless the condition is one of {@code = <> < <= > >=} with such sides. */
  public static Optional<Comparison> of(RexNode condition, ImmutableBitSet columns) {
    if (!condition.isA(SqlKind.ORDER_COMPARISON)
        && !condition.isA(SqlKind.EQUALS)
        && !condition.isA(SqlKind.NOT_EQUALS)) {
      return Optional.empty();
    }
    List<RexNode> sides = Expressions.operands(condition);
    for (int first = 0; first < 2; first++) {
      ImmutableBitSet read = Expressions.columns(sides.get(first));
      if (!read.isEmpty()
          && columns.contains(read)
          && !Expressions.columns(sides.get(1 - first)).intersects(columns)) {
        SqlKind kind = first == 0 ? condition.getKind() : condition.getKind().reverse();
        return Optional.of(new Comparison(sides.get(first), kind, sides.get(1 - first)));
      }
    }
    return Optional.empty();
  }

  /** Empty unless the condition compares a column with a value that reads none. */
  public static Optional<Comparison> withValue(RexNode condition) {
    return of(condition, Expressions.columns(condition))
        .filter(comparison -> comparison.column() >= 0 && !Expressions.isRandom(comparison.other));
  }

  /** The column that its first side is, or -1. */
  public int column() {
    return Expressions.asColumn(own);
  }

  public boolean isInequality() {
    return SqlKind.ORDER_COMPARISON.contains(kind);
  }

  /** Whether its first side must be the lesser. */
  public boolean isBelow() {
    return kind == SqlKind.LESS_THAN || kind == SqlKind.LESS_THAN_OR_EQUAL;
  }

  public boolean isStrict() {
    return kind == SqlKind.LESS_THAN || kind == SqlKind.GREATER_THAN;
  }

  public Comparison negated() {
    return new Comparison(own, kind.negateNullSafe(), other);
  }

  /** The same condition, of another value in place of its first side. */
  public RexNode appliedTo(Columns columns, RexNode value) {
    return columns.test(RelOptUtil.op(kind, SqlStdOperatorTable.EQUALS), value, other);
  }
}
