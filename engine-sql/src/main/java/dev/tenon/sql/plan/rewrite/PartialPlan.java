package dev.tenon.sql.plan.rewrite;

import dev.tenon.sql.plan.logical.Node;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * A way to join some relations of a graph. Costs are in cycles.
 *
 * @param equalities the places, among the graph's sets of equal columns, of those that it has a
 *     column of
 * @param attachedBy the join that this still needs, if it is a lone attachment
 * @param scannedRows the rows that enter the pipeline which yields this plan's rows
 * @param fixedCost work that is done whatever is joined to this plan later
 * @param flowCost work along that pipeline, which a later join's filter would cut
 */
record PartialPlan(
    Node node,
    ImmutableBitSet columns,
    ImmutableBitSet equalities,
    Node.@Nullable Join attachedBy,
    double rows,
    double scannedRows,
    double fixedCost,
    double flowCost) {
  double cost() {
    return fixedCost + flowCost;
  }
}
