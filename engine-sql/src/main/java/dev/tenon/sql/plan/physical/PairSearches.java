package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.join.PairSearch;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds in a join's residual condition a {@link PairSearch}, and adds the columns that it needs.
 */
final class PairSearches {
  private static final int MAX_RANGES = 2;

  /** Each branch of an OR may need a hash index of its own. */
  private static final int MAX_BRANCHES = 32;

  /** Each set of columns that are NULL in some probe row needs an index, so only so many count. */
  private static final int MAX_NULLABLE_COLUMNS = 6;

  private final Columns columns;
  private final Node.Join join;
  private final ImmutableBitSet probeColumns;
  private final ImmutableBitSet buildColumns;
  private final JoinBuilder.Side probe;
  private final JoinBuilder.Side build;

  /** A value of each input that are compared. */
  private record Pair(RexNode probe, RexNode build, boolean nullSafe) {}

  PairSearches(
      Columns columns, Node.Join join, int built, JoinBuilder.Side probe, JoinBuilder.Side build) {
    this.columns = columns;
    this.join = join;
    this.probeColumns = join.inputs().get(1 - built).columns();
    this.buildColumns = join.inputs().get(built).columns();
    this.probe = probe;
    this.build = build;
  }

  /** Equalities rule out more than inequalities do, so they come first. */
  @Nullable PairSearch find(List<RexNode> residual) {
    List<RexNode> mayBeUnknown = new ArrayList<>(residual);
    List<RexNode> required =
        Lists.transform(
            Expressions.take(
                mayBeUnknown,
                condition -> !join.type().isThreeValued() || condition.isA(SqlKind.IS_TRUE)),
            Expressions::withoutIsTrue);
    List<Pair> equalities =
        mayBeUnknown.stream()
            .flatMap(condition -> equality(condition).stream())
            .limit(MAX_NULLABLE_COLUMNS)
            .toList();
    if (!equalities.isEmpty()) {
      return new PairSearch.NullPatterns(
          positions(equalities), equalities.size() == residual.size());
    }
    for (RexNode condition : required) {
      List<List<Pair>> branches = branches(condition);
      if (!branches.isEmpty()) {
        return new PairSearch.Alternatives(branches.stream().map(this::positions).toList());
      }
    }
    List<PairSearch.Inequality> ranges = new ArrayList<>();
    for (RexNode condition : required) {
      if (ranges.size() < MAX_RANGES) {
        // A first condition is tested on every pair, so its sides may fail for any row.
        inequality(
                condition, residual.equals(join.conditions()) && condition.equals(required.get(0)))
            .ifPresent(ranges::add);
      }
    }
    return ranges.isEmpty() ? null : new PairSearch.Ranges(ranges);
  }

  private boolean isOver(RexNode value, ImmutableBitSet side) {
    ImmutableBitSet read = Expressions.columns(value);
    return !read.isEmpty() && side.contains(read);
  }

  private Optional<Pair> equality(RexNode condition) {
    boolean nullSafe = condition.isA(SqlKind.IS_NOT_DISTINCT_FROM);
    List<RexNode> sides =
        nullSafe || condition.isA(SqlKind.EQUALS) ? Expressions.operands(condition) : List.of();
    for (int first = 0; first < sides.size(); first++) {
      if (isOver(sides.get(first), probeColumns)
          && isOver(sides.get(1 - first), buildColumns)
          && sides.stream().allMatch(columns::isSafe)) {
        return Optional.of(new Pair(sides.get(first), sides.get(1 - first), nullSafe));
      }
    }
    return Optional.empty();
  }

  /**
   * For an OR, what each branch requires to be equal; nothing if some branch requires no such
   * thing.
   */
  private List<List<Pair>> branches(RexNode condition) {
    List<RexNode> alternatives = RelOptUtil.disjunctions(condition);
    if (alternatives.size() < 2 || alternatives.size() > MAX_BRANCHES) {
      return List.of();
    }
    List<List<Pair>> branches = new ArrayList<>();
    boolean anyEquality = false;
    for (RexNode branch : alternatives) {
      List<RexNode> parts = RelOptUtil.conjunctions(branch);
      List<Pair> pairs =
          new ArrayList<>(parts.stream().flatMap(part -> equality(part).stream()).toList());
      anyEquality |= !pairs.isEmpty();
      // A test of one input alone is an equality of its truth with TRUE.
      RexNode probeTest = truth(parts, probeColumns);
      RexNode buildTest = truth(parts, buildColumns);
      RexNode always = columns.rex().makeLiteral(true);
      if (!probeTest.isAlwaysTrue()) {
        pairs.add(new Pair(probeTest, always, false));
      }
      if (!buildTest.isAlwaysTrue()) {
        pairs.add(new Pair(always, buildTest, false));
      }
      if (pairs.isEmpty()) {
        return List.of();
      }
      branches.add(pairs);
    }
    return anyEquality ? branches : List.of();
  }

  private RexNode truth(List<RexNode> conditions, ImmutableBitSet side) {
    return RexUtil.composeConjunction(
        columns.rex(),
        conditions.stream().filter(part -> isOver(part, side) && columns.isSafe(part)).toList());
  }

  private static DataType commonType(RexNode one, RexNode other) {
    return Casts.commonType(Types.toDataType(one.getType()), Types.toDataType(other.getType()));
  }

  private List<PairSearch.Equality> positions(List<Pair> pairs) {
    return pairs.stream()
        .map(
            pair -> {
              DataType type = commonType(pair.probe, pair.build);
              return new PairSearch.Equality(
                  probe.position(pair.probe, type),
                  build.position(pair.build, type),
                  pair.nullSafe);
            })
        .toList();
  }

  /** An inequality; or one that a NULL may leave unknown, as in {@code t < end OR end IS NULL}. */
  private Optional<PairSearch.Inequality> inequality(RexNode condition, boolean mayFail) {
    List<RexNode> tests =
        new ArrayList<>(
            condition.isA(SqlKind.IS_NOT_FALSE)
                ? Expressions.operands(condition)
                : RelOptUtil.disjunctions(condition));
    List<RexNode> nullTests = Expressions.take(tests, test -> test.isA(SqlKind.IS_NULL));
    boolean nullPasses = condition.isA(SqlKind.IS_NOT_FALSE) || !nullTests.isEmpty();
    return Optional.ofNullable(tests.size() == 1 ? tests.get(0) : null)
        .flatMap(test -> Comparison.of(test, buildColumns))
        .filter(test -> test.isInequality() && isOver(test.other(), probeColumns))
        .filter(
            test ->
                (mayFail && !nullPasses)
                    || (columns.isSafe(test.own()) && columns.isSafe(test.other())))
        .filter(
            test ->
                nullTests.stream()
                    .allMatch(
                        isNull ->
                            List.of(test.own(), test.other())
                                .contains(Expressions.operands(isNull).get(0))))
        .map(
            test -> {
              DataType type = commonType(test.own(), test.other());
              return new PairSearch.Inequality(
                  probe.position(test.other(), type),
                  build.position(test.own(), type),
                  test.isBelow(),
                  test.isStrict(),
                  nullPasses);
            });
  }
}
