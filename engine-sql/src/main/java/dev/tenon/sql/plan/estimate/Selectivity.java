package dev.tenon.sql.plan.estimate;

import dev.tenon.core.setting.Setting;
import dev.tenon.core.vector.Batch;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * The share of rows that a condition keeps. A condition on one table is tried on that table's
 * sample; others are taken apart at AND, OR and NOT, and what remains is guessed from its form.
 */
public final class Selectivity {
  /**
   * Whether a range that a parameter bounds is taken to hold few values. A statement is planned so
   * as a second try at running it briefly. It is not among the settings that users see.
   */
  public static final Setting<Boolean> NARROW_RANGES =
      new Setting<>("narrow ranges", Setting.Scope.CONNECTION, "false", "", Boolean::valueOf);

  private static final double NARROW_VALUES = 20;
  private static final double INEQUALITY = 1.0 / 3;
  private static final double RARE = 0.1;
  private static final double UNKNOWN = 0.5;

  private final Columns columns;
  private final ColumnFacts facts;
  private final Samples samples;
  private final boolean narrowRanges;
  private final Map<RexNode, Double> known = new HashMap<>();

  Selectivity(Columns columns, ColumnFacts facts, Samples samples, boolean narrowRanges) {
    this.narrowRanges = narrowRanges;
    this.columns = columns;
    this.facts = facts;
    this.samples = samples;
  }

  /** Replaces a condition's estimate, as when part of its effect is counted elsewhere. */
  public void assume(RexNode condition, double share) {
    known.put(condition, Math.min(1, share));
  }

  /** Conditions on one table are tried together, so columns that go together are seen to. */
  public double of(List<RexNode> conditions) {
    Map<Integer, List<RexNode>> byScan = new HashMap<>();
    double share = 1;
    for (RexNode condition : conditions) {
      Node.Scan scan = scanOf(condition);
      if (scan == null) {
        share *= of(condition);
      } else {
        byScan.computeIfAbsent(scan.first(), any -> new ArrayList<>()).add(condition);
      }
    }
    for (List<RexNode> together : byScan.values()) {
      share *= of(RexUtil.composeConjunction(columns.rex(), together));
    }
    return share;
  }

  public double of(RexNode condition) {
    return Memo.get(
        known,
        condition,
        () -> {
          Node.Scan scan = scanOf(condition);
          return scan == null ? guess(condition, this::of) : sample(scan, condition);
        });
  }

  /** The scan whose sample can judge a condition. */
  private Node.@Nullable Scan scanOf(RexNode condition) {
    ImmutableBitSet read = Expressions.columns(condition);
    Node.Scan scan = read.isEmpty() ? null : facts.scanOf(read.nth(0));
    return scan != null && scan.columns().contains(read) && Samples.isKnownNow(condition)
        ? scan
        : null;
  }

  private double sample(Node.Scan scan, RexNode condition) {
    Batch rows = samples.of(scan);
    int hits = samples.select(scan, condition).map(found -> found.length).orElse(-1);
    if (hits < 0) {
      return guessAlone(condition);
    }
    // No hit says only that the share is small; an equality's own estimate may say how small.
    return hits > 0
        ? (double) hits / rows.size()
        : Math.min(guessAlone(condition), 0.5 / Math.max(1, rows.size()));
  }

  private double guessAlone(RexNode condition) {
    return guess(condition, this::guessAlone);
  }

  private double guess(RexNode condition, ToDoubleFunction<RexNode> part) {
    if (!(condition instanceof RexCall call)) {
      return condition.isAlwaysTrue() ? 1 : condition instanceof RexLiteral ? 0 : UNKNOWN;
    }
    List<RexNode> operands = call.getOperands();
    return switch (call.getKind()) {
      case AND -> operands.stream().mapToDouble(part).reduce(1, (a, b) -> a * b);
      case OR ->
          1
              - operands.stream()
                  .mapToDouble(operand -> 1 - part.applyAsDouble(operand))
                  .reduce(1, (a, b) -> a * b);
      case NOT, IS_NOT_TRUE, IS_FALSE -> 1 - part.applyAsDouble(operands.get(0));
      case IS_TRUE, IS_NOT_FALSE -> part.applyAsDouble(operands.get(0));
      case EQUALS, IS_NOT_DISTINCT_FROM -> equality(operands);
      case NOT_EQUALS, IS_DISTINCT_FROM -> 1 - equality(operands);
      case LESS_THAN, LESS_THAN_OR_EQUAL, GREATER_THAN, GREATER_THAN_OR_EQUAL ->
          narrowRanges && Expressions.hasParameter(call)
              ? Math.min(INEQUALITY, NARROW_VALUES * equality(operands))
              : INEQUALITY;
      case LIKE, IS_NULL -> RARE;
      case IS_NOT_NULL -> 1 - RARE;
      default -> UNKNOWN;
    };
  }

  /**
   * A column that has been passed on, as by a shared result, has met its scan's conditions already.
   */
  private double values(RexNode operand) {
    ImmutableBitSet read = Expressions.columns(operand);
    return read.asList().stream().anyMatch(column -> facts.scanOf(column) != null)
        ? facts.distinct(read)
        : facts.distinctInScans(read);
  }

  private double equality(List<RexNode> operands) {
    return 1 / Math.max(2, operands.stream().mapToDouble(this::values).max().orElse(1));
  }
}
