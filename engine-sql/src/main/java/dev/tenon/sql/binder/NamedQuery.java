package dev.tenon.sql.binder;

import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A view, or a query that WITH names. It is bound at its first use, and every use reads that one
 * {@link Definition}; the planner decides whether they share its rows.
 */
final class NamedQuery {
  private final Columns columns;
  private final String name;
  private final Definition.Materialized materialized;
  private final boolean isView;
  private final Supplier<BoundRows> binding;
  private @Nullable BoundRows bound;
  private @Nullable Definition definition;

  NamedQuery(
      Columns columns,
      String name,
      Definition.Materialized materialized,
      boolean isView,
      Supplier<BoundRows> binding) {
    this.columns = columns;
    this.name = name;
    this.materialized = materialized;
    this.isView = isView;
    this.binding = binding;
  }

  /** Takes what the query calls this use, and whether an ORDER BY at the top matters to it. */
  BoundRows use(List<String> names, boolean keepOrder) {
    if (bound == null || definition == null) {
      bound = binding.get();
      Node node = bound.node();
      // These have other rows at each use, so each gets a plan of its own.
      if (!node.outerColumns().isEmpty()
          || node.dependsOnRound()
          || (isView && node.isVolatile())) {
        return bound;
      }
      definition = new Definition(name, materialized, node);
    }
    Map<Integer, Integer> sources = new LinkedHashMap<>();
    bound.query().outputs().forEach(source -> sources.put(columns.addCopy(source), source));
    Node read = new Node.Read(definition, sources, names, keepOrder);
    return BoundRows.of(new Query(read, List.copyOf(sources.keySet())), bound.types());
  }
}
