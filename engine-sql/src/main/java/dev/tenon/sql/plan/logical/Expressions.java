package dev.tenon.sql.plan.logical;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Questions about expressions, and substitution into them. */
public final class Expressions {
  private Expressions() {}

  public static ImmutableBitSet columns(RexNode expression) {
    return expression instanceof RexInputRef reference
        ? ImmutableBitSet.of(reference.getIndex())
        : RelOptUtil.InputFinder.bits(expression);
  }

  public static ImmutableBitSet columns(Collection<RexNode> expressions) {
    return RelOptUtil.InputFinder.bits(List.copyOf(expressions), null);
  }

  /** The column that an expression is, or -1 if it is anything more. */
  public static int asColumn(RexNode expression) {
    return expression instanceof RexInputRef reference ? reference.getIndex() : -1;
  }

  public static List<RexNode> operands(RexNode call) {
    return ((RexCall) call).getOperands();
  }

  /** The operand of IS TRUE; any other condition as it is. */
  public static RexNode withoutIsTrue(RexNode condition) {
    return condition.isA(SqlKind.IS_TRUE) ? operands(condition).get(0) : condition;
  }

  /** An expression without the casts from VARCHAR(n) to VARCHAR, which change no value. */
  public static RexNode withoutWidening(RexNode expression) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitCall(RexCall call) {
            boolean widens =
                call.isA(SqlKind.CAST)
                    && call.getType().getSqlTypeName() == SqlTypeName.VARCHAR
                    && call.getType().getPrecision() == RelDataType.PRECISION_NOT_SPECIFIED
                    && call.getOperands().get(0).getType().getSqlTypeName() == SqlTypeName.VARCHAR;
            return widens ? call.getOperands().get(0).accept(this) : super.visitCall(call);
          }
        });
  }

  public static boolean hasParameter(RexNode node) {
    return node instanceof RexDynamicParam
        || (node instanceof RexCall call
            && call.getOperands().stream().anyMatch(Expressions::hasParameter));
  }

  /** Replaces each column for which the function gives an expression. */
  public static RexNode substitute(RexNode expression, IntFunction<@Nullable RexNode> replacement) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef reference) {
            return Objects.requireNonNullElse(replacement.apply(reference.getIndex()), reference);
          }
        });
  }

  public static List<RexNode> substitute(
      List<RexNode> expressions, IntFunction<@Nullable RexNode> replacement) {
    return expressions.stream().map(expression -> substitute(expression, replacement)).toList();
  }

  /** Moves the conditions that read only the given columns out of a list, and returns them. */
  public static List<RexNode> takeWithin(List<RexNode> conditions, ImmutableBitSet columns) {
    return take(conditions, condition -> columns.contains(columns(condition)));
  }

  /** Moves the conditions that pass a test out of a list, and returns them. */
  public static List<RexNode> take(List<RexNode> conditions, Predicate<RexNode> test) {
    Map<Boolean, List<RexNode>> split =
        conditions.stream().collect(Collectors.partitioningBy(test));
    conditions.clear();
    conditions.addAll(split.getOrDefault(false, List.of()));
    return new ArrayList<>(split.getOrDefault(true, List.of()));
  }

  public static <T> List<T> concat(Collection<T> first, Collection<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }

  /** Whether an expression has another value each time that it is computed. */
  public static boolean isRandom(RexNode expression) {
    return !RexUtil.isDeterministic(expression);
  }
}
