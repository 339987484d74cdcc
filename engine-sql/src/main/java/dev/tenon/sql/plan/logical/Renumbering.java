package dev.tenon.sql.plan.logical;

import dev.tenon.operators.sort.SortKey;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** Gives the columns of a tree other numbers, both where they are made and where they are read. */
public record Renumbering(Columns columns, Map<Integer, Integer> numbers) {

  /**
   * New numbers for all the columns that a tree makes, so that a copy of it can stand beside it.
   */
  public static Renumbering forCopyOf(Columns columns, Node tree) {
    ImmutableBitSet.Builder made = ImmutableBitSet.builder();
    tree.forEach(
        node -> {
          made.addAll(node.columns());
          if (node instanceof Node.Recursion recursion) {
            made.set(recursion.id());
          }
        });
    Map<Integer, Integer> numbers = new HashMap<>();
    // In ascending order, which keeps the columns of each scan together.
    made.build().forEach(column -> numbers.put(column, columns.addCopy(column)));
    return new Renumbering(columns, numbers);
  }

  public int of(int column) {
    return numbers.getOrDefault(column, column);
  }

  public List<Integer> of(List<Integer> all) {
    return all.stream().map(this::of).toList();
  }

  public Node of(Node node) {
    if (node instanceof Node.Leaf leaf) {
      return leaf(leaf);
    } else if (node instanceof Node.Join join) {
      return new Node.Join(
          join.type(),
          of(join.left()),
          of(join.right()),
          expressions(join.conditions()),
          of(join.mark()));
    } else if (node instanceof Node.Union union) {
      return new Node.Union(
          union.inputs().stream().map(this::of).toList(),
          union.sources().stream().map(this::of).toList(),
          of(union.outputs()));
    } else if (node instanceof Node.Recursion recursion) {
      return new Node.Recursion(
          of(recursion.id()), recursion.distinct(), (Node.Union) of(recursion.parts()));
    }
    return unary(node, of(node.inputs().get(0)));
  }

  private Node leaf(Node.Leaf leaf) {
    if (leaf instanceof Node.Scan scan) {
      return new Node.Scan(
          scan.table(), of(scan.first()), scan.names(), expressions(scan.conditions()));
    } else if (leaf instanceof Node.SourceScan scan) {
      return new Node.SourceScan(
          scan.source(), scan.name(), of(scan.outputs()), expressions(scan.conditions()));
    } else if (leaf instanceof Node.Read read) {
      return new Node.Read(
          read.definition(), byColumn(read.sources(), this::of), read.names(), read.keepsOrder());
    } else if (leaf instanceof Node.Rounds rounds) {
      return new Node.Rounds(of(rounds.recursion()), rounds.all(), of(rounds.outputs()));
    }
    return new Node.Empty(ImmutableBitSet.of(of(leaf.columns().asList())));
  }

  private Node unary(Node node, Node input) {
    if (node instanceof Node.Select select) {
      return new Node.Select(input, expressions(select.conditions()));
    } else if (node instanceof Node.Compute compute) {
      return new Node.Compute(input, byColumn(compute.values(), this::expression));
    } else if (node instanceof Node.Group group) {
      return new Node.Group(
          input,
          of(group.keys()),
          group.calls().stream()
              .map(call -> new Node.Group.Call(of(call.output()), call.kind(), of(call.argument())))
              .toList());
    } else if (node instanceof Node.Order order) {
      return new Node.Order(input, of(order.partition()), keys(order.keys()), order.window());
    } else if (node instanceof Node.Window window) {
      return new Node.Window(
          input,
          of(window.partition()),
          keys(window.keys()),
          byColumn(window.calls(), call -> call.map(this::expression)));
    } else if (node instanceof Node.Expand expand) {
      return new Node.Expand(
          input, of(expand.outputs()), expand.copies().stream().map(this::expressions).toList());
    }
    Node.Series series = (Node.Series) node;
    return new Node.Series(input, of(series.output()), expressions(series.bounds()));
  }

  private <T> Map<Integer, T> byColumn(Map<Integer, T> values, UnaryOperator<T> change) {
    Map<Integer, T> changed = new LinkedHashMap<>();
    values.forEach((column, value) -> changed.put(of(column), change.apply(value)));
    return changed;
  }

  private List<SortKey> keys(List<SortKey> keys) {
    return keys.stream().map(key -> key.on(of(key.column()))).toList();
  }

  private RexNode expression(RexNode expression) {
    return Expressions.substitute(expression, column -> columns.reference(of(column)));
  }

  private List<RexNode> expressions(List<RexNode> all) {
    return all.stream().map(this::expression).toList();
  }
}
