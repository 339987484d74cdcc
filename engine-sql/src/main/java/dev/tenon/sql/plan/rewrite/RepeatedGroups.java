package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;

/**
 * Finds groupings that a query spells out more than once, and makes each a shared {@link
 * Definition}. Other repeated parts are left: storing their rows costs about as much as making
 * them, and would keep joins' filters from reaching their scans.
 */
final class RepeatedGroups {
  /** A grouping is shared only if it makes at most one row of so many. */
  private static final double MIN_REDUCTION = 2;

  private final Estimator estimator;
  private final Multiset<List<Object>> forms = HashMultiset.create();
  private final Map<List<Object>, Definition> definitions = new HashMap<>();

  /** Takes the trees of a query. */
  RepeatedGroups(Estimator estimator, List<Node> trees) {
    this.estimator = estimator;
    trees.forEach(this::survey);
  }

  /** Groupings within a repeated one count once. */
  private void survey(Node node) {
    List<Object> form = formOf(node);
    if (form.isEmpty() || forms.add(form, 1) == 0) {
      node.inputs().forEach(this::survey);
    }
  }

  Node share(Node node) {
    if (forms.size() == forms.elementSet().size()) {
      return node;
    }
    List<Object> form = formOf(node);
    if (forms.count(form) < 2
        || estimator.rows(node) * MIN_REDUCTION > estimator.rows(node.inputs().get(0))) {
      return node.mapInputs(this::share);
    }
    Definition definition = definitions.get(form);
    if (definition == null) {
      definition =
          new Definition(
              "grouping " + (definitions.size() + 1), Definition.Materialized.ALWAYS, node);
      definitions.put(form, definition);
      definition.rewrite(group -> group.mapInputs(this::share));
    }
    List<Integer> own = outputs((Node.Group) node);
    List<Integer> stored = outputs((Node.Group) definition.node());
    return new Node.Read(
        definition, Maps.toMap(own, column -> stored.get(own.indexOf(column))), List.of(), false);
  }

  private static List<Integer> outputs(Node.Group group) {
    return Expressions.concat(
        group.keys(), Lists.transform(group.calls(), Node.Group.Call::output));
  }

  /**
   * Equal for groupings that differ only in how their columns are numbered; empty for anything
   * else.
   */
  private static List<Object> formOf(Node node) {
    Form form = new Form();
    return node instanceof Node.Group && form.add(node) ? form.parts : List.of();
  }

  private static final class Form {
    final List<Object> parts = new ArrayList<>();
    private final Map<Integer, Integer> numbers = new HashMap<>();

    boolean add(Node node) {
      if (!node.inputs().stream().allMatch(this::add)) {
        return false;
      }
      parts.add(node.getClass());
      if (node instanceof Node.Scan scan) {
        parts.add(scan.table().name());
        scan.columns().forEach(this::number);
        return add(scan.conditions());
      } else if (node instanceof Node.Select select) {
        return add(select.conditions());
      } else if (node instanceof Node.Compute compute) {
        Map<Integer, RexNode> values = new TreeMap<>(compute.values());
        values.keySet().forEach(this::number);
        return add(values.values());
      } else if (node instanceof Node.Join join) {
        parts.add(List.of(join.type(), number(join.mark())));
        return add(join.conditions());
      } else if (node instanceof Node.Group group) {
        parts.add(group.keys().stream().map(this::number).toList());
        group
            .calls()
            .forEach(
                call ->
                    parts.add(
                        List.of(call.kind(), number(call.argument()), number(call.output()))));
        return true;
      }
      return false;
    }

    private boolean add(Collection<RexNode> expressions) {
      parts.add(expressions.stream().map(this::renumber).toList());
      return expressions.stream().allMatch(RexUtil::isDeterministic);
    }

    private RexNode renumber(RexNode expression) {
      return expression.accept(
          new RexShuttle() {
            @Override
            public RexNode visitInputRef(RexInputRef reference) {
              return new RexInputRef(number(reference.getIndex()), reference.getType());
            }
          });
    }

    private int number(int column) {
      return column < 0 ? column : numbers.computeIfAbsent(column, any -> numbers.size());
    }
  }
}
