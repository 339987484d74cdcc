package dev.tenon.sql.plan.physical;

import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.sql.plan.logical.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An operator, and the query's column at each position of its output.
 *
 * @param source the scan whose rows it yields in the order that they come, if there is one
 */
record Output(PlanNode node, List<Integer> layout, Node.@Nullable Scan source) {
  /** Marks a position that holds no column of the query. */
  static final int NO_COLUMN = -1;

  Output(PlanNode node, List<Integer> layout) {
    this(node, layout, null);
  }

  /** The output of an operator that passes these rows on as they come. */
  Output through(PlanNode above, List<Integer> columns) {
    return new Output(above, columns, source);
  }
}
