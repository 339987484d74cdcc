package dev.tenon.sql.plan.rewrite;

import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import java.util.List;

/**
 * Turns a test against a list into an inner join with its distinct elements. The list can then be
 * the outer input, and look each of them up in an index.
 */
final class ListJoins {
  private ListJoins() {}

  static Node rewrite(Node tree) {
    if (!tree.contains(ListJoins::isList)) {
      return tree;
    }
    Node node = tree.mapInputs(ListJoins::rewrite);
    if (node instanceof Node.Join join
        && join.type() == JoinType.SEMI
        && join.conditions().size() == 1
        && isOnlyList(join.right())) {
      for (JoinCondition.Key key : JoinCondition.of(join).keys()) {
        if (key.column(1) >= 0 && key.partitionsRight()) {
          return new Node.Join(
              JoinType.INNER,
              join.left(),
              new Node.Group(join.right(), List.of(key.column(1)), List.of()),
              join.conditions());
        }
      }
    }
    return node;
  }

  private static boolean isList(Node node) {
    return node instanceof Node.Series series
        && series.bounds().size() == 1
        && Expressions.columns(series.bounds()).isEmpty();
  }

  private static boolean isOnlyList(Node node) {
    return isList(node)
        || ((node instanceof Node.Compute || node instanceof Node.Select)
            && isOnlyList(node.inputs().get(0)));
  }
}
