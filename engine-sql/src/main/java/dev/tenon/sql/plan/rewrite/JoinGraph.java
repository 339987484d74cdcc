package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.Iterables;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.Selectivity;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Join;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * A tree of joins taken apart into its relations and the conditions between them.
 *
 * <p>Inner joins can be made in any order. The right input of a left, semi, anti or mark join is an
 * <i>attachment</i>: it keeps its own conditions, and joins alone, as the right input, to any set
 * of relations that has the columns they need.
 */
final class JoinGraph {
  private final Columns columns;
  private final List<Relation> relations = new ArrayList<>();
  private final List<Edge> edges = new ArrayList<>();
  private final List<ImmutableBitSet> equalColumns = new ArrayList<>();

  /** A relation, with the join that attaches it if that is not an inner one. */
  record Relation(Node node, @Nullable Join attachedBy) {
    /** The columns that it adds to a join. */
    ImmutableBitSet columns() {
      if (attachedBy == null || attachedBy.type().keepsRightColumns()) {
        return node.columns();
      }
      return attachedBy.type() == JoinType.MARK
          ? ImmutableBitSet.of(attachedBy.mark())
          : ImmutableBitSet.of();
    }
  }

  /** A condition that holds of the result, and the columns that it reads. */
  record Edge(RexNode condition, ImmutableBitSet columns) {}

  JoinGraph(Columns columns, Estimator estimator, Node root) {
    this.columns = columns;
    List<RexNode> conditions = new ArrayList<>();
    add(root, conditions);
    ImmutableBitSet free =
        ImmutableBitSet.union(
            relations.stream()
                .filter(relation -> relation.attachedBy == null)
                .map(Relation::columns)
                .toList());
    for (RexNode condition : conditions) {
      if (!addEquality(condition, free)) {
        edges.add(new Edge(condition, Expressions.columns(condition)));
      }
    }
    relations.replaceAll(
        relation ->
            relation.attachedBy == null
                ? withImpliedConditions(relation.node, estimator)
                : relation);
  }

  /** Whether a node is part of a tree of joins that can be reordered. */
  static boolean isReorderable(Node node) {
    return node instanceof Join join
        ? join.type() != JoinType.FULL
        : node instanceof Node.Select select && isReorderable(select.input());
  }

  List<Relation> relations() {
    return relations;
  }

  List<Edge> edges() {
    return edges;
  }

  /** Sets of columns that are all equal in the result, so that any two can be joined on. */
  List<ImmutableBitSet> equalColumns() {
    return equalColumns;
  }

  private void add(Node node, List<RexNode> conditions) {
    if (!isReorderable(node)) {
      relations.add(new Relation(node, null));
    } else if (node instanceof Node.Select select) {
      add(select.input(), conditions);
      conditions.addAll(select.conditions());
    } else if (node instanceof Join join) {
      add(join.left(), conditions);
      if (join.type() == JoinType.INNER) {
        add(join.right(), conditions);
        conditions.addAll(join.conditions());
      } else {
        relations.add(new Relation(join.right(), join));
      }
    }
  }

  private boolean addEquality(RexNode condition, ImmutableBitSet free) {
    if (!condition.isA(SqlKind.EQUALS)) {
      return false;
    }
    int left = Expressions.asColumn(Expressions.operands(condition).get(0));
    int right = Expressions.asColumn(Expressions.operands(condition).get(1));
    // Equality is not transitive through the rounding to a floating-point type.
    if (left < 0
        || right < 0
        || left == right
        || !free.get(left)
        || !free.get(right)
        || columns.type(left).isFloating() != columns.type(right).isFloating()) {
      return false;
    }
    ImmutableBitSet pair = ImmutableBitSet.of(left, right);
    ImmutableBitSet merged =
        equalColumns.stream().filter(pair::intersects).reduce(pair, ImmutableBitSet::union);
    equalColumns.removeIf(pair::intersects);
    equalColumns.add(merged);
    return true;
  }

  /** Gives a relation the conditions on it alone that follow from those between relations. */
  private Relation withImpliedConditions(Node node, Estimator estimator) {
    ImmutableBitSet own = node.columns();
    List<RexNode> implied = new ArrayList<>();
    for (ImmutableBitSet equal : Iterables.filter(equalColumns, own::intersects)) {
      List<RexNode> members = columns.references(equal.intersect(own));
      members.stream()
          .skip(1)
          .forEach(
              member ->
                  implied.add(columns.test(SqlStdOperatorTable.EQUALS, members.get(0), member)));
    }
    for (Edge edge : edges) {
      RexNode part =
          edge.condition.isA(SqlKind.OR) && edge.columns.intersects(own)
              ? partOn(edge.condition, own)
              : null;
      if (part != null) {
        implied.add(part);
        Selectivity selectivity = estimator.selectivity();
        selectivity.assume(
            edge.condition,
            selectivity.of(edge.condition) / Math.max(Double.MIN_NORMAL, selectivity.of(part)));
      }
    }
    return new Relation(implied.isEmpty() ? node : new Pushdown(columns).push(node, implied), null);
  }

  /** What an OR asks of some columns alone, if every branch asks something that cannot fail. */
  private @Nullable RexNode partOn(RexNode disjunction, ImmutableBitSet own) {
    List<RexNode> branches = new ArrayList<>();
    for (RexNode branch : RelOptUtil.disjunctions(disjunction)) {
      List<RexNode> local =
          Expressions.takeWithin(new ArrayList<>(RelOptUtil.conjunctions(branch)), own);
      local.removeIf(condition -> columns.translate(condition, own.asList()).canFail());
      if (local.isEmpty()) {
        return null;
      }
      branches.add(RexUtil.composeConjunction(columns.rex(), local));
    }
    return RexUtil.composeDisjunction(columns.rex(), branches);
  }
}
