package dev.tenon.sql.plan.logical;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * A join's conditions, parted into keys and the rest.
 *
 * @param residual what pairs with equal keys must still meet
 */
public record JoinCondition(List<Key> keys, List<RexNode> residual) {
  /** An equality between an expression of the left input and one of the right. */
  public record Key(RexNode left, RexNode right, JoinKey nulls) {
    /** Takes 0 for the left input, and 1 for the right. */
    public RexNode side(int input) {
      return input == 0 ? left : right;
    }

    /** The type in which its two sides are compared. */
    public DataType type() {
      return Casts.commonType(Types.toDataType(left.getType()), Types.toDataType(right.getType()));
    }

    /**
     * Whether a left value can equal only one right value. Several exact numbers can equal a float.
     */
    public boolean partitionsRight() {
      return !type().isFloating() || Types.toDataType(right.getType()).isFloating();
    }

    /** The column that one side is, if it is compared as it stands; else -1. */
    public int column(int input) {
      return left.getType().equals(right.getType())
              || DataType.areHeldAlike(Types.toDataType(side(input).getType()), type())
          ? Expressions.asColumn(side(input))
          : -1;
    }
  }

  public static JoinCondition of(Node.Join join) {
    return of(join.type(), join.conditions(), join.left().columns(), join.right().columns());
  }

  public static JoinCondition of(
      JoinType type, List<RexNode> conditions, ImmutableBitSet left, ImmutableBitSet right) {
    List<Key> keys = new ArrayList<>();
    List<RexNode> residual = new ArrayList<>();
    for (RexNode condition : conditions) {
      boolean twoValued = condition.isA(SqlKind.IS_TRUE);
      RexNode test = Expressions.withoutIsTrue(condition);
      JoinKey nulls = null;
      if (test.isA(SqlKind.IS_NOT_DISTINCT_FROM)) {
        nulls = JoinKey.NULL_SAFE;
      } else if (test.isA(SqlKind.EQUALS) && (twoValued || !type.isThreeValued())) {
        nulls = JoinKey.EQUAL;
      } else if (test.isA(SqlKind.EQUALS) && conditions.size() == 1) {
        nulls = JoinKey.NULL_AWARE;
      }
      Key key = nulls == null ? null : orient(Expressions.operands(test), nulls, left, right);
      if (key == null) {
        residual.add(condition);
      } else {
        keys.add(key);
      }
    }
    return new JoinCondition(keys, residual);
  }

  private static @Nullable Key orient(
      List<RexNode> operands, JoinKey nulls, ImmutableBitSet left, ImmutableBitSet right) {
    for (int first = 0; first < 2; first++) {
      RexNode a = operands.get(first);
      RexNode b = operands.get(1 - first);
      if (readsOnly(a, left) && readsOnly(b, right) && !a.getType().isStruct()) {
        return new Key(a, b, nulls);
      }
    }
    return null;
  }

  private static boolean readsOnly(RexNode expression, ImmutableBitSet side) {
    ImmutableBitSet columns = Expressions.columns(expression);
    return !columns.isEmpty() && side.contains(columns);
  }
}
