package dev.tenon.sql.plan.logical;

import java.util.List;

/**
 * A tree, and the columns of it that make a result.
 *
 * @param outputs the result's columns in order, which may repeat
 */
public record Query(Node node, List<Integer> outputs) {
  public Query withNode(Node changed) {
    return new Query(changed, outputs);
  }
}
