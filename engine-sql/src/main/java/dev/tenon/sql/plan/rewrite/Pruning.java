package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.util.ImmutableBitSet;

/** Drops outer joins that add nothing, and grouping keys that the other keys determine. */
record Pruning(Columns columns) {

  Node prune(Node node, ImmutableBitSet wanted) {
    if (node instanceof Node.Join join && isUnused(join, wanted)) {
      return prune(join.left(), wanted);
    }
    Node own = node instanceof Node.Group group ? withFewestKeys(group) : node;
    Node pruned =
        own.withInputs(
            IntStream.range(0, own.inputs().size())
                .mapToObj(i -> prune(own.inputs().get(i), Demand.of(own, i, wanted)))
                .toList());
    return withoutUnwanted(pruned, wanted);
  }

  /** What is not wanted may read the columns of a join that has gone. */
  private static Node withoutUnwanted(Node node, ImmutableBitSet wanted) {
    if (node instanceof Node.Compute compute) {
      return Node.Compute.of(
          compute.input(), new LinkedHashMap<>(Maps.filterKeys(compute.values(), wanted::get)));
    } else if (node instanceof Node.Window window) {
      Node.Window used = Demand.window(window, wanted);
      return used.calls().isEmpty() ? window.input() : used;
    } else if (node instanceof Node.Group group) {
      return new Node.Group(group.input(), group.keys(), Demand.calls(group, wanted));
    }
    return node;
  }

  /** Whether a join passes each left row on exactly once, and nothing of the right is wanted. */
  private static boolean isUnused(Node.Join join, ImmutableBitSet wanted) {
    if (join.type() == JoinType.MARK) {
      return !wanted.get(join.mark());
    } else if (join.type() != JoinType.LEFT || wanted.intersects(join.right().columns())) {
      return false;
    }
    List<Integer> matched =
        JoinCondition.of(join).keys().stream()
            .filter(key -> key.nulls() == JoinKey.EQUAL && key.column(1) >= 0)
            .map(key -> key.column(1))
            .toList();
    return UniqueKeys.isUnique(join.right(), ImmutableBitSet.of(matched));
  }

  /**
   * A key that goes is carried as any value of its group. Text goes first, as it is dear to hash.
   */
  private Node withFewestKeys(Node.Group group) {
    if (group.keys().size() < 2) {
      return group;
    }
    List<Integer> keys = new ArrayList<>(group.keys());
    keys.sort(Comparator.comparing(key -> columns.type(key).isText()));
    List<Integer> redundant = UniqueKeys.redundant(group.input(), keys);
    return new Node.Group(
        group.input(),
        group.keys().stream().filter(key -> !redundant.contains(key)).toList(),
        Expressions.concat(
            group.calls(),
            Lists.transform(
                redundant, key -> new Node.Group.Call(key, Aggregation.Kind.ANY_VALUE, key))));
  }
}
