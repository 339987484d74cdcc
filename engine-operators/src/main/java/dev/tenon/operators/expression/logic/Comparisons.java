package dev.tenon.operators.expression.logic;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;

/** Builds comparisons of any two comparable types, choosing the cheapest exact form. */
public final class Comparisons {
  private static final BigInteger MIN_LONG = BigInteger.valueOf(Long.MIN_VALUE);
  private static final BigInteger MAX_LONG = BigInteger.valueOf(Long.MAX_VALUE);

  private Comparisons() {}

  public static Expression compare(Relationship relationship, Expression left, Expression right) {
    if (left.columns().isEmpty() && !right.columns().isEmpty()) {
      return compare(relationship.mirror(), right, left);
    } else if (right instanceof Constant constant) {
      return Constant.fold(withConstant(relationship, left, constant));
    } else if (right.columns().isEmpty()) {
      return new LateComparison(relationship, left, right);
    }
    return general(relationship, left, right);
  }

  /** IS NOT DISTINCT FROM. */
  public static Expression same(Expression left, Expression right) {
    Expression bothNull = Logic.and(List.of(Logic.isNull(left), Logic.isNull(right)));
    return Logic.or(List.of(Logic.isTrue(compare(Relationship.EQUAL, left, right)), bothNull));
  }

  /** IN, over items of any kind. The constants among them are looked up in one step. */
  public static Expression in(Expression value, List<Expression> items) {
    List<Expression> alternatives = new ArrayList<>();
    List<Constant> members = new ArrayList<>();
    boolean hasNull = false;
    for (Expression item : items) {
      Expression equality = compare(Relationship.EQUAL, value, item);
      if (equality instanceof RangeTest range && range.operand() == value) {
        if (range.min() == range.max()) {
          members.add(new Constant(DataType.BIGINT, range.min()));
        } else if (alternatives.isEmpty()) {
          // No value equals this item, but the test is still NULL for a NULL.
          alternatives.add(equality);
        }
      } else if (equality instanceof Comparison comparison
          && comparison.left() == value
          && comparison.right() instanceof Constant constant) {
        members.add(constant);
      } else if (equality.equals(Constant.UNKNOWN)) {
        hasNull = true;
      } else {
        alternatives.add(equality);
      }
    }
    if (!members.isEmpty()) {
      alternatives.add(0, new Membership(value, ValueSet.of(value.type(), members), false));
    }
    if (hasNull) {
      alternatives.add(Constant.UNKNOWN);
    }
    return Logic.or(alternatives);
  }

  static Expression general(Relationship relationship, Expression left, Expression right) {
    DataType common = Casts.commonType(left.type(), right.type());
    return new Comparison(relationship, Casts.align(left, common), Casts.align(right, common));
  }

  private static Expression withConstant(
      Relationship relationship, Expression left, Constant right) {
    DataType type = left.type();
    Object value = right.value();
    if (value == null) {
      return left.canFail()
          ? new Comparison(relationship, left, new Constant(type, null))
          : Constant.UNKNOWN;
    } else if (type.kind() == TypeKind.CHAR && value instanceof String) {
      return general(relationship, left, Casts.cast(right, DataType.of(TypeKind.CHAR)));
    } else if (type.equals(DataType.TIMESTAMPTZ) != right.type().equals(DataType.TIMESTAMPTZ)) {
      Expression instant = Casts.cast(right, DataType.TIMESTAMPTZ);
      return type.equals(DataType.TIMESTAMPTZ)
          ? new LateComparison(relationship, left, instant)
          : general(relationship, left, right);
    } else if (!Casts.commonType(type, right.type()).isFloating() && type.comparesAsLong()) {
      return range(relationship, left, right);
    }
    return general(relationship, left, right);
  }

  /** Moves the constant to the operand's unit, so that the operand needs no cast. */
  private static Expression range(Relationship relationship, Expression operand, Constant bound) {
    if (operand.type().isInteger()
        && bound.type().isInteger()
        && bound.value() instanceof Number whole
        && Math.abs((double) whole.longValue()) < Long.MAX_VALUE) {
      return range(relationship, operand, whole.longValue());
    }
    BigDecimal amount = ExactNumbers.get(bound.toVector(), 0).multiply(unit(bound.type()));
    BigDecimal unit = unit(operand.type()).movePointLeft(operand.type().scale());
    BigInteger floor = amount.divide(unit, 0, RoundingMode.FLOOR).toBigInteger();
    BigInteger ceiling = amount.divide(unit, 0, RoundingMode.CEILING).toBigInteger();
    return switch (relationship) {
      case EQUAL -> between(operand, ceiling, floor);
      case NOT_EQUAL -> between(operand, ceiling, floor).negate();
      case LESS -> between(operand, MIN_LONG, ceiling.subtract(BigInteger.ONE));
      case LESS_OR_EQUAL -> between(operand, MIN_LONG, floor);
      case GREATER -> between(operand, floor.add(BigInteger.ONE), MAX_LONG);
      case GREATER_OR_EQUAL -> between(operand, ceiling, MAX_LONG);
    };
  }

  /** The same for a whole number that is neither the least nor the greatest. */
  private static Expression range(Relationship relationship, Expression operand, long bound) {
    return switch (relationship) {
      case EQUAL, NOT_EQUAL ->
          new RangeTest(operand, bound, bound, relationship == Relationship.NOT_EQUAL);
      case LESS -> new RangeTest(operand, Long.MIN_VALUE, bound - 1, false);
      case LESS_OR_EQUAL -> new RangeTest(operand, Long.MIN_VALUE, bound, false);
      case GREATER -> new RangeTest(operand, bound + 1, Long.MAX_VALUE, false);
      case GREATER_OR_EQUAL -> new RangeTest(operand, bound, Long.MAX_VALUE, false);
    };
  }

  private static BigDecimal unit(DataType type) {
    return BigDecimal.valueOf(type.kind() == TypeKind.DATE ? Dates.MICROS_PER_DAY : 1);
  }

  private static RangeTest between(Expression operand, BigInteger min, BigInteger max) {
    BigInteger low = min.max(MIN_LONG);
    BigInteger high = max.min(MAX_LONG);
    return low.compareTo(high) > 0
        ? new RangeTest(operand, 1, 0, false)
        : new RangeTest(operand, low.longValue(), high.longValue(), false);
  }
}
