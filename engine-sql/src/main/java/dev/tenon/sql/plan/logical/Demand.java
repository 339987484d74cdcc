package dev.tenon.sql.plan.logical;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.util.ImmutableBitSet;

/** Which columns a node needs of its inputs, given those that are wanted of it. */
public final class Demand {
  private Demand() {}

  public static ImmutableBitSet of(Node node, int input, ImmutableBitSet wanted) {
    ImmutableBitSet.Builder needed = wanted.rebuild();
    if (node instanceof Node.Compute compute) {
      compute
          .values()
          .forEach(
              (column, value) ->
                  needed.addAll(
                      wanted.get(column) ? Expressions.columns(value) : ImmutableBitSet.of()));
    } else if (node instanceof Node.Group group) {
      needed.addAll(new Node.Group(group.input(), group.keys(), calls(group, wanted)).reads());
    } else if (node instanceof Node.Window window) {
      Node.Window used = window(window, wanted);
      needed.addAll(used.calls().isEmpty() ? ImmutableBitSet.of() : used.reads());
    } else if (node instanceof Node.Union union) {
      return ImmutableBitSet.of(
          wanted.asList().stream()
              .map(column -> union.sources().get(input).get(union.outputs().indexOf(column)))
              .toList());
    } else if (node instanceof Node.Expand expand) {
      for (int column : wanted.intersect(ImmutableBitSet.of(expand.outputs()))) {
        int position = expand.outputs().indexOf(column);
        expand.copies().forEach(copy -> needed.addAll(Expressions.columns(copy.get(position))));
      }
    } else if (node instanceof Node.Recursion recursion) {
      return ImmutableBitSet.of(recursion.parts().sources().get(input));
    } else {
      needed.addAll(node.reads());
    }
    return needed.build().intersect(node.inputs().get(input).columns());
  }

  /** The columns of each definition that a query needs, through any of its readers. */
  public static Map<Definition, ImmutableBitSet> ofDefinitions(Query query) {
    Map<Definition, ImmutableBitSet> needed = new HashMap<>();
    gather(query.node(), ImmutableBitSet.of(query.outputs()), needed);
    for (Definition definition : Lists.reverse(Definition.usedBy(query.node()))) {
      gather(definition.node(), requireNonNull(needed.get(definition)), needed);
    }
    return needed;
  }

  private static void gather(
      Node node, ImmutableBitSet wanted, Map<Definition, ImmutableBitSet> needed) {
    if (node instanceof Node.Read read) {
      needed.merge(
          read.definition(),
          ImmutableBitSet.of(Maps.filterKeys(read.sources(), wanted::get).values()),
          ImmutableBitSet::union);
    }
    for (int i = 0; i < node.inputs().size(); i++) {
      gather(node.inputs().get(i), of(node, i, wanted), needed);
    }
  }

  /** The aggregates whose results are wanted. */
  public static List<Node.Group.Call> calls(Node.Group group, ImmutableBitSet wanted) {
    return group.calls().stream().filter(call -> wanted.get(call.output())).toList();
  }

  /** A window with only the functions whose results are wanted. */
  public static Node.Window window(Node.Window window, ImmutableBitSet wanted) {
    return new Node.Window(
        window.input(),
        window.partition(),
        window.keys(),
        ImmutableMap.copyOf(Maps.filterKeys(window.calls(), wanted::get)));
  }
}
