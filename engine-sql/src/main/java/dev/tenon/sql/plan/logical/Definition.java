package dev.tenon.sql.plan.logical;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A query that several {@link Node.Read}s may use, such as a view or one that WITH names. It is
 * what makes a plan a graph. Rewrites replace its tree, but keep the columns that its readers use.
 */
public final class Definition {
  private final String name;
  private final Materialized materialized;
  private Node node;

  /** What the query said of computing it once. */
  public enum Materialized {
    ALWAYS,
    NEVER,
    IF_CHEAPER
  }

  public Definition(String name, Materialized materialized, Node node) {
    this.name = name;
    this.materialized = materialized;
    this.node = node;
  }

  /** The definitions that a tree uses, directly or not, each after those that it uses itself. */
  public static List<Definition> usedBy(Node root) {
    Set<Definition> found = new LinkedHashSet<>();
    gather(root, found);
    return List.copyOf(found);
  }

  private static void gather(Node tree, Set<Definition> found) {
    tree.forEach(
        node -> {
          if (node instanceof Node.Read read && !found.contains(read.definition())) {
            gather(read.definition().node, found);
            found.add(read.definition());
          }
        });
  }

  public String name() {
    return name;
  }

  public Materialized materialized() {
    return materialized;
  }

  public Node node() {
    return node;
  }

  public void rewrite(UnaryOperator<Node> rewrite) {
    node = rewrite.apply(node);
  }
}
