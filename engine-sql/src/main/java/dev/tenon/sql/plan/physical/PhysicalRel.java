package dev.tenon.sql.plan.physical;

import dev.tenon.sql.plan.estimate.Estimator;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Alternative} as Volcano sees it: a node in Tenon's convention, with a cost and an
 * order.
 */
final class PhysicalRel extends AbstractRelNode {
  static final Convention CONVENTION = new Convention.Impl("TENON", PhysicalRel.class);

  /** Volcano's costs must be above zero, and its smallest is 1. */
  static final double UNITS_PER_SECOND = 1e9;

  private final Goal goal;
  private final Alternative alternative;
  private final List<RelNode> inputs;

  PhysicalRel(
      RelOptCluster cluster,
      RelTraitSet traits,
      RelDataType rowType,
      Goal goal,
      Alternative alternative,
      List<RelNode> inputs) {
    super(cluster, traits);
    this.rowType = rowType;
    this.goal = goal;
    this.alternative = alternative;
    this.inputs = new ArrayList<>(inputs);
  }

  Goal goal() {
    return goal;
  }

  Alternative alternative() {
    return alternative;
  }

  @Override
  public RelOptCost computeSelfCost(RelOptPlanner planner, RelMetadataQuery metadata) {
    double units = 1 + UNITS_PER_SECOND * Math.min(alternative.seconds(), Estimator.MAX_ROWS);
    return planner.getCostFactory().makeCost(units, units, 0);
  }

  @Override
  public List<RelNode> getInputs() {
    return inputs;
  }

  @Override
  public void replaceInput(int index, RelNode input) {
    inputs.set(index, input);
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> newInputs) {
    return new PhysicalRel(getCluster(), traits, getRowType(), goal, alternative, newInputs);
  }

  @Override
  public boolean deepEquals(@Nullable Object other) {
    return other instanceof PhysicalRel rel && rel.id == id;
  }

  @Override
  public int deepHashCode() {
    return id;
  }
}
