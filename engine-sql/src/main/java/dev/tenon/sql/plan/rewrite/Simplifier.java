package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.operators.expression.Constant;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Simplifies conditions of which only TRUE matters, as in WHERE. */
record Simplifier(Columns columns) {

  /** The conditions parted at AND, without those that always hold. If none can, just FALSE. */
  List<RexNode> simplify(List<RexNode> conditions) {
    List<RexNode> parts = new ArrayList<>();
    for (RexNode condition : conditions) {
      parts.addAll(RelOptUtil.conjunctions(simplify(condition)));
    }
    return isFalse(parts) || contradict(parts) ? List.of(columns.rex().makeLiteral(false)) : parts;
  }

  static boolean isFalse(List<RexNode> conditions) {
    return conditions.stream().anyMatch(RexNode::isAlwaysFalse);
  }

  private RexNode simplify(RexNode condition) {
    RexBuilder rex = columns.rex();
    if (condition.isA(SqlKind.AND)) {
      return RexUtil.composeConjunction(rex, simplify(Expressions.operands(condition)));
    } else if (condition.isA(SqlKind.OR)) {
      RexNode either =
          RexUtil.composeDisjunction(
              rex,
              withNullSafeEqualities(
                  Lists.transform(RelOptUtil.disjunctions(condition), this::simplify)));
      return either.isA(SqlKind.OR) ? RexUtil.pullFactors(rex, either) : either;
    } else if (Expressions.columns(condition).isEmpty()
        && columns.translate(condition, List.of()) instanceof Constant constant) {
      return rex.makeLiteral(Objects.equals(constant.value(), true));
    } else if (condition.isA(SqlKind.NOT)) {
      RexNode operand = Expressions.operands(condition).get(0);
      if (operand.isA(SqlKind.IS_DISTINCT_FROM)) {
        return same(Expressions.operands(operand));
      }
    }
    return condition;
  }

  private RexNode same(List<RexNode> sides) {
    return columns.test(SqlStdOperatorTable.IS_NOT_DISTINCT_FROM, sides.get(0), sides.get(1));
  }

  /**
   * Puts IS NOT DISTINCT FROM, which can be a join's key, for {@code a = b OR a IS NULL AND b IS
   * NULL}.
   */
  private List<RexNode> withNullSafeEqualities(List<RexNode> given) {
    List<RexNode> branches = new ArrayList<>(given);
    for (RexNode branch : List.copyOf(branches)) {
      List<RexNode> tests = branch.isA(SqlKind.AND) ? Expressions.operands(branch) : List.of();
      if (tests.size() == 2 && tests.stream().allMatch(test -> test.isA(SqlKind.IS_NULL))) {
        Set<RexNode> nulls =
            ImmutableSet.copyOf(Lists.transform(tests, test -> Expressions.operands(test).get(0)));
        int equality =
            Iterables.indexOf(
                branches,
                other ->
                    other.isA(SqlKind.EQUALS)
                        && ImmutableSet.copyOf(
                                Lists.transform(Expressions.operands(other), Simplifier::uncast))
                            .equals(
                                ImmutableSet.copyOf(
                                    Iterables.transform(nulls, Simplifier::uncast))));
        if (equality >= 0) {
          branches.set(equality, same(Expressions.operands(branches.get(equality))));
          branches.remove(branch);
        }
      }
    }
    return branches;
  }

  /** A cast is NULL exactly where its operand is. */
  private static RexNode uncast(RexNode value) {
    return value.isA(SqlKind.CAST) ? Expressions.operands(value).get(0) : value;
  }

  /**
   * Whether the conditions leave some column no value: its bounds cross, or it must be NULL too.
   */
  private boolean contradict(List<RexNode> conditions) {
    Map<Integer, Comparison> lows = new HashMap<>();
    Map<Integer, Comparison> highs = new HashMap<>();
    for (RexNode condition : conditions.size() < 2 ? List.<RexNode>of() : conditions) {
      Comparison bound =
          Comparison.withValue(condition).filter(Simplifier::isExactBound).orElse(null);
      if (bound != null && (bound.kind() == SqlKind.EQUALS || bound.isBelow())) {
        highs.merge(
            bound.column(), bound, (one, other) -> allows(other, false, one.other()) ? one : other);
      }
      if (bound != null && !bound.isBelow()) {
        lows.merge(
            bound.column(), bound, (one, other) -> allows(other, true, one.other()) ? one : other);
      }
    }
    for (Comparison low : lows.values()) {
      Comparison high = highs.get(low.column());
      if (high != null
          && !high.equals(low)
          && !(allows(low, true, high.other()) && allows(high, false, low.other()))) {
        return true;
      }
    }
    return conditions.stream()
        .filter(condition -> condition.isA(SqlKind.IS_NULL))
        .map(condition -> Expressions.asColumn(Expressions.operands(condition).get(0)))
        .anyMatch(column -> lows.containsKey(column) || highs.containsKey(column));
  }

  private static boolean isExactBound(Comparison comparison) {
    return comparison.kind() != SqlKind.NOT_EQUALS
        && comparison.other() instanceof RexLiteral literal
        && !literal.isNull()
        && !Types.toDataType(literal.getType()).isFloating()
        && !Types.toDataType(comparison.own().getType()).isFloating();
  }

  /** Whether a value is on the right side of a lower or an upper bound. */
  private boolean allows(Comparison bound, boolean lower, RexNode value) {
    SqlKind inclusive = lower ? SqlKind.GREATER_THAN_OR_EQUAL : SqlKind.LESS_THAN_OR_EQUAL;
    return holds(
        bound.isInequality() ? bound : new Comparison(bound.own(), inclusive, bound.other()),
        value);
  }

  private boolean holds(Comparison bound, RexNode value) {
    return !Constant.FALSE.equals(columns.translate(bound.appliedTo(columns, value), List.of()));
  }
}
