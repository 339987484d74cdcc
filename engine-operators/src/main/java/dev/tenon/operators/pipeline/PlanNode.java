package dev.tenon.operators.pipeline;

import com.google.common.base.Suppliers;
import dev.tenon.core.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An operator, with what the planner has to say of it. Nodes are told apart by identity. */
public final class PlanNode {
  private final Operator operator;
  private final List<DataType> types;
  private final String title;
  private final Supplier<List<String>> alternatives;
  private final double estimatedRows;
  private final Supplier<List<PlanNode>> rowHolders =
      Suppliers.memoize(() -> descendants().filter(node -> node.operator().holdsRows()).toList());

  private volatile @Nullable Object derived;

  /** Takes the line that EXPLAIN prints for it; with an empty one, EXPLAIN leaves it out. */
  public PlanNode(Operator operator, double estimatedRows, String title) {
    this(operator, estimatedRows, title, List::of);
  }

  private PlanNode(
      Operator operator, double estimatedRows, String title, Supplier<List<String>> alternatives) {
    this.operator = operator;
    this.types = List.copyOf(operator.types());
    this.estimatedRows = estimatedRows;
    this.title = title;
    this.alternatives = alternatives;
  }

  /** The same operator, with more lines for EXPLAIN VERBOSE on what the planner weighed. */
  public PlanNode withAlternatives(Supplier<List<String>> lines) {
    Supplier<List<String>> earlier = alternatives;
    return new PlanNode(
        operator,
        estimatedRows,
        title,
        () -> Stream.concat(lines.get().stream(), earlier.get().stream()).toList());
  }

  public Operator operator() {
    return operator;
  }

  public List<DataType> types() {
    return types;
  }

  public double estimatedRows() {
    return estimatedRows;
  }

  public String title() {
    return title;
  }

  List<String> alternatives() {
    return alternatives.get();
  }

  /** Those of it and its descendants that keep rows in memory. */
  public List<PlanNode> rowHolders() {
    return rowHolders.get();
  }

  /** This node and all below it, parents first. */
  public Stream<PlanNode> descendants() {
    List<PlanNode> found = new ArrayList<>();
    collect(found);
    return found.stream();
  }

  private void collect(List<PlanNode> found) {
    found.add(this);
    for (PlanNode input : operator.inputs()) {
      input.collect(found);
    }
  }

  <T> T derived(Class<T> kind, Supplier<T> derive) {
    Object known = derived;
    if (known == null) {
      known = derive.get();
      derived = known;
    }
    return kind.cast(known);
  }
}
