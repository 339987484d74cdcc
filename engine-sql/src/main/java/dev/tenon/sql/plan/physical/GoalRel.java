package dev.tenon.sql.plan.physical;

import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** A {@link Goal} as Volcano sees it: a logical node that {@link Search}'s rule implements. */
final class GoalRel extends AbstractRelNode {
  private final Goal goal;

  GoalRel(RelOptCluster cluster, RelTraitSet traits, RelDataType rowType, Goal goal) {
    super(cluster, traits);
    this.rowType = rowType;
    this.goal = goal;
  }

  Goal goal() {
    return goal;
  }

  @Override
  public boolean deepEquals(@Nullable Object other) {
    return other instanceof GoalRel rel && rel.id == id;
  }

  @Override
  public int deepHashCode() {
    return id;
  }
}
